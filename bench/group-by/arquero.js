import { desc, op } from 'arquero';
import { loadTable, question } from '../tables/arquero.js';
import { IDS, named } from './questions.js';

export async function load(files) {
  const x = await loadTable(files.x);
  const queries = [
    () => x.groupby('id1').rollup({ v1: op.sum('v1') }),
    () => x.groupby('id1', 'id2').rollup({ v1: op.sum('v1') }),
    () => x.groupby('id3').rollup({ v1: op.sum('v1'), v3: op.mean('v3') }),
    () => x.groupby('id4').rollup({ v1: op.mean('v1'), v2: op.mean('v2'), v3: op.mean('v3') }),
    () => x.groupby('id6').rollup({ v1: op.sum('v1'), v2: op.sum('v2'), v3: op.sum('v3') }),
    () => x.groupby('id4', 'id5').rollup({ median: op.median('v3'), sd: op.stdev('v3') }),
    () => x.groupby('id3').rollup({ spread: (d) => op.max(d.v1) - op.min(d.v2) }),
    () =>
      x
        .select('id6', 'v3')
        .filter((d) => d.v3 !== null)
        .groupby('id6')
        .orderby(desc('v3'))
        .slice(0, 2)
        .ungroup()
        .unorder(),
    () => x.groupby('id2', 'id4').rollup({ r2: (d) => op.pow(op.corr(d.v1, d.v2), 2) }),
    () => x.groupby(IDS).rollup({ v3: op.sum('v3'), n: op.count() }),
  ];
  return named(queries.map(question));
}

import pl from 'nodejs-polars';
import { loadTable, question } from '../tables/polars.js';
import { IDS, named } from './questions.js';

export function load(files) {
  const x = loadTable(files.x);
  const [v1, v2, v3] = ['v1', 'v2', 'v3'].map((name) => pl.col(name));
  const by = (...keys) => x.lazy().groupBy(keys, { maintainOrder: false });
  const queries = [
    () => by('id1').agg(v1.sum()),
    () => by('id1', 'id2').agg(v1.sum()),
    () => by('id3').agg(v1.sum(), v3.mean()),
    () => by('id4').agg(v1.mean(), v2.mean(), v3.mean()),
    () => by('id6').agg(v1.sum(), v2.sum(), v3.sum()),
    () => by('id4', 'id5').agg(v3.median().alias('median'), v3.std().alias('sd')),
    () => by('id3').agg(v1.max().sub(v2.min()).alias('spread')),
    () =>
      by('id6')
        .agg(v3.dropNulls().sort({ descending: true }).head(2))
        .explode('v3'),
    () => by('id2', 'id4').agg(pl.pearsonCorr(v1, v2).pow(2).alias('r2')),
    () => by(...IDS).agg(v3.sum(), pl.len().alias('n')),
  ];
  return named(queries.map(question));
}

import {
  avg,
  corr,
  count,
  max,
  median,
  min,
  rowNumber,
  stddev,
  sum,
} from '../../lib/src/functions.js';
import { $, Window } from '../../lib/src/index.js';
import { loadTable, question } from '../tables/sortframe.js';
import { IDS, named } from './questions.js';

const each = (aggregate, ...names) => names.map((name) => aggregate(name).as(name));

export async function load(files) {
  const x = await loadTable(files.x);
  const place = rowNumber().over(Window.partitionBy('id6').orderBy($('v3').desc()));
  const queries = [
    () => x.groupBy('id1').agg(...each(sum, 'v1')),
    () => x.groupBy('id1', 'id2').agg(...each(sum, 'v1')),
    () => x.groupBy('id3').agg(...each(sum, 'v1'), ...each(avg, 'v3')),
    () => x.groupBy('id4').agg(...each(avg, 'v1', 'v2', 'v3')),
    () => x.groupBy('id6').agg(...each(sum, 'v1', 'v2', 'v3')),
    () => x.groupBy('id4', 'id5').agg(median('v3').as('median'), stddev('v3').as('sd')),
    () => x.groupBy('id3').agg(max('v1').minus(min('v2')).as('spread')),
    () =>
      x
        .filter($('v3').isNotNull())
        .withColumn('place', place)
        .filter($('place').lte(2))
        .select('id6', 'v3'),
    () =>
      x
        .groupBy('id2', 'id4')
        .agg(corr('v1', 'v2').as('r'))
        .select('id2', 'id4', $('r').times($('r')).as('r2')),
    () => x.groupBy(...IDS).agg(...each(sum, 'v3'), count().as('n')),
  ];
  return named(queries.map(question));
}

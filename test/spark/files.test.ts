/** Files on the cluster, which here shares our disk. */
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as F from '../../dist/src/functions.js';
import { $ } from '../../dist/src/index.js';
import { newFolder, openSession, rejection } from '../support/sessions.js';
import { python, sorted, sparkSession } from './support/sessions.js';

const local = openSession({ chunkBytes: 20_000 });
// Spark cuts even these files into several pieces.
const config = {
  'spark.sql.files.maxPartitionBytes': 30_000,
  'spark.sql.files.openCostInBytes': 1,
};
const spark = sparkSession({ spark: { config } });

const both = (build) => Promise.all([local, spark].map((session) => build(session).collect()));
const newPath = (name = 'out') => join(newFolder(), name);
const events = (session, from, to) =>
  session
    .range(to)
    .filter($('id').gte(from))
    .select('id', $('id').mod(3).as('k'), $('id').mod(5).as('t'));

/** Spark reads the largest first, which is the last by name. */
async function threeFiles(format) {
  const folder = newPath('a [b] 100%');
  mkdirSync(folder);
  for (const [i, [from, to]] of [
    [0, 10],
    [10, 500],
    [500, 9000],
  ].entries())
    await events(local, from, to).write[format](join(folder, `${i} é.${format}`));
  writeFileSync(join(folder, 'notes.md'), 'Not data');
  return folder.replace(/[[\]]/g, '?');
}

describe.each(['parquet', 'csv', 'json'])('%s', (format) => {
  test('files are read by name and then by row, and ties keep that order', async () => {
    const path = await threeFiles(format);
    const [expected, actual] = await both((s) => s.read[format](path).map(({ id }) => id));
    expect(actual).toEqual(expected);
    const [groups, theirs] = await both((s) =>
      s.read[format](path)
        .groupBySorted($('k'))($('t'))
        .flatMapSortedGroups((k, rows) => [[k, Array.from(rows, ({ id }) => id)]]),
    );
    expect(sorted(theirs)).toEqual(sorted(groups));
  });

  test('what Spark writes into key=value folders is read back alike', async () => {
    const rows = [
      { key: 'a/b', n: 1, text: ' "quoted", \n', at: new Date('1500-01-01T01:02:03.004Z') },
      { key: null, n: 2, text: '', at: null },
      { key: 'a/b', n: 0, text: null, at: new Date(0) },
    ];
    const schema = z.object({
      key: z.string().nullable(),
      n: z.int(),
      text: z.string().nullable(),
      at: z.date().nullable(),
    });
    const path = newPath(`out.${format}`);
    await spark
      .createDataset(rows, { schema })
      .write[format](pathToFileURL(path), { partitionBy: 'key', sortBy: 'n' });
    const [expected, actual] = await both((s) => s.read[format](path));
    expect(expected).toEqual([rows[1], rows[2], rows[0]]);
    expect(actual).toEqual(expected);
  });
});

test('one Parquet file keeps its order, under a schema and in SQL', async () => {
  const path = newPath('events.parquet');
  await events(local, 0, 9000).write.parquet(path);
  const schema = z.object({ id: z.bigint(), t: z.int32(), absent: z.string().nullable() });
  const [expected, actual] = await both((s) =>
    s.read.parquet(path, { schema }).filter($('t').gt(2)),
  );
  expect(actual).toEqual(expected);
  const plan = await spark.sql(`SELECT k FROM 'file://${path}' WHERE id < 3`).explain();
  expect(plan).toMatch(/FileScan parquet.*PushedFilters: \[.*LessThan\(id,3\)/);
});

test("a fault in a CSV file names the user's file and its line", async () => {
  const path = newPath('bad.csv');
  writeFileSync(path, 'n\n1\nx\n');
  const error = await rejection(
    spark.read.csv(path, { schema: z.object({ n: z.int() }) }).collect(),
  );
  expect(error).toMatchObject({ name: 'DataError', file: `file:${path}`, line: 3, value: 'x' });
  expect(await rejection(spark.read.parquet(newPath()).count())).toMatchObject({
    code: 'PATH_NOT_FOUND',
  });
});

test('text is saved and read by an Rdd', async () => {
  const path = newPath();
  await spark.parallelize(['a b', { b: 1 }, 'a'], 2).saveAsTextFile(path, { codec: 'gzip' });
  expect(await local.textFile(path).collect()).toEqual(['a b', '{"b":1}', 'a']);
  const lines = newPath('lines.txt.gz');
  await spark.range(2).selectExpr('string(id)').write.text(lines);
  expect(await local.textFile(lines).collect()).toEqual(['0', '1']);
  const words = spark.textFile(path).flatMap((line) => line.split(' ').map((word) => [word, 1]));
  expect(sorted(await words.reduceByKey((a, b) => a + b).collect())).toEqual([
    ['a', 2],
    ['b', 1],
    ['{"b":1}', 1],
  ]);
});

test('a write that is refused, or whose query fails, loses nothing', async () => {
  const path = newPath();
  const mode = 'overwrite';
  await local.range(2).write.parquet(path);
  const before = readdirSync(path);
  const codeOf = async (write) => (await rejection(write)).code;
  expect(await codeOf(spark.range(1).write.parquet(path))).toBe('PATH_EXISTS');
  expect(await codeOf(spark.read.parquet(path).write.parquet(path, { mode }))).toBe('NOT_ON_SPARK');
  const failing = spark.range(2).select(F.lit(1).div($('id')).as('x'));
  expect(await codeOf(failing.write.parquet(path, { mode }))).toBe('DIVIDE_BY_ZERO');
  expect(readdirSync(path)).toEqual(before);

  await spark.range(1).write.parquet(path, { mode });
  expect(await local.read.parquet(path).collect()).toEqual([{ id: 0 }]);
  writeFileSync(join(path, 'thesis.tex'), 'Years of work');
  expect(await codeOf(spark.range(1).write.parquet(path, { mode }))).toBe('PATH_EXISTS');
});

test("Hadoop reads our SequenceFiles, and we read Hadoop's", async () => {
  // Over two megabytes, where a compressed block holds one.
  const pairs = Array.from({ length: 20_000 }, (_, i) => [
    `${i} é\u{1F600}`.padEnd(120, `${i % 7}`),
    (i + 1) * (i % 2 ? 2 ** 32 : -(2 ** 32)),
  ]);
  const ours = {
    plain: {},
    'deflate blocks': { codec: 'deflate' },
    'gzip blocks': { codec: 'gzip' },
    'snappy blocks': { codec: 'snappy' },
    'deflate records': { codec: 'deflate', compression: 'record' },
  };
  const folder = newFolder();
  writeFileSync(join(folder, 'pairs.json'), JSON.stringify(pairs));
  const rdd = openSession().parallelize(pairs, 1);
  for (const [name, options] of Object.entries(ours))
    await rdd.saveAsSequenceFile(join(folder, 'ours', name), {
      ...options,
      valueClass: 'LongWritable',
    });

  const read = await python('sequence_files.py', folder);
  expect(Object.keys(read).sort()).toEqual(Object.keys(ours).sort());
  for (const [name, { isEqual, syncs }] of Object.entries(read)) {
    expect(isEqual, name).toBe(true);
    expect(syncs, name).toBeGreaterThan(2);
  }
  const theirs = readdirSync(join(folder, 'theirs'));
  expect(theirs.length).toBe(5);
  for (const name of theirs)
    expect(await local.sequenceFile(join(folder, 'theirs', name)).collect(), name).toEqual(pairs);
  expect(await spark.sequenceFile(join(folder, 'theirs', theirs[0])).take(2)).toEqual(
    pairs.slice(0, 2),
  );
});

import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import ts from 'typescript';
import { expect, test } from 'vitest';

const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const HEADER = `
  import { $, createSession, Window } from 'sortframe';
  import * as F from 'sortframe/functions';
  import { z } from 'zod';
  import { firms, quotes } from './accepted.js';
  import { numbers, pairs } from './rdd.js';`;

const REJECTED = [
  [`quotes.select($('pricee'))`, 'Unknown column: pricee'],
  [`quotes.select('ticker', 'pricee')`, 'Unknown column: pricee'],
  [`quotes.filter($('price').gt($('lots')))`, 'Unknown column: lots'],
  [`quotes.withColumn('x', F.abs('pricee'))`, 'Unknown column: pricee'],
  [`quotes.drop('price').orderBy('price')`, 'Unknown column: price'],
  [`quotes.withColumnRenamed('price', 'p').select('price')`, 'Unknown column: price'],
  [`quotes.groupBySorted($('idd'))`, 'Unknown column: idd'],
  [`quotes.groupBySorted('ticker')($('tim').desc())`, 'Unknown column: tim'],
  [`quotes.groupBy('ticker').agg(F.sum('pricee').as('x'))`, 'Unknown column: pricee'],
  [`quotes.groupBy('ticker').count().select('price')`, 'Unknown column: price'],
  [`quotes.select(F.rank().over(Window.orderBy('tim')))`, 'Unknown column: tim'],
  [`quotes.join(firms, $('ticker').eq($('tickr')))`, 'Unknown column: tickr'],
  [`numbers.reduceByKey((a, b) => a)`, "The 'this' context"],
  [`numbers.groupSort()`, "The 'this' context"],
  [`quotes.groupSort()`, "The 'this' context"],
  [`pairs.map(([k, v]) => [k, v, v]).keys()`, "The 'this' context"],
  [`pairs.lookup(1)`, "'number' is not assignable"],
  [`pairs.mapValues(String).sumByKey()`, "The 'this' context"],
  [`pairs.foldLeftByKey(0, (a) => a)`, "'foldLeftByKey' does not exist"],
  [`quotes.join(firms, 'price')`, 'No overload matches'],
  [`quotes.join(firms, 'ticker', 'left').map((row) => row.tags.length)`, "possibly 'null'"],
  [
    `quotes.groupBySorted('price')().flatMapSortedGroups((key) => [key.length])`,
    "'length' does not exist on type 'number'",
  ],
  [
    `quotes.groupBySorted('price')().flatMapSortedGroups(() => 'text')`,
    "'string' is not assignable",
  ],
  [
    `quotes.map((q) => ({ n: q.ticker }), { schema: z.object({ n: z.number() }) })`,
    "'string' is not assignable to type 'number'",
  ],
];

const WIDE_STEPS = [
  (i) => `.withColumn('w${i}', $('c${i}').plus($('c${i + 1}')))`,
  (i) => `.drop('c${99 - i}')`,
  (i) => `.withColumnRenamed('c${50 + i}', 'r${i}')`,
  (i) => `.join(firms.select('ticker', $('tags').as('t${i}')), 'ticker', 'left')`,
  (i) => `.filter($('c${i}').gt(0))`,
];
const WIDE = `
  createSession().createDataset([{ ticker: '', ${Array.from({ length: 100 }, (_, i) => `c${i}: 0`)} }])
    ${Array.from({ length: 20 }, (_, i) => WIDE_STEPS[i % 5](i)).join('\n')}
    .map((row): number => row.w0 + row.r17 + (row.t18?.length ?? 0));`;

const sources = new Map([
  [here('wide.ts'), HEADER + WIDE],
  ...REJECTED.map(([code], i) => [here(`rejected-${i}.ts`), HEADER + code]),
]);
const options = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  types: ['node'],
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
};
const host = ts.createCompilerHost(options);
const { readFile } = host;
host.readFile = (path) => sources.get(path) ?? readFile(path);
const EXAMPLES = globSync('../../examples/**/*.ts', { cwd: here('.') });
const ACCEPTED = ['accepted.ts', 'rdd.ts', ...EXAMPLES];
const program = ts.createProgram([...ACCEPTED.map(here), ...sources.keys()], options, host);

function errorsIn(name: string) {
  const file = program.getSourceFile(here(name));
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
    ({ messageText, start }) =>
      `${file.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
  );
}

test.each(ACCEPTED)('%s compiles, with the types that it expects', (name) => {
  expect(errorsIn(name)).toEqual([]);
});

test.each(REJECTED.map((entry, i) => [...entry, i]))('%s is rejected with %s', (_, message, i) => {
  expect(errorsIn(`rejected-${i}.ts`).join('\n')).toContain(message);
});

test('a row of 100 columns goes through 20 steps cheaply', () => {
  const before = program.getInstantiationCount();
  expect(errorsIn('wide.ts')).toEqual([]);
  // The compiler's work is counted, not timed. It does this much in about a second.
  expect(program.getInstantiationCount() - before).toBeLessThan(500_000);
});

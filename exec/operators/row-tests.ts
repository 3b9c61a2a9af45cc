/** Operators that show each row to a function, but pass on the row's own columns. */
import { DataError, type DataPlace } from '../../planner/errors.js';
import type { Violation } from '../../planner/logical/user-function.js';
import type { PhysicalOf, PhysicalPlan } from '../../planner/physical/plan.js';
import { LIVE } from '../../planner/types/data-type.js';
import { type Batch, makeColumn } from '../columns/column.js';
import { loadReader } from '../formats/registry.js';
import { blame, requireSynchronous } from '../functions/blame.js';
import { loadFunction } from '../functions/load.js';
import type { Scratch } from '../memory/scratch.js';
import { Metronome } from '../metronome.js';
import { Pause, type Stream, TICK } from '../stream.js';
import { type Binder, binderFor } from './binding.js';
import { keepRows } from './columnar.js';
import { type Context, type Operator, withScratch } from './operator.js';
import { bucketLocator } from './scans/buckets.js';
import { sourceOf } from './scans/source.js';

/** What one batch becomes: `visit` is called for each row, and then `finish`. */
type Pass = Readonly<{ visit(value: unknown, row: number): void; finish(): Batch }>;

function* eachRow(input: Stream, bind: Binder, begin: (batch: Batch) => Pass): Stream {
  const metronome = new Metronome();
  for (const item of input) {
    if (item instanceof Pause) {
      yield item;
      continue;
    }
    const [reader, pass] = [bind(item), begin(item)];
    for (let row = 0; row < item.length; row++) {
      pass.visit(reader.read(row), row);
      if (metronome.isDue()) yield TICK;
    }
    const result = pass.finish();
    yield result.length > 0 ? result : TICK;
  }
}

export async function filterRows(
  node: PhysicalOf<'filterRows'>,
  input: Operator,
  { memory }: Context,
): Promise<Operator> {
  const accepts = await loadFunction(node.fn);
  const bind = binderFor(node.input, node.row);
  const begin = (batch: Batch, scratch: Scratch): Pass => {
    scratch.reset();
    const rows = scratch.array(Int32Array, batch.length);
    let count = 0;
    return {
      visit: (value, row) => {
        if (callOn(accepts, value, 'filter')) rows[count++] = row;
      },
      finish: () => keepRows(batch, rows.subarray(0, count), scratch),
    };
  };
  return (partition) =>
    withScratch(memory, (scratch) =>
      eachRow(input(partition), bind, (batch) => begin(batch, scratch)),
    );
}

function callOn(fn: (row: unknown) => unknown, row: unknown, method: string): unknown {
  try {
    return requireSynchronous(fn(row));
  } catch (error) {
    throw blame(error, method);
  }
}

export async function computeKeys(
  node: PhysicalOf<'computeKeys'>,
  input: Operator,
): Promise<Operator> {
  const functions = await Promise.all(node.keys.map(({ fn }) => loadFunction(fn)));
  const methods = node.keys.map(({ to, method }) => method ?? `compute a group's ${to.name}`);
  const bind = binderFor(node.input, node.row);
  const begin = ({ length, columns }: Batch): Pass => {
    const results = functions.map((): unknown[] => []);
    return {
      visit: (value) =>
        functions.forEach((fn, i) => results[i].push(callOn(fn, value, methods[i]))),
      finish: () => ({
        length,
        columns: [...columns, ...results.map((objects) => makeColumn(LIVE, length, { objects }))],
      }),
    };
  };
  return (partition) => eachRow(input(partition), bind, begin);
}

export async function validate(node: PhysicalOf<'validate'>, input: Operator): Promise<Operator> {
  const bind = binderFor(node.input, node.row);
  const locate = await locatorOf(node.input);
  return (partition) => {
    let rowsBefore = 0;
    const visit = (value: unknown): void => {
      const violation = callOn(node.check, value, 'refine the schema') as Violation | undefined;
      if (violation === undefined) return void rowsBefore++;
      const { problem, ...what } = violation;
      const place = { ...locate(partition, rowsBefore), ...what };
      throw new DataError('SCHEMA_MISMATCH', `A row does not fit its schema. ${problem}`, place);
    };
    return eachRow(input(partition), bind, (batch) => ({ visit, finish: () => batch }));
  };
}

type Locator = (partition: number, row: number) => DataPlace;

/** Only the rows of a source have a place. A function's results do not. */
async function locatorOf(node: PhysicalPlan): Promise<Locator> {
  if (node.kind === 'handoff') return locatorOf(node.input);
  if (node.kind !== 'scan') return () => ({});
  const source = sourceOf(node.relation);
  if (source.kind === 'buckets') return bucketLocator(source);
  if (source.kind !== 'files') return (_, row) => ({ row: row + 1 });
  const reader = await loadReader(source.format);
  return (partition, row) => reader.locate(source.shared, source.parts[partition], row);
}

/** Operators that show each row to a function, but pass on the row's own columns. */
import { CallbackError, DataError, type DataPlace } from '../../planner/errors.js';
import type { PhysicalOf, PhysicalPlan } from '../../planner/physical/plan.js';
import { LIVE } from '../../planner/types/data-type.js';
import { makeColumn } from '../columns/column.js';
import { loadReader } from '../formats/registry.js';
import { blame } from '../functions/blame.js';
import { loadFunction } from '../functions/load.js';
import { mapBatches } from '../stream.js';
import { binderFor } from './binding.js';
import { keepRows, perBatch } from './columnar.js';
import type { Context, Operator } from './operator.js';
import { sourceOf } from './source.js';

/** A promise is truthy, so an async predicate would silently keep every row. */
function synchronous(result: unknown, method: string): unknown {
  if (!(result instanceof Promise)) return result;
  result.catch(() => undefined);
  const message = `The function given to ${method} cannot be async. Use map or flatMap to wait.`;
  throw new CallbackError('INVALID_RESULT', message);
}

export async function filterRows(
  node: PhysicalOf<'filterRows'>,
  input: Operator,
  context: Context,
): Promise<Operator> {
  const accepts = await loadFunction(node.fn);
  const bind = binderFor(node.input, node.row);
  return perBatch(input, context, (batch, allocator) => {
    const reader = bind(batch);
    const rows = allocator.array(Int32Array, batch.length);
    let count = 0;
    for (let row = 0; row < batch.length; row++) {
      if (synchronous(callOn(accepts, reader.read(row), 'filter'), 'filter')) rows[count++] = row;
    }
    return keepRows(batch, rows.subarray(0, count), allocator);
  });
}

function callOn(fn: (row: unknown) => unknown, row: unknown, method: string): unknown {
  try {
    return fn(row);
  } catch (error) {
    throw blame(error, method);
  }
}

export async function computeKeys(
  node: PhysicalOf<'computeKeys'>,
  input: Operator,
): Promise<Operator> {
  const functions = await Promise.all(node.keys.map(({ fn }) => loadFunction(fn)));
  const methods = node.keys.map(({ to }) => `compute a group's ${to.name}`);
  const bind = binderFor(node.input, node.row);
  return (partition) =>
    mapBatches(input(partition), (batch) => {
      const reader = bind(batch);
      const results = functions.map((): unknown[] => []);
      for (let row = 0; row < batch.length; row++) {
        const value = reader.read(row);
        for (let i = 0; i < functions.length; i++) {
          results[i].push(synchronous(callOn(functions[i], value, methods[i]), methods[i]));
        }
      }
      const keys = results.map((objects) => makeColumn(LIVE, batch.length, { objects }));
      return { length: batch.length, columns: [...batch.columns, ...keys] };
    });
}

export async function validate(node: PhysicalOf<'validate'>, input: Operator): Promise<Operator> {
  const bind = binderFor(node.input, node.row);
  const locate = await locatorOf(node.input);
  return (partition) => {
    let rowsBefore = 0;
    return mapBatches(input(partition), (batch) => {
      const reader = bind(batch);
      for (let row = 0; row < batch.length; row++) {
        const violation = callOn(node.check, reader.read(row), 'refine the schema');
        if (violation === undefined) continue;
        const { problem, ...what } = violation as NonNullable<ReturnType<typeof node.check>>;
        const place = { ...locate(partition, rowsBefore + row), ...what };
        throw new DataError('SCHEMA_MISMATCH', `A row does not fit its schema. ${problem}`, place);
      }
      rowsBefore += batch.length;
      return batch;
    });
  };
}

type Locator = (partition: number, row: number) => DataPlace;

/** Only the rows of a source have a place. A function's results do not. */
async function locatorOf(node: PhysicalPlan): Promise<Locator> {
  if (node.kind === 'handoff') return locatorOf(node.input);
  if (node.kind !== 'scan') return () => ({});
  const source = sourceOf(node.relation);
  if (source.kind !== 'files') return (_, row) => ({ row: row + 1 });
  const reader = await loadReader(source.format);
  return (partition, row) => reader.locate(source.shared, source.parts[partition], row);
}

/** Sources that live on the calling thread. Each is read once, and stored for every later use. */
import { CallbackError, DataError, messageOf, SortframeError } from '../../../planner/errors.js';
import type { RowType } from '../../../planner/types/row-type.js';
import { RowMisfit } from '../../formats/conform.js';
import { type BatchImporter, Results } from '../../functions/results.js';
import type { Stream } from '../../stream.js';
import { Misfit } from '../../values/builder.js';
import { placed } from '../../values/row-builder.js';
import type { Context } from '../operator.js';

type Items = Iterable<unknown> | AsyncIterable<unknown>;

const started = new WeakSet<object>();

/** A second reading of an iterator or a stream would silently miss the rows that the first one took. */
function startOnce(items: Items): void {
  if (started.has(items)) {
    const problem =
      'This iterator has been read already, by another dataset or by an action that did not ' +
      'finish. Create the dataset again, from a new one.';
    throw new DataError('ITERATOR_USED', problem);
  }
  if (['next', 'pipe', 'getReader'].some((method) => method in items)) started.add(items);
}

/** `importer` is given when the items are Arrow batches. */
export function* scanItems(
  items: Items,
  row: RowType,
  { settings }: Context,
  importer?: BatchImporter,
): Stream {
  startOnce(items);
  const results = new Results(row, settings, importer);
  try {
    yield* results.addAll(items);
    yield* results.flush();
  } catch (error) {
    if (error instanceof Misfit)
      throw placed(error, 'A row', { row: results.total + rowWithin(error) + 1 });
    if (error instanceof SortframeError) throw error;
    const message = `The source threw after ${results.total} rows: ${messageOf(error)}`;
    throw new CallbackError('CALLBACK_THREW', message, { cause: error });
  }
}

function rowWithin(misfit: Misfit): number {
  return misfit instanceof RowMisfit ? misfit.row : 0;
}

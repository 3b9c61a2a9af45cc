/** The sink of a write: rows become fragments of files, none of which spans two folders. */
import { BINARY, field, SERIALIZED } from '../../planner/types/data-type.js';
import { type Batch, makeColumn, whole } from '../columns/column.js';
import { rangeBytes, sliceRows } from '../columns/slice.js';
import { partitionFolder, partitionText } from '../formats/folders/partition-names.js';
import type { FormatEncoder, Fragment } from '../formats/format.js';
import { compareKeys, gallop } from '../keys/key.js';
import { ascendingAt, keyOf } from '../keys/normalize.js';
import type { Memory } from '../memory/memory.js';
import { pick } from '../operators/binding.js';
import { Pause, type Stream, TICK } from '../stream.js';
import { buildColumn } from '../values/builder.js';
import { valuesOf } from '../values/reader.js';
import type { Outputs } from './stage.js';

/** Which columns name a row's folder, and which the files hold. A folder's rows are adjacent. */
export interface FolderSplit {
  readonly keys: readonly Readonly<{ name: string; position: number }>[];
  readonly stored: readonly number[];
}

/** `decodedBytes` is what the fragment's rows took in memory. */
export type PlacedFragment = Fragment<unknown> & Readonly<{ folder: string; decodedBytes: number }>;

export function* encodeRows(
  rows: Stream,
  encoder: FormatEncoder<unknown>,
  split: FolderSplit | undefined,
  memory: Memory,
): Outputs {
  let current = '';
  let decodedBytes = 0;
  const emit = (fragment: Fragment<unknown> | undefined): Batch | Pause => {
    if (fragment === undefined) return TICK;
    const placed = { ...fragment, folder: current, decodedBytes };
    decodedBytes = 0;
    return fragmentAsBatch(placed);
  };
  for (const item of rows) {
    if (item instanceof Pause) {
      yield item;
      continue;
    }
    for (const [folder, batch] of split ? byFolder(item, split, memory) : [['', item] as const]) {
      if (folder !== current) yield emit(encoder.flush());
      current = folder;
      decodedBytes += rangeBytes(whole(batch));
      yield emit(encoder.add(batch));
    }
  }
  yield emit(encoder.flush());
}

function* byFolder(
  batch: Batch,
  { keys, stored }: FolderSplit,
  memory: Memory,
): Iterable<readonly [string, Batch]> {
  const scratch = memory.scratch();
  try {
    const key = keyOf(batch, ascendingAt(keys.map(({ position }) => position)), scratch);
    for (let start = 0; start < batch.length;) {
      const end = gallop(start, batch.length, (row) => compareKeys(key, row, key, start) !== 0);
      const names = keys.map(({ name, position }) =>
        partitionFolder(name, partitionText(batch.columns[position], start)),
      );
      yield [names.join('/'), sliceRows(pick(batch, stored), start, end)];
      start = end;
    }
  } finally {
    scratch.release();
  }
}

/** As a batch of one row, a fragment travels and waits its turn like any other output. */
function fragmentAsBatch({ bytes, ...details }: PlacedFragment): Batch {
  const offsets = Int32Array.of(0, bytes.length);
  const encoded = makeColumn(BINARY, 1, { values: bytes, offsets });
  return {
    length: 1,
    columns: [encoded, buildColumn(field('meta', SERIALIZED), [details])],
  };
}

export function batchAsFragment({ columns: [encoded, details] }: Batch): PlacedFragment {
  const rest = valuesOf(details, 'meta')[0] as Omit<PlacedFragment, 'bytes'>;
  return { ...rest, bytes: encoded.values as Uint8Array };
}

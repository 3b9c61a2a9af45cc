/** Finds the large groups of a grouped stream, by probing a few places in each batch. */
import type { RowBinding } from '../../planner/logical/plan.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import type { Batch } from '../columns/column.js';
import { copyKey } from '../keys/boundaries.js';
import { compareKeys, gallop, type Key } from '../keys/key.js';
import { ascendingAt, keyOf } from '../keys/normalize.js';
import type { Memory } from '../memory/memory.js';
import { binderFor, positionsIn } from '../operators/binding.js';
import { Pause, type Stream } from '../stream.js';
import { describeValue } from '../values/describe.js';

type GroupKey = Readonly<{ input: PhysicalPlan; binding: RowBinding }>;
type Offer = (rows: number, label: () => string) => void;
type Run = Readonly<{ start: number; end: number }>;

/** A group that lies between two probes is too small a part of its batch to matter. */
const PROBES = 16;

/** Nothing, unless that input of the node arrives in groups. */
export function groupKeyOf(node: PhysicalPlan, side: number): GroupKey | undefined {
  if (node.kind === 'mapGroups' && node.sides[side].key.fields.length > 0)
    return { input: node.inputs[side], binding: node.sides[side].key };
  if (node.kind !== 'window' || node.partitionBy.length === 0) return undefined;
  const form = node.partitionBy.length === 1 ? 'scalar' : 'tuple';
  return { input: node.input, binding: { form, fields: node.partitionBy } };
}

export function* watchKeys(stream: Stream, group: GroupKey, memory: Memory, offer: Offer): Stream {
  const columns = ascendingAt(positionsIn(group.input, group.binding.fields));
  const [keys, kept] = [memory.scratch(), memory.scratch()];
  let last: Key | undefined;
  let rows = 0;
  try {
    for (const batch of stream) {
      if (!(batch instanceof Pause)) {
        keys.reset();
        const key = keyOf(batch, columns, keys);
        const carried = last && compareKeys(last, 0, key, 0) === 0 ? rows : 0;
        for (const { start, end } of probedRuns(key, batch.length)) {
          rows = end - start + (start === 0 ? carried : 0);
          offer(rows, () => labelOf(group, batch, start));
        }
        kept.reset();
        last = copyKey(batch, batch.length - 1, columns, kept);
      }
      yield batch;
    }
  } finally {
    keys.release();
    kept.release();
  }
}

/** The runs of equal keys that the probes hit, which include the first and the last. */
function* probedRuns(key: Key, length: number): Generator<Run, void, void> {
  const stride = Math.ceil(length / PROBES);
  for (let probe = 0; probe < length;) {
    const at = probe;
    const differs = (row: number): boolean => compareKeys(key, row, key, at) !== 0;
    const end = gallop(at + 1, length, differs);
    yield { start: at + 1 - gallop(1, at + 1, (back) => differs(at - back)), end };
    probe = Math.max(end, Math.min(at + stride, length - 1));
  }
}

function labelOf({ input, binding }: GroupKey, batch: Batch, row: number): string {
  try {
    return describeValue(binderFor(input, binding)(batch).read(row));
  } catch {
    // The key of a window need not fit a JS value.
    return '';
  }
}

/** Operators that choose among their input's partitions and rows, and change no row. */
import { provides } from '../../planner/physical/contracts.js';
import type { PhysicalOf, PhysicalPlan } from '../../planner/physical/plan.js';
import { sliceRows } from '../columns/slice.js';
import { partitionOfKey } from '../expressions/placement.js';
import { loadFunction } from '../functions/load.js';
import { scramble } from '../keys/value-hash.js';
import { mapBatches, Pause, type Stream } from '../stream.js';
import { pick, positionsIn } from './binding.js';
import { keepRows, perBatch } from './columnar.js';
import type { Context, Operator } from './operator.js';

function partitionsOf(node: PhysicalPlan): number {
  return provides(node).partitioning.count;
}

/** Share `index` of `shares`, in consecutive partitions. */
export function partitionsOfShare(partitions: number, index: number, shares: number): number[] {
  const [start, end] = [index, index + 1].map((edge) => Math.floor((edge * partitions) / shares));
  return Array.from({ length: end - start }, (_, i) => start + i);
}

export function* shareOf(
  input: Operator,
  partitions: number,
  index: number,
  shares: number,
): Stream {
  for (const partition of partitionsOfShare(partitions, index, shares)) yield* input(partition);
}

export function coalesce(node: PhysicalOf<'coalesce'>, input: Operator): Operator {
  const [before, after] = [partitionsOf(node.input), partitionsOf(node)];
  return (partition) => shareOf(input, before, partition, after);
}

export async function seek(node: PhysicalOf<'seek'>, input: Operator): Promise<Operator> {
  const partitioner = node.partitioner!;
  const choose = partitioner.kind === 'custom' ? await loadFunction(partitioner.fn) : undefined;
  const wanted = partitionOfKey(node.value, partitioner.count, choose);
  return function* (partition) {
    if (partition === wanted) yield* input(partition);
  };
}

export function limit(node: PhysicalOf<'limit'>, input: Operator): Operator {
  const partitions = partitionsOf(node.input);
  return () => limited(shareOf(input, partitions, 0, 1), node.count, node.offset);
}

export function* limited(input: Stream, count: number, offset: number = 0): Stream {
  if (count === 0) return;
  let seen = 0;
  for (const item of input) {
    if (item instanceof Pause) {
      yield item;
      continue;
    }
    const [start, end] = [Math.max(offset - seen, 0), Math.min(offset + count - seen, item.length)];
    if (start < end) yield sliceRows(item, start, end);
    if ((seen += item.length) >= offset + count) return;
  }
}

const partitionCounts = new WeakMap<PhysicalPlan, number[]>();

/** The input that has a partition of a union, and its number there. */
export function sideOfUnion(node: PhysicalOf<'union'>, partition: number): [number, number] {
  const counts = partitionCounts.get(node) ?? node.inputs.map(partitionsOf);
  partitionCounts.set(node, counts);
  let [side, within] = [0, partition];
  while (within >= counts[side]) within -= counts[side++];
  return [side, within];
}

export function union(node: PhysicalOf<'union'>, inputs: readonly Operator[]): Operator {
  const positions = node.inputs.map((input, side) => positionsIn(input, node.columns[side]));
  return (partition) => {
    const [side, within] = sideOfUnion(node, partition);
    return mapBatches(inputs[side](within), (batch) => pick(batch, positions[side]));
  };
}

export function sample(
  { fraction, seed }: PhysicalOf<'sample'>,
  input: Operator,
  context: Context,
): Operator {
  return (partition) => {
    const stream = scramble(scramble(seed | 0) ^ Math.floor(seed / 2 ** 32)) + scramble(partition);
    let place = 0;
    const sampled = perBatch(input, context, (batch, allocator) => {
      const rows = allocator.array(Int32Array, batch.length);
      let count = 0;
      for (let row = 0; row < batch.length; row++) {
        if (scramble(scramble(place++) ^ stream) >>> 0 < fraction * 2 ** 32) rows[count++] = row;
      }
      return keepRows(batch, rows.subarray(0, count), allocator);
    });
    return sampled(partition);
  };
}

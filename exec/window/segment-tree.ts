import type { AggregateCall } from '../../planner/logical/relational.js';
import type { Accumulator } from '../aggregate/accumulator.js';
import { createAccumulator } from '../aggregate/create.js';
import type { Allocator } from '../columns/allocator.js';
import type { Column } from '../columns/column.js';
import { sequence } from '../columns/indices.js';
import { take } from '../columns/take.js';

/** Stretches of a page's rows, and the group that each adds to. A query overwrites them. */
export type Queries = Readonly<{ ids: Int32Array; starts: Int32Array; ends: Int32Array }>;

/** Nodes of one level, and the group that each adds to. */
type Picked = Readonly<{ level: number; ids: Int32Array; nodes: Int32Array }>;

/**
 * The states of a page's rows in pairs, fours and so on, so that any stretch is a few of them.
 * Nothing is ever subtracted, so a huge value that has left a frame leaves no rounding behind.
 */
export class SegmentTree {
  /** Level 0 is the arguments themselves. The others are built when first needed. */
  private readonly levels: (readonly Column[])[];

  constructor(
    private readonly call: AggregateCall,
    args: readonly Column[],
    private readonly length: number,
    private readonly allocator: Allocator,
  ) {
    this.levels = [args];
  }

  /** Adds each stretch, none empty, to its group from left to right. A level at a time serves all. */
  query(queries: Queries, into: Accumulator, work: Allocator): void {
    const rightEdges: Picked[] = [];
    let open = queries;
    for (let level = 0; open.ids.length > 0; level++) {
      this.add(pickOdd(open.starts, 0, open.ids, level, work), into, work);
      rightEdges.push(pickOdd(open.ends, -1, open.ids, level, work));
      open = climb(open);
    }
    for (const picked of rightEdges.reverse()) this.add(picked, into, work);
  }

  private add({ level, ids, nodes }: Picked, into: Accumulator, work: Allocator): void {
    if (ids.length === 0) return;
    const columns = this.level(level).map((column) => take(column, nodes, work));
    if (level === 0) into.update(ids, columns, work);
    else into.merge(ids, columns, work);
  }

  private level(level: number): readonly Column[] {
    const { levels, allocator } = this;
    while (levels.length <= level) {
      const below = Math.ceil(this.length / 2 ** (levels.length - 1));
      const parents = sequence(below, allocator);
      for (let i = 0; i < below; i++) parents[i] >>= 1;
      const pairs = createAccumulator(this.call, allocator);
      pairs.resize(Math.ceil(below / 2));
      if (levels.length === 1) pairs.update(parents, levels[0], allocator);
      else pairs.merge(parents, levels[levels.length - 1], allocator);
      levels.push(pairs.finish(Math.ceil(below / 2)));
    }
    return levels[level];
  }
}

/** An odd edge cuts a pair in two, so the node on its inner side must be taken at this level. */
function pickOdd(
  edges: Int32Array,
  inward: number,
  from: Int32Array,
  level: number,
  work: Allocator,
): Picked {
  const [ids, nodes] = [work.array(Int32Array, edges.length), work.array(Int32Array, edges.length)];
  let count = 0;
  for (let i = 0; i < edges.length; i++) {
    ids[count] = from[i];
    nodes[count] = edges[i] + inward;
    count += edges[i] & 1;
  }
  return { level, ids: ids.subarray(0, count), nodes: nodes.subarray(0, count) };
}

/** What is left of each stretch, in nodes of the next level. */
function climb({ ids, starts, ends }: Queries): Queries {
  let count = 0;
  for (let i = 0; i < ids.length; i++) {
    const start = (starts[i] + 1) >> 1;
    const end = ends[i] >> 1;
    ids[count] = ids[i];
    starts[count] = start;
    ends[count] = end;
    count += Number(start < end);
  }
  return {
    ids: ids.subarray(0, count),
    starts: starts.subarray(0, count),
    ends: ends.subarray(0, count),
  };
}

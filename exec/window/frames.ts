/** Each row's frame, as rows of the partition. Neither edge ever moves backwards. */
import type { Direction, Frame } from '../../planner/expressions/syntax.js';
import { compareKeys, type Key } from '../keys/key.js';
import { normalize } from '../keys/normalize.js';
import { Mark, type Positions } from './positions.js';
import { type Tape, TapeReader } from './tape.js';

export type Frames = Readonly<{ starts: Float64Array; ends: Float64Array }>;

/** For a range with offsets: where the tape has a row's value, and the values at its frame's edges. */
export type RangeColumns = Readonly<{
  value: number;
  edges: readonly number[];
  direction: Direction;
}>;

/** Finds one edge for every row of the current page. */
type Edge = () => Float64Array;

export function frameFinder(
  frame: Frame,
  range: RangeColumns,
  page: Positions,
  tape: Tape,
): () => Frames {
  const [findStarts, findEnds] = [frame.start, frame.end].map((offset, side): Edge => {
    const isEnd = side === 1;
    if (!Number.isFinite(offset))
      return () => (offset < 0 ? page.starts(Mark.group) : page.ends(Mark.group));
    if (frame.unit === 'rows') return () => rowEdge(page, isEnd ? offset + 1 : offset);
    if (offset === 0) return () => (isEnd ? page.ends(Mark.peers) : page.starts(Mark.peers));
    return valueEdge(range, side, page, new TapeReader(tape));
  });
  return () => ({ starts: findStarts(), ends: findEnds() });
}

function rowEdge(page: Positions, offset: number): Float64Array {
  const { first, batch, scratch } = page;
  const starts = page.starts(Mark.group);
  // Up to the current row, the group is known to go on, with no need to read ahead.
  const ends = offset > 1 ? page.ends(Mark.group) : undefined;
  const edges = scratch.array(Float64Array, batch.length);
  for (let i = 0; i < edges.length; i++) {
    const edge = Math.max(first + i + offset, starts[i]);
    edges[i] = ends ? Math.min(edge, ends[i]) : edge;
  }
  return edges;
}

/** Walks the tape once, to the first row at the frame's first value, or past its last. */
function valueEdge(
  { value, edges: columns, direction }: RangeColumns,
  side: number,
  page: Positions,
  reader: TapeReader,
): Edge {
  let at = 0;
  let values: Key = [];
  const isBeforeEdge = (limits: Key, row: number): boolean => {
    if (!reader.holds(at) && reader.seek(at))
      values = normalize(reader.batch.columns[value], direction, reader.scratch);
    const order = compareKeys(values, at - reader.first, limits, row);
    return order < 0 || (order === 0 && side === 1);
  };
  return () => {
    const [starts, ends] = [page.starts(Mark.group), page.ends(Mark.group)];
    const limits = normalize(page.batch.columns[columns[side]], direction, page.scratch);
    const edges = page.scratch.array(Float64Array, starts.length);
    for (let row = 0; row < edges.length; row++) {
      at = Math.max(at, starts[row]);
      while (at < ends[row] && isBeforeEdge(limits, row)) at++;
      edges[row] = at;
    }
    return edges;
  };
}

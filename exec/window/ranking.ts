import { ResourceError } from '../../planner/errors.js';
import type { Literal } from '../../planner/expressions/expression.js';
import type { WindowCall } from '../../planner/logical/relational.js';
import { makeColumn, storageOf } from '../columns/column.js';
import { slice } from '../columns/slice.js';
import type { WindowFunction } from './function.js';
import { Mark, marksOf, type Positions } from './positions.js';

/** Called for each page. It returns the rank of each row of it, and is asked in order. */
type Ranking = (page: Positions) => (row: number) => number;

const MAX_RANK = 2 ** 31 - 1;

function ntile(tiles: number): Ranking {
  return (page) => {
    const [starts, ends] = [page.starts(Mark.group), page.ends(Mark.group)];
    return (row) => {
      const index = page.first + row - starts[row];
      const size = Math.floor((ends[row] - starts[row]) / tiles);
      // The rows that are left over go to the first tiles, one to each.
      const larger = (ends[row] - starts[row]) % tiles;
      const inLarger = larger * (size + 1);
      return (
        1 + Math.floor(index < inLarger ? index / (size + 1) : larger + (index - inLarger) / size)
      );
    };
  };
}

function denseRank(): Ranking {
  let rank = 0;
  return ({ batch }) => {
    const marks = marksOf(batch);
    return (row) => (rank = marks[row] === Mark.group ? 1 : rank + marks[row]);
  };
}

const rowNumber: Ranking = (page) => {
  const starts = page.starts(Mark.group);
  return (row) => page.first + row - starts[row] + 1;
};

const rank: Ranking = (page) => {
  const [starts, peers] = [page.starts(Mark.group), page.starts(Mark.peers)];
  return (row) => peers[row] - starts[row] + 1;
};

const percentRank: Ranking = (page) => {
  const [starts, ends, peers] = [
    page.starts(Mark.group),
    page.ends(Mark.group),
    page.starts(Mark.peers),
  ];
  return (row) => (peers[row] - starts[row]) / Math.max(ends[row] - starts[row] - 1, 1);
};

const cumeDist: Ranking = (page) => {
  const [starts, ends, peerEnds] = [
    page.starts(Mark.group),
    page.ends(Mark.group),
    page.ends(Mark.peers),
  ];
  return (row) => (peerEnds[row] - starts[row]) / (ends[row] - starts[row]);
};

const RANKINGS: Partial<Record<string, (call: WindowCall) => Ranking>> = {
  row_number: () => rowNumber,
  rank: () => rank,
  dense_rank: denseRank,
  percent_rank: () => percentRank,
  cume_dist: () => cumeDist,
  ntile: ({ args }) => ntile((args[0] as Literal).value as number),
};

/** Nothing, if the call is not a ranking. */
export function rankingFunction(call: WindowCall, page: Positions): WindowFunction | undefined {
  const ranking = RANKINGS[call.name]?.(call);
  if (!ranking) return undefined;
  const [{ type }] = call.outputs;
  return () => {
    const { length } = page.batch;
    if (page.end - page.starts(Mark.group)[0] > MAX_RANK) {
      throw new ResourceError(
        'GROUP_TOO_LARGE',
        `${call.name} is limited to ${MAX_RANK} rows in a group.`,
      );
    }
    const values = page.scratch.array(storageOf(type).array, length);
    const rankOf = ranking(page);
    for (let row = 0; row < length; row++) values[row] = rankOf(row);
    const column = makeColumn(type, length, { values });
    return { earliest: page.end, compute: (from, to) => [slice(column, from, to)] };
  };
}

/** `prefixSum2D`: sorts cells by row, and scans them with a row of sums. */
import type { Band } from '../../exec/collections/grid.js';
import type { ActionOptions } from '../../exec/runtime/job.js';
import type { Query } from '../../planner/logical/query.js';
import { routine } from '../../planner/logical/routine.js';
import type { Collection } from './collection.js';
import { combined, stepped, summarized } from './queries.js';
import type { Rdd } from './rdd.js';

type Cells = Rdd<[[row: number, column: number], number]>;

/** The sums, for every cell from `[0, 0]` to the greatest row and column, the last cell first. */
export interface GridSums extends Cells {
  /** The cells that were given, with the values of duplicates added up. */
  readonly pdf: Cells;
  /** The sums themselves. */
  readonly cdf: Cells;
  /** -1 if there are no cells. */
  maxRow(options?: ActionOptions): Promise<number>;
  /** -1 if there are no cells. */
  maxCol(options?: ActionOptions): Promise<number>;
}

/** @internal */
export function gridSums(rdd: Collection<unknown>): GridSums {
  const method = 'prefixSum2D';
  const cells = (byRow: boolean): Query =>
    stepped(rdd.query, routine('gridCells', method, [], [byRow]));
  const sums = routine('gridSums', method);
  const by = { descending: true };
  const input: Query = { kind: 'sortElements', input: cells(true), by, ofKeys: true };
  const query: Query = { kind: 'twoPass', input, routine: sums };
  const greatest = (of: (band: Band) => number) => async (options?: ActionOptions) => {
    const bands = await rdd.run<Band>(summarized(cells(true), sums), method, options);
    return bands.reduce((most, band) => Math.max(most, of(band)), -1);
  };
  const grid = (cellsQuery: Query): Cells => rdd.derive(method, cellsQuery);
  return Object.assign(grid(query), {
    pdf: grid(combined(cells(false), routine('sum', method))),
    cdf: grid(query),
    maxRow: greatest(({ top }) => top),
    maxCol: greatest(({ sums }) => sums.length - 1),
  });
}

/** These need `over` and a window with an order. They take no notice of its frame. */
import type { Column } from '../column/column.js';
import type {
  ColumnLike,
  Operand,
  UsesOf,
  UsesOfOperand,
  ValueOf,
  ValueOfOperand,
} from '../column/typing.js';
import { apply } from './apply.js';

type Shift = <const C extends ColumnLike, O extends Operand = null>(
  column: C,
  distance?: number,
  otherwise?: O,
) => Column<ValueOf<C> | ValueOfOperand<O>, string, UsesOf<C> | UsesOfOperand<O>>;

function shift(name: string): Shift {
  return (column, distance = 1, otherwise) =>
    otherwise === undefined
      ? apply(name, [column], distance)
      : apply(name, [column], distance, otherwise);
}

/** 1, 2, 3 and so on. Ties are numbered in input order. */
export const rowNumber = (): Column<number> => apply('row_number', []);
/** Ties share a rank, and leave a gap after it: 1, 1, 3. */
export const rank = (): Column<number> => apply('rank', []);
/** Ties share a rank, with no gap: 1, 1, 2. */
export const denseRank = (): Column<number> => apply('dense_rank', []);
/** The rank, scaled to run from 0 to 1. */
export const percentRank = (): Column<number> => apply('percent_rank', []);
/** The share of rows up to this one and its ties. */
export const cumeDist = (): Column<number> => apply('cume_dist', []);
/** Which of `tiles` nearly equal parts the row is in, from 1. */
export const ntile = (tiles: number): Column<number> => apply('ntile', [], tiles);
/** The value `distance` rows earlier, or `otherwise` if there is no such row. */
export const lag: Shift = shift('lag');
/** The value `distance` rows later, or `otherwise` if there is no such row. */
export const lead: Shift = shift('lead');

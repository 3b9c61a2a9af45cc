import { z } from 'zod';
import type { Frame, WindowSyntax } from '../../planner/expressions/syntax.js';
import { checked, invalid } from '../arguments.js';
import { columnSyntax } from './column.js';
import type { ColumnLike, UsesOf } from './typing.js';

const Unbounded = z.literal([-Infinity, Infinity]);
const EDGES = { rows: z.union([z.int(), Unbounded]), range: z.union([z.number(), Unbounded]) };

/** Which rows a window function sees. Start one from `Window`, and give it to `over`. */
export class WindowSpec<Uses extends string = never> {
  /** For the compiler only. */
  declare readonly uses: Uses;
  /** @internal */
  readonly syntax: WindowSyntax;

  /** @internal */
  constructor(syntax: WindowSyntax) {
    this.syntax = syntax;
  }

  /** Each row sees only the rows that share these columns. */
  partitionBy<const Cs extends readonly ColumnLike[]>(
    ...columns: Cs
  ): WindowSpec<Uses | UsesOf<Cs[number]>> {
    return new WindowSpec({
      ...this.syntax,
      partitionBy: columns.map((c) => columnSyntax(c, 'partitionBy')),
    });
  }

  /** Orders the rows. With no frame, an aggregate then runs up to the current row and its ties. */
  orderBy<const Cs extends readonly ColumnLike[]>(
    ...columns: Cs
  ): WindowSpec<Uses | UsesOf<Cs[number]>> {
    return new WindowSpec({
      ...this.syntax,
      order: columns.map((c) => columnSyntax(c, 'orderBy')),
    });
  }

  /** A frame by distance in rows, both ends included: `rowsBetween(-2, 0)`. */
  rowsBetween(start: number, end: number): WindowSpec<Uses> {
    return this.#framed('rows', start, end);
  }

  /** A frame by distance in the order column, a number or a date, both ends included. */
  rangeBetween(start: number, end: number): WindowSpec<Uses> {
    return this.#framed('range', start, end);
  }

  #framed(unit: Frame['unit'], start: number, end: number): WindowSpec<Uses> {
    const method = `${unit}Between`;
    checked(z.array(EDGES[unit]), [start, end], `frame for ${method}`);
    if (start > end || start === Infinity || end === -Infinity) {
      throw invalid(method, 'a start that is not after the end', [start, end]);
    }
    return new WindowSpec({ ...this.syntax, frame: { unit, start, end } });
  }
}

/** The window of all rows, from which others are made: `Window.partitionBy('k').orderBy('t')`. */
export const Window = Object.assign(new WindowSpec({ partitionBy: [], order: [] }), {
  unboundedPreceding: -Infinity,
  currentRow: 0,
  unboundedFollowing: Infinity,
} as const);

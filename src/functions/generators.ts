/** Each must be a whole column of `select` or `withColumn`, and a step can have only one. */
import type { Column } from '../column/column.js';
import type { ColumnLike, ElementOf, UsesOf, ValueOf } from '../column/typing.js';
import { apply, type From } from './apply.js';

/** A row for each element of an array, as `col`, or each entry of a map, as `key` and `value`. */
export function explode<const C extends ColumnLike>(column: C): From<ElementOf<ValueOf<C>>, C> {
  return apply('explode', [column]);
}

/** As `explode`, but a null or empty collection gives one row of null. */
export function explodeOuter<const C extends ColumnLike>(
  column: C,
): From<ElementOf<ValueOf<C>> | null, C> {
  return apply('explode_outer', [column]);
}

/** As `explode`, with the column `pos` before the others, counting from 0. */
export function posexplode<const C extends ColumnLike>(
  column: C,
): Column<unknown, string, UsesOf<C>> {
  return apply('posexplode', [column]);
}

/** As `explodeOuter`, with the column `pos` before the others. */
export function posexplodeOuter<const C extends ColumnLike>(
  column: C,
): Column<unknown, string, UsesOf<C>> {
  return apply('posexplode_outer', [column]);
}

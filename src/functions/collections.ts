/** Arrays, structs and maps. */
import type { Syntax } from '../../planner/expressions/syntax.js';
import { columnSyntax } from '../column/column.js';
import type {
  ColumnLike,
  ElementOf,
  KeyOfMap,
  ListOf,
  MapOf,
  NameOf,
  NotNull,
  NullIn,
  Numeric,
  Operand,
  StructOf,
  ValueOf,
  ValueOfOperand,
} from '../column/typing.js';
import { apply, type From, type Strict } from './apply.js';
import {
  asNumber,
  asOperand,
  type Given,
  type Named,
  type NumberLike,
  optional,
  type TextLike,
} from './constants.js';

type Element<C> = ElementOf<ValueOf<C>>;
type Key<C> = KeyOfMap<ValueOf<C>>;
/** An array of the elements of the arrays `C`, which is null where they or `Others` are. */
type Elements<C, Others = never> = Strict<ListOf<Element<C>>, C | Others>;
/** `Result`, or null where the column or the operand is. */
type Sought<Result, C, O> = From<NullIn<Result, ValueOf<C> | ValueOfOperand<O>>, C | Given<O>>;
type Fields<Cs extends readonly unknown[]> = { [C in Cs[number] as NameOf<C>]: ValueOf<C> };
/** The first, third and so on. */
type EveryOther<Cs> = Cs extends readonly [infer First, ...infer Rest]
  ? First | (Rest extends readonly [unknown, ...infer Next] ? EveryOther<Next> : never)
  : Cs extends readonly (infer C)[]
    ? C
    : never;
type Tail<Cs> = Cs extends readonly [unknown, ...infer Rest] ? Rest : Cs;
type Pairs<Cs> = MapOf<NotNull<ValueOf<EveryOther<Cs>>>, ValueOf<EveryOther<Tail<Cs>>>>;
/** A sequence is of bigints if a bound or the step is. */
type Counted<N> = NotNull<Numeric<N extends ColumnLike ? ValueOf<N> : N>>;

function fieldName(syntax: Syntax): string | undefined {
  if (syntax.kind === 'column' || syntax.kind === 'alias') return syntax.name;
  if (syntax.kind === 'cast') return fieldName(syntax.operand);
  const field = syntax.kind === 'call' && syntax.name === 'getField' ? syntax.args[1] : undefined;
  return field?.kind === 'literal' ? String(field.value) : undefined;
}

/** An array of the columns' values. */
export function array<const Cs extends readonly ColumnLike[]>(
  ...columns: Cs
): From<ListOf<ValueOf<Cs[number]>>, Cs[number]> {
  return apply('array', columns);
}

/** A struct whose fields are named after the columns, or else `col1`, `col2` and so on. */
export function struct<const Cs extends readonly ColumnLike[]>(
  ...columns: Cs
): From<StructOf<Fields<Cs>>, Cs[number]> {
  const pairs = columns.flatMap((column, i) => {
    const name = fieldName(columnSyntax(column, 'struct')) ?? `col${i + 1}`;
    return [asOperand(name), column];
  });
  return apply('named_struct', pairs);
}

/** A map from columns that are by turns a key and its value. A null or repeated key is an error. */
export function map<const Cs extends readonly ColumnLike[]>(
  ...columns: Cs
): From<Pairs<Cs>, Cs[number]> {
  return apply('map', columns);
}

/** A map from an array of keys and an array of as many values. */
export function mapFromArrays<K extends ColumnLike, V extends ColumnLike>(
  keys: K,
  values: V,
): Strict<MapOf<NotNull<Element<K>>, Element<V>>, K | V> {
  return apply('map_from_arrays', [keys, values]);
}

/** A map's keys. */
export function mapKeys<C extends ColumnLike>(column: C): Strict<ListOf<Key<C>>, C> {
  return apply('map_keys', [column]);
}

/** A map's values. */
export function mapValues<C extends ColumnLike>(column: C): Elements<C> {
  return apply('map_values', [column]);
}

/** A map's entries, as structs of `key` and `value`. */
export function mapEntries<C extends ColumnLike>(
  column: C,
): Strict<ListOf<StructOf<{ key: Key<C>; value: Element<C> }>>, C> {
  return apply('map_entries', [column]);
}

/** Whether a map has the key. */
export function mapContainsKey<C extends ColumnLike, O extends Operand>(
  column: C,
  key: O,
): Sought<boolean, C, O> {
  return apply('map_contains_key', [column], key);
}

/** The number of elements of an array, or entries of a map. */
export function size<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('size', [column]);
}

/** The element at a position from 1, or from -1 at the end; or the value of a key, if any. */
export function elementAt<C extends ColumnLike, O extends Operand>(
  column: C,
  index: O,
): From<Element<C> | null, C | Given<O>> {
  return apply('element_at', [column], index);
}

/** As `elementAt`, but a position outside the array gives null instead of an error. */
export function tryElementAt<C extends ColumnLike, O extends Operand>(
  column: C,
  index: O,
): From<Element<C> | null, C | Given<O>> {
  return apply('try_element_at', [column], index);
}

/** Whether an array has the value. Null if it does not, but has a null. */
export function arrayContains<C extends ColumnLike, O extends Operand>(
  column: C,
  value: O,
): From<NullIn<boolean, ValueOf<C> | Element<C> | ValueOfOperand<O>>, C | Given<O>> {
  return apply('array_contains', [column], value);
}

/** The first position of the value, from 1, or 0 if it is not there. */
export function arrayPosition<C extends ColumnLike, O extends Operand>(
  column: C,
  value: O,
): Sought<number, C, O> {
  return apply('array_position', [column], value);
}

/** The array without repeats. */
export function arrayDistinct<C extends ColumnLike>(column: C): Elements<C> {
  return apply('array_distinct', [column]);
}

/** The least element that is not null. */
export function arrayMin<C extends ColumnLike>(column: C): From<Element<C> | null, C> {
  return apply('array_min', [column]);
}

/** The greatest element that is not null. */
export function arrayMax<C extends ColumnLike>(column: C): From<Element<C> | null, C> {
  return apply('array_max', [column]);
}

/** The array in order. Nulls come first ascending, which is the default, and last descending. */
export function sortArray<C extends ColumnLike>(column: C, ascending?: boolean): Elements<C> {
  return apply('sort_array', [column], ...optional(ascending));
}

/** Up to `length` elements from the position `start`, counted from 1 or from -1 at the end. */
export function slice<C extends ColumnLike, S extends NumberLike, L extends NumberLike>(
  column: C,
  start: S,
  length: L,
): Elements<C, Named<S | L>> {
  return apply('slice', [column, asNumber(start), asNumber(length)]);
}

/** The elements as one string. Nulls are left out, unless there is a replacement for them. */
export function arrayJoin<C extends ColumnLike, D extends TextLike, R extends TextLike = never>(
  column: C,
  delimiter: D,
  nullReplacement?: R,
): Strict<string, C | Given<D | R>> {
  return apply('array_join', [column], delimiter, ...optional(nullReplacement));
}

/** The arrays, end to end. */
export function arrayConcat<const Cs extends readonly ColumnLike[]>(
  ...columns: Cs
): Elements<Cs[number]> {
  return apply('array_concat', columns);
}

/** The arrays within an array, end to end. Null if one of them is. */
export function flatten<C extends ColumnLike>(
  column: C,
): From<NullIn<ListOf<ElementOf<Element<C>>>, ValueOf<C> | Element<C>>, C> {
  return apply('flatten', [column]);
}

/** The array without the elements that equal the value. */
export function arrayRemove<C extends ColumnLike, O extends Operand>(
  column: C,
  value: O,
): Sought<ListOf<Element<C>>, C, O> {
  return apply('array_remove', [column], value);
}

/** The distinct elements that are in either array. */
export function arrayUnion<A extends ColumnLike, B extends ColumnLike>(
  left: A,
  right: B,
): Elements<A | B> {
  return apply('array_union', [left, right]);
}

/** The distinct elements that are in both arrays. */
export function arrayIntersect<A extends ColumnLike, B extends ColumnLike>(
  left: A,
  right: B,
): Elements<A | B> {
  return apply('array_intersect', [left, right]);
}

/** The distinct elements of the first array that are not in the second. */
export function arrayExcept<A extends ColumnLike, B extends ColumnLike>(
  left: A,
  right: B,
): Elements<A | B> {
  return apply('array_except', [left, right]);
}

/** Whether the arrays share an element. Null if they do not, but a null might be one. */
export function arraysOverlap<A extends ColumnLike, B extends ColumnLike>(
  left: A,
  right: B,
): From<boolean | null, A | B> {
  return apply('arrays_overlap', [left, right]);
}

/** The integers from `start` to `stop`, both included. The step is by default 1 or -1. */
export function sequence<A extends NumberLike, B extends NumberLike, S extends NumberLike = never>(
  start: A,
  stop: B,
  step?: S,
): Strict<ListOf<Counted<A | B | S>>, Named<A | B | S>> {
  return apply('sequence', [start, stop, ...optional(step)].map(asNumber));
}

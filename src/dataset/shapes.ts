/** How a dataset's row type follows its steps. */
import type { AllChecked, ColumnLike, ColumnsOf, Flat, NameOf, Row } from '../column/typing.js';

export type Columns = readonly ColumnLike[];
/** Columns whose names are checked against the rows of `T`. */
export type Of<T, Cs extends Columns> = Cs & AllChecked<Cs, ColumnsOf<T>>;

/** `Typed`, unless one of the rows that it comes from has columns that are not known. */
type UnlessUntyped<From, Typed> = string extends (From extends unknown ? keyof From : never)
  ? Row
  : Typed;

export type Named<T, Names extends readonly string[]> = Names extends readonly []
  ? ColumnsOf<T>
  : {
      [I in keyof Names & `${number}` as Names[I] & string]: T extends readonly unknown[]
        ? T[I extends keyof T ? I : number]
        : ColumnsOf<T>[keyof ColumnsOf<T>];
    };

/** A column of one side of a join, such as `$('b', 'id')`, leaves its namesake in the row. */
type DroppedName<C> = C extends Readonly<{ qualified: true }> ? never : NameOf<C>;

export type Dropped<R, Cs extends Columns> = UnlessUntyped<
  R,
  Flat<Omit<R, DroppedName<Cs[number]>>>
>;

export type Renamed<R, From, To extends string> = UnlessUntyped<
  R,
  { [K in keyof R as K extends From ? To : K]: R[K] } & {}
>;

/** Which rows a join keeps. `semi` and `anti` keep only the columns of the left side. */
export type JoinKind = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'cross';

type OrNull<Value, How, Padded> = How extends Padded ? Value | null : Value;

type Paired<L, R, How, Keys> = {
  [K in keyof L | keyof R]: K extends Keys
    ? | (How extends 'right' ? never : L[K & keyof L])
      | (How extends 'right' | 'full' ? R[K & keyof R] : never)
    : | (K extends keyof L ? OrNull<L[K], How, 'right' | 'full'> : never)
      | (K extends keyof R ? OrNull<R[K], How, 'left' | 'full'> : never);
} & {};

/** `Keys` are the names that both sides were joined on, which appear once. */
export type Joined<T, U, How, Keys = never> = How extends 'semi' | 'anti'
  ? T
  : UnlessUntyped<ColumnsOf<T> | ColumnsOf<U>, Paired<ColumnsOf<T>, ColumnsOf<U>, How, Keys>>;

type ValueOrNull<R, K> = K extends keyof R ? R[K] : null;

export type UnitedByName<L, R> = UnlessUntyped<
  L | R,
  { [K in keyof L | keyof R]: ValueOrNull<L, K> | ValueOrNull<R, K> } & {}
>;

/** The names are the left side's. Where the right has the same, its values count too. */
export type United<T, U> = [U] extends [T]
  ? T
  : [ColumnsOf<T>] extends [T]
    ? { [K in keyof T]: T[K] | (K extends keyof U ? U[K] : never) } & {}
    : T | U;

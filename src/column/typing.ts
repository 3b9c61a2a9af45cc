/**
 * A column is written before its dataset is known, so its type is a recipe: `$('a').plus(1)` is
 * "arithmetic on whatever `a` holds". `Resolve` follows the recipe once there is a row.
 */
import type { Column } from './column.js';

/** A row whose columns are not known at compile time. */
// Its values are `any`, as in other query libraries, so that untyped files need no casts.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Row = Record<string, any>;

export type Scalar = string | number | bigint | boolean | Date | Uint8Array | null;

declare const recipe: unique symbol;
type Recipe<Kind extends string, A, B = never> = Readonly<{ [recipe]: Kind; a: A; b: B }>;

/** The value of the column `Name`. */
export type Ref<Name extends string> = Recipe<'ref', Name>;
/** `Result`, or null if any of `Args` can be. */
export type NullIn<Result, Args> = Recipe<'nullIn', Result, Args>;
export type NotNull<Value> = Recipe<'notNull', Value>;
/** The result of arithmetic on `Args`. */
export type Numeric<Args> = Recipe<'numeric', Args>;
export type FieldOf<Struct, Name> = Recipe<'field', Struct, Name>;
export type ElementOf<Collection> = Recipe<'element', Collection>;
export type KeyOfMap<Collection> = Recipe<'key', Collection>;
export type ListOf<Element> = Recipe<'list', Element>;
export type MapOf<Key, Value> = Recipe<'map', Key, Value>;
export type StructOf<Fields> = Recipe<'struct', Fields>;

type IsAny<T> = 0 extends 1 & T ? true : false;
type NullOf<T> = null extends T ? null : never;
type Property<T, Name> = T extends null ? null : Name extends keyof T ? T[Name] : Row[string];
type Element<T> = T extends readonly (infer E)[] ? E : T extends Map<unknown, infer V> ? V : never;
type Arithmetic<T> =
  IsAny<T> extends true
    ? T
    : (bigint extends T ? bigint : string extends T ? number | string : number) | NullOf<T>;

export type Resolve<V, R> =
  V extends Recipe<infer Kind, infer A, infer B> ? Follow<Kind, A, B, R> : V;

type Follow<Kind, A, B, R> = Kind extends 'ref'
  ? Property<R, A>
  : Kind extends 'nullIn'
    ? Resolve<A, R> | NullOf<Resolve<B, R>>
    : Kind extends 'numeric'
      ? Arithmetic<Resolve<A, R>>
      : Kind extends 'notNull'
        ? NonNullable<Resolve<A, R>>
        : FollowNested<Kind, A, B, R>;

type FollowNested<Kind, A, B, R> = Kind extends 'field'
  ? Property<Resolve<A, R>, B>
  : Kind extends 'element'
    ? IsAny<Resolve<A, R>> extends true
      ? Row[string]
      : Element<Resolve<A, R>>
    : Kind extends 'list'
      ? Resolve<A, R>[]
      : Kind extends 'key'
        ? Resolve<A, R> extends Map<infer K, unknown> | null
          ? K
          : never
        : Kind extends 'map'
          ? Map<Resolve<A, R>, Resolve<B, R>>
          : { [K in keyof A]: Resolve<A[K], R> };

/** Where a column is expected, a string is a column's name. */
export type ColumnLike = AnyColumn | string;
export type AnyColumn = Column<unknown, string, string>;
/** As an operand, anything but a column is a literal. */
export type Operand = AnyColumn | Scalar;

type Widen<T> = T extends string
  ? string
  : T extends number
    ? number
    : T extends boolean
      ? boolean
      : T extends bigint
        ? bigint
        : T;

export type ValueOfOperand<O> = O extends AnyColumn ? O['types']['value'] : Widen<O>;
export type UsesOfOperand<O> = O extends AnyColumn ? O['types']['uses'] : never;
export type ValueOf<C> = C extends AnyColumn ? C['types']['value'] : Ref<C & string>;
export type NameOf<C> = C extends AnyColumn ? C['types']['name'] : C & string;
export type UsesOf<C> = C extends AnyColumn
  ? C['types']['uses']
  : string extends C
    ? never
    : C & string;

/** The columns of a dataset of `T`: an object's properties, `_1` and so on, or `value`. */
export type ColumnsOf<T> = unknown extends T
  ? Row
  : [T] extends [readonly unknown[]]
    ? number extends T['length']
      ? { value: T } & Record<`_${number}`, T[number]>
      : { [I in keyof T & `${number}` as `_${Next[I & keyof Next] & number}`]: T[I] }
    : [T] extends [Scalar | undefined | Map<unknown, unknown>]
      ? { value: T }
      : null extends T
        ? { value: T }
        : T;

type Next = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22];

export type Unknown<C, R> = Exclude<UsesOf<C>, keyof R>;

/** Nothing that a user can pass is one, so the compiler shows its message. */
export interface Mistake<Message> {
  /** What is wrong. */
  readonly mistake: Message;
}

/** A column, or a message in its place if it names one that the row lacks. */
export type Checked<C, R> = [Unknown<C, R>] extends [never]
  ? C
  : Mistake<`Unknown column: ${Unknown<C, R> & string}`>;
export type AllChecked<Cs, R> = { [I in keyof Cs]: Checked<Cs[I], R> };

export type Flat<T> = { [K in keyof T]: T[K] } & {};

/** The row that these columns make. One with no name of its own makes the rest of it untyped. */
export type Selected<Cs extends readonly unknown[], R> = Flat<{
  [C in Cs[number] as NameOf<C>]: string extends NameOf<C> ? Row[string] : Resolve<ValueOf<C>, R>;
}>;

export type WithColumn<R, Name extends string, Value> = string extends keyof R
  ? Row
  : { [K in keyof R | Name]: K extends Name ? Value : R[K & keyof R] } & {};

/** One key column gives a scalar key, and several an array. */
export type KeyOf<Cs extends readonly unknown[], R> = Cs extends readonly [infer Only]
  ? Resolve<ValueOf<Only>, R>
  : { -readonly [I in keyof Cs]: Resolve<ValueOf<Cs[I]>, R> };

/** A value as it comes back from columns, where what was missing is null. */
export type Stored<T> = T extends undefined
  ? null
  : T extends Scalar
    ? T
    : T extends ReadonlyMap<infer K, infer V>
      ? Map<K, Stored<V>>
      : T extends readonly unknown[]
        ? { -readonly [I in keyof T]: Stored<T[I]> }
        : { -readonly [K in keyof T & string]: Stored<T[K]> };

/** The JS type for one of Spark's type names. */
export type ValueOfType<Name extends string> =
  Lowercase<Name> extends infer N
    ? N extends 'string'
      ? string
      : N extends 'boolean'
        ? boolean
        : N extends 'date' | 'timestamp'
          ? Date
          : N extends 'binary'
            ? Uint8Array
            : N extends
                  | 'tinyint'
                  | 'byte'
                  | 'smallint'
                  | 'short'
                  | 'int'
                  | 'integer'
                  | 'bigint'
                  | 'long'
                  | 'float'
                  | 'real'
                  | 'double'
              ? number
              : Row[string]
    : never;

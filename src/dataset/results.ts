/** The types of what users' functions return, and of the datasets that follow. */
import type { z } from 'zod';
import type { Scalar, Stored } from '../column/typing.js';
import type { Schema } from '../schema/declare.js';

/** Many results: an array, a generator or any other iterable, also async, or a promise of one. */
export type Many<U> = Items<U> | Promise<Items<U>>;
type Items<U> = (Iterable<U> | AsyncIterable<U>) & object;

export interface SchemaOptions<S extends Schema | undefined> {
  /** Gives the rows column types at once, and checks them. Without it they are inferred. */
  readonly schema?: S;
}

/** Any value. The empty tuple makes the compiler infer `[a, b]` as a tuple, as the engine does. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export type Inferred = [] | {} | null | undefined;

/**
 * What a schema takes. Each method has an overload with a `const` parameter bound by this, since
 * otherwise the compiler widens a function's results before it looks at the schema.
 */
export type Accepted<S> = Loose<z.input<S>>;
type Loose<T> = T extends undefined
  ? T | null
  : T extends Scalar | ReadonlyMap<unknown, unknown>
    ? T
    : { readonly [K in keyof T]: Loose<T[K]> };

export type RowOf<S> = Stored<z.output<S>>;

/** The row type of a step that returns `U`, which its schema overrides. */
export type ResultOf<S, U> = S extends Schema ? RowOf<S> : U;

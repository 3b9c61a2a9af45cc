/** The types of what users' functions return, and of the datasets that follow. */
import type { z } from 'zod';
import type { Stored } from '../column/typing.js';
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

/** What a function must return: anything, unless it has a schema. */
export type Accepted<S> = S extends Schema ? Loose<z.input<S>> : Inferred;
type Loose<T> = T | Stored<T> | Readonly<T>;

/** The row type of a step that returns `U`, which its schema overrides. */
export type ResultOf<S, U> = S extends Schema ? Stored<z.output<S>> : U;

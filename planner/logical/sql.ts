/** SQL that has not been parsed. The parser is slow to load, so it waits for an action. */
import type { Syntax } from '../expressions/syntax.js';
import type { DataType } from '../types/data-type.js';
import type { DeclaredSchema, Query } from './query.js';
import type { UserFunction } from './user-function.js';

export type ScalarFunction = Readonly<{ fn: UserFunction; type: DataType }>;
export type GroupFunction = Readonly<{ fn: UserFunction; schema?: DeclaredSchema }>;

/** What a session has named, by lower-case name. It never changes, so a query can keep it. */
export type Registry = Readonly<{
  views: ReadonlyMap<string, Query>;
  scalars: ReadonlyMap<string, ScalarFunction>;
  groupFunctions: ReadonlyMap<string, GroupFunction>;
}>;

/** What SQL text could refer to at the moment when it became part of a query. */
export type Surroundings = Registry & Readonly<{ directory: string; isRemote: boolean }>;

/** A value for a parameter. A dataset can stand where a table does. */
export type Argument = Readonly<{ value: Syntax } | { table: Query }>;

export type Arguments =
  | Readonly<{ by: 'name'; values: ReadonlyMap<string, Argument> }>
  /** A tagged template also knows where in the text it put each `?`. */
  | Readonly<{ by: 'position'; values: readonly Argument[]; offsets?: readonly number[] }>;

export type Sql = Readonly<{
  kind: 'sql';
  text: string;
  parameters?: Arguments;
  /** An expression has none until a dataset uses it. */
  surroundings?: Surroundings;
}>;

/** The unresolved plan: what the API builds. Columns are names, and no file has been opened. */
import type { DataError } from '../errors.js';
import type { Syntax } from '../expressions/syntax.js';
import type { Field } from '../types/data-type.js';
import type { RowType } from '../types/row-type.js';
import type { CollectionQuery } from './collection-query.js';
import type { JoinType } from './relational.js';
import type { Sql } from './sql.js';
import type { GroupConsumer, RowCheck, RowMethod, UserFunction } from './user-function.js';

/** Columns that the user declared, and the refinements that types alone do not enforce. */
export type DeclaredSchema = Readonly<{ row: RowType; check?: RowCheck }>;

/** What CSV and JSON share. `src/io/text-options.ts` says what each option means. */
export type TextTableOptions = Readonly<{
  encoding?: string;
  nullValues?: readonly string[];
  inferTypes?: boolean;
  columnTypes?: readonly Field[];
  dateFormat?: string;
  decimal?: '.' | ',';
  onBadRow?: 'error' | 'skip' | ((error: DataError) => unknown);
}>;

export type CsvOptions = TextTableOptions &
  Readonly<{
    delimiter?: string;
    header?: boolean;
    skipRows?: number;
    headerRows?: number;
    skipFooter?: number;
    emptyRows?: 'skip' | 'keep';
    trim?: boolean;
  }>;

type Files = Readonly<{ paths: readonly string[]; int64?: 'number' | 'bigint' }>;
export type CsvSpec = Files & Readonly<{ format: 'csv' }> & CsvOptions;
export type JsonSpec = Files & Readonly<{ format: 'json' }> & TextTableOptions;
export type ParquetSpec = Files & Readonly<{ format: 'parquet' }>;
export type ArrowSpec = Files & Readonly<{ format: 'arrow' }>;
/** With a `column`, a row is an object that holds the line. Without, it is the line. */
export type TextSpec = Readonly<{
  format: 'text';
  paths: readonly string[];
  encoding?: string;
  column?: string;
}>;
export type SequenceSpec = Files & Readonly<{ format: 'sequence' }>;
export type FileSpec = CsvSpec | JsonSpec | ParquetSpec | ArrowSpec | TextSpec | SequenceSpec;

export type SourceSpec =
  | FileSpec
  | Readonly<{ format: 'range'; count: number }>
  /** One row, with the plan of a query as text. */
  | Readonly<{ format: 'plan'; query: Query }>
  | Readonly<{ format: 'rows'; rows: Iterable<unknown> | AsyncIterable<unknown> }>
  /** Arrow tables or record batches, in memory. */
  | Readonly<{ format: 'batches'; data: unknown }>
  /** An Rdd's elements, which keep their JS types and are cut into so many slices. */
  | Readonly<{ format: 'items'; items: readonly unknown[]; partitions: number }>;

export type SourceQuery = Readonly<{ kind: 'source'; spec: SourceSpec; schema?: DeclaredSchema }>;

/** What makes a group of one input, and what orders it. */
export type Grouping = Readonly<{ partitions?: number }> &
  (
    | Readonly<{ by: 'columns'; keys: readonly Syntax[]; order: readonly Syntax[] }>
    | Readonly<{ by: 'functions'; key: UserFunction; order?: UserFunction; reverse: boolean }>
  );

/** Several inputs are a cogroup. */
export type GroupsQuery = Readonly<{
  kind: 'mapGroups';
  inputs: readonly Query[];
  groupings: readonly Grouping[];
  consumer: GroupConsumer;
  schema?: DeclaredSchema;
}>;

/** `on` is a condition, or the names of columns that must be equal and then appear once. */
export type JoinQuery = Readonly<{
  kind: 'join';
  inputs: readonly Query[];
  type: JoinType;
  on: Syntax | readonly string[];
  /** For SQL, whose names ignore case. A natural join is on all the names that both sides have. */
  clause?: 'using' | 'natural';
}>;

export type SetMethod =
  'union' | 'unionByName' | 'intersect' | 'intersectAll' | 'except' | 'exceptAll';
export type SetQuery = Readonly<{
  kind: 'set';
  inputs: readonly Query[];
  method: SetMethod;
  allowMissingColumns?: boolean;
  /** SQL goes by position whatever the names. */
  ignoresNames?: boolean;
}>;

type Step =
  | { kind: 'select'; columns: readonly Syntax[] }
  | { kind: 'withColumn'; name: string; value: Syntax }
  | { kind: 'toDF'; names: readonly string[] }
  | { kind: 'filter'; condition: Syntax }
  | { kind: 'filterRows'; fn: UserFunction }
  | { kind: 'mapRows'; method: RowMethod; fn: UserFunction; schema?: DeclaredSchema }
  | { kind: 'repartition'; keys: readonly Syntax[]; partitions?: number }
  | { kind: 'sortWithinPartitions'; order: readonly Syntax[] }
  | { kind: 'cache' }
  | { kind: 'alias'; name: string }
  | { kind: 'as'; schema: DeclaredSchema }
  | { kind: 'drop'; columns: readonly Syntax[] }
  | { kind: 'rename'; from: string; to: string }
  | { kind: 'aggregate'; keys: readonly Syntax[]; columns: readonly Syntax[] }
  /** With no `columns`, whole rows are compared. */
  | { kind: 'distinct'; columns?: readonly Syntax[] }
  | { kind: 'orderBy'; order: readonly Syntax[]; partitions?: number }
  | { kind: 'limit'; count: number; offset: number }
  | { kind: 'coalesce'; partitions: number }
  | { kind: 'sample'; fraction: number; seed: number }
  /** A query that was given a name. It cannot see the query that uses it. */
  | { kind: 'view' }
  /** Rows written out, once for each row of the input. */
  | { kind: 'values'; rows: readonly (readonly Syntax[])[] }
  | Block;

/** A SELECT, whose clauses can see both its input's columns and its own. */
interface Block {
  kind: 'block';
  columns: readonly Syntax[];
  distinct: boolean;
  keys?: readonly Syntax[] | 'all';
  having?: Syntax;
  qualify?: Syntax;
  distributeBy?: readonly Syntax[];
  /** A star stands for all the output columns. */
  order?: readonly Syntax[];
  /** Whether `order` is that of all rows, or of each partition. */
  sortsAll?: boolean;
}

/** An operation on one dataset, without the dataset. */
export type QueryStep = Readonly<Step>;

export type Query =
  | Sql
  | SourceQuery
  | GroupsQuery
  | JoinQuery
  | SetQuery
  | CollectionQuery
  | (QueryStep & Readonly<{ input: Query }>);

export type QueryOf<K extends Query['kind']> = Extract<Query, { kind: K }>;

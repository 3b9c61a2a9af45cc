/** What a file format provides. Its code is loaded only when a query needs it. */
import type { Demand } from '../../planner/analyzer/analyze.js';
import type { DataPlace } from '../../planner/errors.js';
import type { DeclaredSchema } from '../../planner/logical/query.js';
import type { Field } from '../../planner/types/data-type.js';
import type { RowForm } from '../../planner/types/row-type.js';
import type { Arena } from '../columns/allocator.js';
import type { Batch, Column } from '../columns/column.js';

export interface InputFile {
  readonly path: string;
  readonly bytes: number;
}

/** What reading and writing take from the session. */
export interface FormatSettings {
  readonly timeZone: string;
  /** The most rows in a batch. */
  readonly batchRows: number;
  /** About the most bytes in a batch. */
  readonly batchBytes: number;
  /** About the most bytes that one thread may buffer, and a good size for a part of a file. */
  readonly chunkBytes: number;
}

/** What a thread lends to a reader. Arenas draw on the memory pool, and last for one part. */
export interface ReadContext {
  readonly settings: FormatSettings;
  arena(): Arena;
}

export interface OpenRequest<Spec> {
  readonly spec: Spec;
  /** In the order in which they are read. There is at least one. */
  readonly files: readonly InputFile[];
  /** Its row is an object. Its refinements are checked elsewhere. */
  readonly schema?: DeclaredSchema;
  readonly settings: FormatSettings;
  /** Runs the reader's `survey` on each item, on all threads. Results keep the items' order. */
  survey<Result>(items: readonly unknown[]): Promise<Result[]>;
  /** Lets the event loop run if that is due, and throws if the action was cancelled. */
  breathe(): Promise<void>;
}

/** Something that a reader worked out about a file or a column, and the option that overrides it. */
export interface Guess {
  readonly file?: string;
  readonly column?: string;
  readonly option: string;
  readonly value: string | number | boolean;
}

/** Files that are ready to scan. `shared` and `parts` are plain data, as they go to workers. */
export interface Opened<Shared, Part> {
  /** Rows are objects unless this says otherwise. */
  readonly form?: RowForm;
  readonly fields: readonly Field[];
  /** An estimate, except that 0 means certainly empty. */
  readonly rows: number;
  readonly shared: Shared;
  /** Pieces that can be read independently, in the order of their rows. */
  readonly parts: readonly Part[];
  /** Whether some file could not be cut, so that a part's rows may not fit in memory. */
  readonly hasLargeParts?: boolean;
  readonly guesses?: readonly Guess[];
}

/** What is known of one field in some rows, without reading them. */
export interface ColumnSummary {
  readonly mayHaveNulls: boolean;
  readonly mayHaveValues: boolean;
  readonly mayHaveNaN: boolean;
  /** Two rows of the field's type. No value but NaN is below the first or above the second. */
  readonly bounds?: Column;
}

/** Takes the summary of the field at each position, and is false only if no row is wanted. */
export type RowsTest = (summaryOf: (position: number) => ColumnSummary) => boolean;

/** The file that a part comes from, whose folders may give it more columns. */
export interface Origin {
  readonly path: string;
  /** The columns that the file itself has, if the format lists them. */
  readonly names?: readonly string[];
}

/** Long work, which yields now and then so that its thread can heed a cancellation. */
export type Steps<Result> = Generator<void, Result, void>;

export interface FormatReader<Spec = unknown, Shared = unknown, Part = unknown> {
  /** Whether `read` makes use of `mayMatch`. */
  readonly canSkip?: boolean;
  open(request: OpenRequest<Spec>): Promise<Opened<Shared, Part>>;
  /** The share of `open` that is worth spreading over threads. Plain data in and out. */
  survey?(item: unknown, context: ReadContext): Steps<unknown>;
  /**
   * Yields borrowed, non-empty batches of the fields at `positions`, which may be none. It may
   * leave out stretches of rows that `mayMatch` refuses.
   */
  read(
    shared: Shared,
    part: Part,
    positions: readonly number[],
    context: ReadContext,
    mayMatch?: RowsTest,
  ): Iterable<Batch>;
  /** Where a row of a part, counted from 0 with none skipped, lies in its file. For errors. */
  locate(shared: Shared, part: Part, row: number): DataPlace;
  originOf(shared: Shared, part: Part): Origin;
}

/** Encoded rows that can be placed anywhere between a file's header and its footer. */
export interface Fragment<Meta> {
  /** Borrowed until the encoder's next call. */
  readonly bytes: Uint8Array;
  /** Plain data that the footer needs. */
  readonly meta: Meta;
}

export interface FormatEncoder<Meta> {
  /** Takes a borrowed batch, and returns a fragment once enough has gathered. */
  add(batch: Batch): Fragment<Meta> | undefined;
  flush(): Fragment<Meta> | undefined;
}

export interface WriteRequest<Options> {
  readonly form: RowForm;
  readonly fields: readonly Field[];
  readonly options: Options;
  readonly settings: FormatSettings;
}

/** Any thread encodes fragments. The calling thread joins them into files, in order. */
export interface FormatWriter<Options = unknown, Meta = unknown> {
  /** What it takes from the query, if not columns. */
  demand?(options: Options): Demand;
  /** Throws an AnalysisError for columns that the format cannot hold. */
  check(request: WriteRequest<Options>): void;
  encoder(request: WriteRequest<Options>): FormatEncoder<Meta>;
  header(request: WriteRequest<Options>): Uint8Array;
  /** `offset` is where each fragment starts in the file. A sorted layout's footers record `id`. */
  footer(
    request: WriteRequest<Options>,
    fragments: readonly Readonly<{ offset: number; meta: Meta }>[],
    id?: string,
  ): Uint8Array;
}

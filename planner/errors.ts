/** The base of every error that sortframe raises. */
export class SortframeError extends Error {
  /** The name of its class. */
  override name: string = 'SortframeError';
  /** A stable identifier of the cause, such as `UNKNOWN_COLUMN`. */
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** The query or one of its arguments makes no sense, whatever the rows hold. */
export class AnalysisError extends SortframeError {
  override name: string = 'AnalysisError';
}

/** SQL text is malformed, or uses what is not supported. The message points at the place. */
export class ParseError extends SortframeError {
  override name: string = 'ParseError';
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1, in characters. */
  readonly column: number;

  constructor(code: string, message: string, place: Readonly<{ line: number; column: number }>) {
    super(code, message);
    this.line = place.line;
    this.column = place.column;
  }
}

/** Where bad data was found. Lines and rows count from 1. */
export interface DataPlace {
  /** The file that was being read. */
  readonly file?: string;
  /** The line of a text file, from 1. */
  readonly line?: number;
  /** The row, from 1, where there are no lines. */
  readonly row?: number;
  /** The name of the column. */
  readonly column?: string;
  /** The value at fault. */
  readonly value?: unknown;
}

/** A file, row or value is not what the query needs. */
export class DataError extends SortframeError implements DataPlace {
  override name: string = 'DataError';
  declare readonly file?: string;
  declare readonly line?: number;
  declare readonly row?: number;
  declare readonly column?: string;
  declare readonly value?: unknown;

  constructor(code: string, problem: string, place: DataPlace = {}, options?: { cause?: unknown }) {
    super(code, problem + describePlace(place), options);
    Object.assign(this, place);
  }
}

/** A user's function threw, or returned something unusable. What it threw is the `cause`. */
export class CallbackError extends SortframeError {
  override name: string = 'CallbackError';
  /** The key of the group being processed, for group functions. */
  readonly key: unknown;

  constructor(code: string, message: string, options: { key?: unknown; cause?: unknown } = {}) {
    super(code, message, 'cause' in options ? { cause: options.cause } : undefined);
    this.key = options.key;
  }
}

/** Memory, disk, a thread or a stated limit gave out. */
export class ResourceError extends SortframeError {
  override name: string = 'ResourceError';
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  if (typeof thrown !== 'object' || thrown === null) return String(thrown);
  return 'message' in thrown ? String(thrown.message) : Object.prototype.toString.call(thrown);
}

function describePlace({ file, line, row, column }: DataPlace): string {
  const parts: string[] = [];
  if (file !== undefined) parts.push(file);
  if (line !== undefined) parts.push(`line ${line}`);
  if (row !== undefined) parts.push(`row ${row}`);
  if (column !== undefined) parts.push(`column ${JSON.stringify(column)}`);
  return parts.length > 0 ? ` (${parts.join(', ')})` : '';
}

export { $, type Column, type OrderOptions } from './column/column.js';
export { Window, type WindowSpec } from './column/window.js';
export { portable } from './portable.js';
export { types } from './schema/types.js';
export { createSession, type Session } from './session.js';
export {
  AnalysisError,
  CallbackError,
  DataError,
  ParseError,
  ResourceError,
  SortframeError,
} from '../planner/errors.js';

export type { Profile } from '../exec/embedded/profile.js';
export type { ActionOptions, Progress } from '../exec/runtime/job.js';
export type { Row } from './column/typing.js';
export type { ColumnInfo, ShowOptions } from './dataset/actions.js';
export type { DataFrame, Dataset } from './dataset/dataset.js';
export type { KeyedGroups, Rows, SortedGroups } from './dataset/groups.js';
export type { UnionOptions } from './dataset/combining.js';
export type { RelationalGroups } from './dataset/relational-groups.js';
export type { JoinKind } from './dataset/shapes.js';
export type { GroupOptions, SampleOptions } from './dataset/steps.js';
export type { CsvReadOptions, ReadOptions, TextReadOptions } from './io/reader.js';
export type {
  ArrowWriteOptions,
  CsvWriteOptions,
  ParquetWriteOptions,
  TextWriteOptions,
  WriteOptions,
} from './io/writer.js';
export type { SessionOptions } from './session-options.js';
export type { SqlParameters, SqlValue } from './sql/text.js';

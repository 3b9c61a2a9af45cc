export { $, type Column, type OrderOptions } from './column/column.js';
export { Window, type WindowSpec } from './column/window.js';
export { portable } from './portable.js';
export { HashPartitioner, type Partitioner, type PartitionOptions } from './rdd/partitioner.js';
export { types } from './schema/types.js';
export { type Broadcast, createSession, type Session } from './session.js';
export {
  AnalysisError,
  CallbackError,
  DataError,
  ParseError,
  ResourceError,
  SortframeError,
} from '../planner/errors.js';

export type { ExplainOptions } from '../exec/embedded/engine.js';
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
export type { CsvReadOptions, JsonReadOptions, ReadOptions, TextReadOptions } from './io/reader.js';
export type {
  ArrowWriteOptions,
  CsvWriteOptions,
  ParquetWriteOptions,
  TextWriteOptions,
  WriteOptions,
} from './io/writer.js';
export type { CountEstimate } from './rdd/approximate.js';
export type { KeyedComparison, OrderedComparison, UnorderedComparison } from './rdd/comparisons.js';
export type { SortOptions } from './rdd/elements.js';
export type {
  SaveHadoopOptions,
  SaveSequenceOptions,
  SaveTextOptions,
  SequenceFileOptions,
  TextFileOptions,
} from './rdd/files.js';
export type { GridSums } from './rdd/grid.js';
export type { GroupSorted, MergeOptions, Rdd } from './rdd/rdd.js';
export type { Monoid, Scanned } from './rdd/scans.js';
export type { GroupSortOptions } from './rdd/value-order.js';
export type { SessionOptions, SparkOptions } from './session-options.js';
export type { SqlParameters, SqlValue } from './sql/text.js';

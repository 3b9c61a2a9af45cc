/** How a write spreads its rows over folders and buckets, and sorts them within each file. */
import { findColumn, quote } from '../../planner/analyzer/expressions/names.js';
import { holdsValues } from '../../planner/analyzer/stored.js';
import { AnalysisError } from '../../planner/errors.js';
import type { Attribute, SortKey } from '../../planner/expressions/expression.js';
import type { Direction, Syntax } from '../../planner/expressions/syntax.js';
import type { Query } from '../../planner/logical/query.js';
import { ascending, grouped } from '../../planner/physical/contracts.js';
import { type Requirement, withoutConstants } from '../../planner/physical/layout.js';
import { isNested, isOrderable, typeName } from '../../planner/types/data-type.js';
import type { LayoutColumn, LayoutSpec } from '../formats/folders/manifest.js';
import { encodingOf } from '../keys/stored-hash.js';
import type { FolderSplit } from '../runtime/encode.js';

export type SortColumn = Direction & Readonly<{ name: string }>;

/** No list is empty. */
export interface ArrangementOptions {
  readonly partitionBy?: readonly string[];
  readonly bucketBy?: readonly string[];
  readonly sortBy?: readonly SortColumn[];
  readonly buckets?: number;
}

export interface Arrangement {
  readonly partitionBy: readonly Attribute[];
  readonly bucketBy: readonly Attribute[];
  readonly sortBy: readonly SortKey[];
  /** Set if there are columns to bucket by. */
  readonly buckets?: number;
  /** The columns that the files hold. */
  readonly stored: readonly Attribute[];
}

/** Fixed, and not by size, so that any two layouts can be joined unless told otherwise. */
const DEFAULT_BUCKETS = 32;

/** Finds the faults that need no columns, before any of the query runs. */
export function checkArrangement(options: ArrangementOptions, isFolder: boolean): void {
  const { partitionBy = [], bucketBy = [], buckets } = options;
  const refuse = (message: string): never => {
    throw new AnalysisError('INVALID_ARGUMENT', message);
  };
  const keys = [...partitionBy, ...bucketBy];
  if (keys.length > 0 && !isFolder) {
    refuse('partitionBy and bucketBy write a folder, but a path with this extension is one file.');
  }
  if (buckets !== undefined && bucketBy.length === 0) refuse('buckets needs bucketBy.');
  const repeated = keys.find((name, i) => keys.indexOf(name) < i);
  if (repeated !== undefined) refuse(`partitionBy and bucketBy name ${quote(repeated)} twice.`);
  if (partitionBy.includes('')) refuse('partitionBy cannot take a column with no name.');
}

export function resolveArrangement(
  options: ArrangementOptions,
  columns: readonly Attribute[],
): Arrangement {
  const find = (
    name: string,
    option: string,
    accepts: (column: Attribute) => boolean,
  ): Attribute => {
    const column = findColumn(name, columns);
    if (accepts(column)) return column;
    const message = `${option} cannot take column ${quote(name)}, of type ${typeName(column.type)}.`;
    throw new AnalysisError('UNSUPPORTED_TYPE', message);
  };
  const isKey = ({ type }: Attribute): boolean => encodingOf(type) !== undefined;
  const isNameable = ({ type }: Attribute): boolean =>
    !isNested(type) && !holdsValues(type.kind) && type.kind !== 'binary';
  const isSortable = (column: Attribute): boolean =>
    options.bucketBy ? isKey(column) : isOrderable(column.type);

  const partitionBy =
    options.partitionBy?.map((name) => find(name, 'partitionBy', isNameable)) ?? [];
  const bucketBy = options.bucketBy?.map((name) => find(name, 'bucketBy', isKey)) ?? [];
  const order =
    options.sortBy?.map(({ name, ...direction }) => ({
      ...direction,
      column: find(name, 'sortBy', isSortable),
    })) ?? [];
  // As in Spark's `bucketBy('id').sortBy('id', 'time')`, the keys may be named again.
  const sortBy = withoutConstants(order, [...partitionBy, ...bucketBy]);
  const stored = columns.filter((column) => !partitionBy.includes(column));
  if (partitionBy.length > 0 && stored.length === 0) {
    throw new AnalysisError(
      'INVALID_ARGUMENT',
      'partitionBy must leave a column for the files to hold.',
    );
  }
  const buckets = options.bucketBy && (options.buckets ?? DEFAULT_BUCKETS);
  return { partitionBy, bucketBy, sortBy, buckets, stored };
}

/** Each file's rows must arrive together and in order, so that only one file is open at a time. */
export function requirementOf({
  partitionBy,
  bucketBy,
  sortBy,
  buckets,
}: Arrangement): Requirement | undefined {
  if (buckets === undefined)
    return partitionBy.length > 0 ? grouped(partitionBy, sortBy) : undefined;
  return {
    distribution: { kind: 'hashed', keys: bucketBy, count: buckets, hash: 'stored' },
    ordering: { groupedBy: [], sortedBy: [...ascending([...partitionBy, ...bucketBy]), ...sortBy] },
  };
}

/** With no folders or buckets to sort within, the rows are sorted as a whole, on all threads. */
export function sortedWhole(
  input: Query,
  { partitionBy, bucketBy, sortBy }: ArrangementOptions,
): Query {
  if (!sortBy || partitionBy || bucketBy) return input;
  const order = sortBy.map(({ name, ...direction }): Syntax => ({
    kind: 'order',
    operand: { kind: 'column', name },
    ...direction,
  }));
  return { kind: 'orderBy', input, order };
}

export function folderSplit(
  { partitionBy, stored }: Arrangement,
  columns: readonly Attribute[],
): FolderSplit | undefined {
  if (partitionBy.length === 0) return undefined;
  return {
    keys: partitionBy.map((key) => ({ name: key.name, position: columns.indexOf(key) })),
    stored: stored.map((column) => columns.indexOf(column)),
  };
}

export function layoutOf({ bucketBy, sortBy, buckets }: Arrangement): LayoutSpec | undefined {
  if (buckets === undefined) return undefined;
  const describe = ({ name, type }: Attribute): LayoutColumn => ({
    name,
    encoding: encodingOf(type)!,
  });
  return {
    buckets,
    bucketBy: bucketBy.map(describe),
    sortBy: sortBy.map(({ column, descending, nullsFirst }) => ({
      ...describe(column),
      descending,
      nullsFirst,
    })),
  };
}

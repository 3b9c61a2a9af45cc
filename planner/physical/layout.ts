/** How rows are spread over partitions and ordered within them: as provided, and as required. */
import {
  type Attribute,
  includesColumn,
  sameColumns,
  type SortKey,
} from '../expressions/expression.js';
import type { Partitioner } from '../logical/collections.js';

/**
 * A hash other than the shuffle's own. Sorted layouts on disk use `stored`. An `unknown` one keeps
 * equal keys together, but pairs up with no other input.
 */
export type OtherHash = 'stored' | 'unknown';

export type Partitioning = Readonly<{
  count: number;
  /** Whether the user chose the count. */
  requested: boolean;
  hash?: OtherHash;
  /** Set when the hash of these columns picks the partition. Empty means a single partition. */
  hashedBy?: readonly Attribute[];
  /** Set when an Rdd's partitioner picks the partition, from the JS value of this column. */
  routedBy?: Readonly<{ key: Attribute; partitioner: Partitioner }>;
}>;

/**
 * Rows that agree on `groupedBy` are adjacent, and each such group is sorted by `sortedBy`.
 * With no `groupedBy` the whole partition is sorted. Being grouped is weaker and cheaper than
 * being sorted by the same columns, since the groups may come in any order.
 */
export type Ordering = Readonly<{ groupedBy: readonly Attribute[]; sortedBy: readonly SortKey[] }>;

export type Layout = Readonly<{ partitioning: Partitioning; ordering: Ordering }>;

export type Distribution =
  | Readonly<{ kind: 'any' }>
  /** Rows with equal keys share a partition. */
  | Readonly<{ kind: 'clustered'; keys: readonly Attribute[]; count?: number }>
  /** Hashed by exactly these keys in this order, so that partitions of several inputs pair up. */
  | Readonly<{ kind: 'hashed'; keys: readonly Attribute[]; count?: number; hash?: 'stored' }>;

export type Requirement = Readonly<{ distribution: Distribution; ordering: Ordering }>;

export const UNORDERED: Ordering = { groupedBy: [], sortedBy: [] };

export function satisfiesDistribution(provided: Partitioning, required: Distribution): boolean {
  if (required.kind === 'any') return true;
  const { hashedBy, count } = provided;
  if (hashedBy === undefined || (required.count ?? count) !== count) return false;
  if (required.kind === 'hashed') {
    return count === 1 || (provided.hash === required.hash && sameColumns(hashedBy, required.keys));
  }
  return hashedBy.every((column) => includesColumn(required.keys, column));
}

export function satisfiesOrdering(provided: Ordering, required: Ordering): boolean {
  const { groupedBy } = required;
  const needed = withoutConstants(required.sortedBy, groupedBy);
  if (groupedBy.length === 0 && needed.length === 0) return true;
  if (!provided.groupedBy.every((column) => includesColumn(groupedBy, column))) return false;

  // The grouping columns that are still missing must lead the sort, in any order or direction.
  const offered = withoutConstants(provided.sortedBy, provided.groupedBy);
  const missing = new Set(groupedBy.map(({ id }) => id));
  for (const { id } of provided.groupedBy) missing.delete(id);
  const leading = offered.splice(0, missing.size);
  if (leading.filter(({ column }) => missing.has(column.id)).length < missing.size) return false;
  return needed.every((key, i) => i < offered.length && sameKey(key, offered[i]));
}

/** Drops the keys that cannot break a tie: constant columns, and repeats. */
export function withoutConstants(
  order: readonly SortKey[],
  constants: readonly Attribute[],
): SortKey[] {
  const seen = new Set(constants.map(({ id }) => id));
  return order.filter(({ column }) => !seen.has(column.id) && seen.add(column.id));
}

/** What is still known of a layout once columns are renamed or dropped. */
export function renameLayout(
  { partitioning, ordering }: Layout,
  rename: (column: Attribute) => Attribute | undefined,
): Layout {
  const renameAll = (columns: readonly Attribute[]): Attribute[] | undefined => {
    const renamed = columns.map(rename);
    return renamed.every((column) => column !== undefined) ? renamed : undefined;
  };
  const sortedBy: SortKey[] = [];
  for (const key of ordering.sortedBy) {
    const column = rename(key.column);
    if (column === undefined) break;
    sortedBy.push({ ...key, column });
  }
  const groupedBy = renameAll(ordering.groupedBy);
  const hashedBy = partitioning.hashedBy && renameAll(partitioning.hashedBy);
  const key = partitioning.routedBy && rename(partitioning.routedBy.key);
  const routedBy = key && { ...partitioning.routedBy!, key };
  return {
    partitioning: { ...partitioning, hashedBy, routedBy },
    ordering: groupedBy ? { groupedBy, sortedBy } : UNORDERED,
  };
}

function sameKey(a: SortKey, b: SortKey): boolean {
  return (
    a.column.id === b.column.id && a.descending === b.descending && a.nullsFirst === b.nullsFirst
  );
}

import type { RecordBatch, Table } from 'apache-arrow';

/** The batches of a table or record batch, from any copy of apache-arrow. */
export function batchesIn(value: unknown): readonly RecordBatch[] | undefined {
  const tag: unknown = (value as RecordBatch | undefined)?.[Symbol.toStringTag as never];
  if (tag === 'RecordBatch') return [value as RecordBatch];
  return tag === 'Table' ? (value as Table).batches : undefined;
}

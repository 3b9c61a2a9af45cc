import type { RecordBatch, Table } from 'apache-arrow';

/** The batches of a table or record batch. It goes by shape, to take any copy of apache-arrow. */
export function batchesIn(value: unknown): readonly RecordBatch[] | undefined {
  const candidate = value as Partial<Table> | null | undefined;
  if (typeof candidate?.getChildAt !== 'function' || !candidate.schema) return undefined;
  return candidate.batches ?? [value as RecordBatch];
}

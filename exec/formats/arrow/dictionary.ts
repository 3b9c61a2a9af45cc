import { HEAP } from '../../columns/allocator.js';
import type { Column } from '../../columns/column.js';
import { stacked } from '../../columns/concat.js';
import { nullColumn } from '../../columns/validity.js';
import type { ArrowArray } from './array.js';
import type { ArrowField } from './field.js';
import { importArray } from './import.js';
import { importWhole } from './slices.js';

/** The entries of a field's dictionary. `chunksOf` gives the arrays that hold them, in order. */
export function importDictionary(
  field: ArrowField,
  chunksOf: (entries: ArrowField) => readonly ArrowArray[],
): Column {
  const chunks = chunksOf({ ...field, dictionary: undefined }).filter(({ length }) => length > 0);
  if (chunks.length === 0) return nullColumn(field.type, 0, HEAP);
  const columns = importWhole('A dictionary', HEAP, (allocator) =>
    chunks.map((chunk) => importArray(chunk, 0, chunk.length, allocator)),
  );
  return stacked(columns, HEAP);
}

import { type DataType, type Field, field } from './data-type.js';

/** How a row's columns appear in JS: as properties, as an array, or as the one column's value. */
export type RowForm = 'object' | 'tuple' | 'scalar';

export type RowType = Readonly<{ form: RowForm; fields: readonly Field[]; closed?: boolean }>;

/** The columns of a dataset whose elements have the given type. */
export function rowTypeOf(type: DataType, nullable: boolean): RowType {
  if (type.kind !== 'struct' || nullable) {
    return { form: 'scalar', fields: [field('value', type, nullable)] };
  }
  return { form: type.tuple ? 'tuple' : 'object', fields: type.fields, closed: type.closed };
}

/** The type of one whole row as a value. */
export function elementOf({ form, fields, closed }: RowType): Field {
  if (form === 'scalar') return fields[0];
  return field('', { kind: 'struct', fields, tuple: form === 'tuple', closed }, false);
}

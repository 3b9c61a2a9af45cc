/** Names, types and constants as Spark SQL. The user's text reaches SQL only through these. */
import type { Attribute, SortKey } from '../../../planner/expressions/expression.js';
import {
  childFields,
  type DataType,
  type Field,
  field,
  typeName,
} from '../../../planner/types/data-type.js';
import type { Column } from '../../columns/column.js';
import { isNull } from '../../columns/validity.js';
import { readWide } from '../../columns/wide.js';
import { buildColumn } from '../../values/builder.js';
import { formatDecimal } from '../../values/decimal.js';
import { stringReader } from '../../values/strings.js';
import { wireType } from '../ipc.js';

/** The id makes a column's name unique. The rest is for whoever reads Spark's plan. */
export function nameOf({ id, name }: Attribute): string {
  return `${/^[a-z]\w{0,29}$/i.test(name) ? name : 'c'}_${id}`;
}

export function quoted(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

export function textSql(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `'${text.replace(/[^\w .,:-]/g, escape)}'`;
}

export function typeSql(type: DataType): string {
  const children = childFields(type).map(({ name, type: child }) =>
    type.kind === 'struct' ? `${quoted(name)}: ${typeSql(child)}` : typeSql(child),
  );
  if (type.kind === 'struct' || type.kind === 'map') return `${type.kind}<${children.join(', ')}>`;
  return type.kind === 'list' ? `array<${children[0]}>` : typeName(wireType(type));
}

export function schemaSql(fields: readonly Field[]): string {
  return fields.map(({ name, type }) => `${quoted(name)} ${typeSql(type)}`).join(', ');
}

export function castSql(sql: string, type: DataType): string {
  return `CAST(${sql} AS ${typeSql(type)})`;
}

/** One key of a sort, over any SQL. */
export type Ordered = Omit<SortKey, 'column'> & Readonly<{ sql: string }>;

export function orderOf(keys: readonly SortKey[]): Ordered[] {
  return keys.map(({ column, ...direction }) => ({ sql: nameOf(column), ...direction }));
}

export function ascendingBy(columns: readonly string[]): Ordered[] {
  return columns.map((sql) => ({ sql, descending: false, nullsFirst: true }));
}

/** The items of a list are given one by one. */
export function literalsSql(values: readonly unknown[], type: DataType): string[] {
  const column = buildColumn(field('', type), values);
  return values.map((_, row) => cellSql(column, row));
}

const SUFFIXES: Partial<Record<DataType['kind'], string>> = { int8: 'Y', int16: 'S', int32: '' };

/** From a column, in which every value has one form whatever JS value it was made of. */
function cellSql(column: Column, row: number): string {
  const { type, values, offsets, children } = column;
  if (isNull(column, row) || type.kind === 'null') return castSql('NULL', type);
  const wide = (width: number): number | bigint => readWide(values as Int32Array, row, width);
  const items = (): string[] =>
    Array.from({ length: offsets[row + 1] - offsets[row] }, (_, i) =>
      children.map((child) => cellSql(child, offsets[row] + i)).join(', '),
    );
  switch (type.kind) {
    case 'boolean':
      return String(values[row] !== 0);
    case 'int64':
      return `(${wide(2)}L)`;
    case 'float32':
    case 'float64':
      return castSql(`'${Object.is(values[row], -0) ? '-0' : values[row]}'`, type);
    case 'decimal':
      return castSql(`'${formatDecimal(wide(4), type.scale)}'`, type);
    case 'date':
      return `date_from_unix_date(${values[row]})`;
    case 'timestamp':
      return type.unit === 'us' ? `timestamp_micros(${wide(2)}L)` : `(${wide(2)}L)`;
    case 'string':
      return textSql(stringReader(column)(row));
    case 'binary':
    case 'serialized':
      return `X'${Buffer.from((values as Uint8Array).subarray(offsets[row], offsets[row + 1])).toString('hex')}'`;
    case 'list':
    case 'map':
      return castSql(`${type.kind === 'map' ? 'map' : 'array'}(${items().join(', ')})`, type);
    case 'struct':
      return castSql(`struct(${children.map((child) => cellSql(child, row)).join(', ')})`, type);
    default:
      return `(${values[row]}${SUFFIXES[type.kind]})`;
  }
}

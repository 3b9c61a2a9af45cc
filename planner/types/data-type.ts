/** `js` is the one JS type that the whole column has in rows. */
export type Int64Type = Readonly<{ kind: 'int64'; js: 'number' | 'bigint' }>;
/** `finite` comes from `z.number()`, and refuses NaN and infinities on the way in. */
export type FloatType = Readonly<{ kind: 'float32' | 'float64'; finite?: boolean }>;
/** `foreign` names a source's type that we cannot hold. The column keeps its place, but is never read. */
export type BinaryType = Readonly<{ kind: 'binary'; foreign?: string }>;
export type DecimalType = Readonly<{ kind: 'decimal'; precision: number; scale: number }>;
/** Microseconds span every JS `Date`; nanoseconds are used only when a source has them. */
export type TimestampType = Readonly<{ kind: 'timestamp'; unit: 'us' | 'ns' }>;
export type ListType = Readonly<{ kind: 'list'; element: Field }>;
export type MapType = Readonly<{ kind: 'map'; key: Field; value: Field }>;
/** A `tuple` is an array in JS. A `closed` struct refuses unknown properties on the way in. */
export type StructType = Readonly<{
  kind: 'struct';
  fields: readonly Field[];
  tuple?: boolean;
  closed?: boolean;
}>;

export type DataType =
  | Readonly<{ kind: 'null' | 'boolean' | 'int8' | 'int16' | 'int32' }>
  | Readonly<{ kind: 'string' | 'date' }>
  | BinaryType
  | Int64Type
  | FloatType
  | DecimalType
  | TimestampType
  | ListType
  | MapType
  | StructType
  /** Results of a function with no schema: JS values, still on the thread that made them. */
  | Readonly<{ kind: 'live' }>
  /** JS values that had to be stored, and that no column type holds exactly. */
  | Readonly<{ kind: 'serialized' }>
  /** An Rdd's keys, as bytes that are equal and ordered as the JS values are. */
  | Readonly<{ kind: 'canonical' }>;

export type Field = Readonly<{ name: string; type: DataType; nullable: boolean }>;

export const NULL: DataType = { kind: 'null' };
export const BOOLEAN: DataType = { kind: 'boolean' };
export const INT8: DataType = { kind: 'int8' };
export const INT16: DataType = { kind: 'int16' };
export const INT32: DataType = { kind: 'int32' };
export const INT64: Int64Type = { kind: 'int64', js: 'number' };
export const BIGINT: Int64Type = { kind: 'int64', js: 'bigint' };
export const FLOAT32: DataType = { kind: 'float32' };
export const FLOAT64: DataType = { kind: 'float64' };
export const STRING: DataType = { kind: 'string' };
export const BINARY: DataType = { kind: 'binary' };
export const DATE: DataType = { kind: 'date' };
export const TIMESTAMP: TimestampType = { kind: 'timestamp', unit: 'us' };
export const TIMESTAMP_NS: TimestampType = { kind: 'timestamp', unit: 'ns' };
export const LIVE: DataType = { kind: 'live' };
export const SERIALIZED: DataType = { kind: 'serialized' };
export const CANONICAL: DataType = { kind: 'canonical' };

export const MAX_PRECISION = 38;
/** Decimals of up to this many digits survive a trip through a double, so rows hold numbers. */
export const MAX_NUMBER_PRECISION = 15;

export function field(name: string, type: DataType, nullable: boolean = true): Field {
  return { name, type, nullable };
}

export function decimal(precision: number, scale: number): DecimalType {
  return { kind: 'decimal', precision, scale };
}

export function listOf(element: DataType, nullable: boolean = true): ListType {
  return { kind: 'list', element: field('element', element, nullable) };
}

export function mapOf(key: DataType, value: DataType, nullable: boolean = true): MapType {
  return { kind: 'map', key: field('key', key, false), value: field('value', value, nullable) };
}

export function structOf(fields: readonly Field[]): StructType {
  return { kind: 'struct', fields };
}

export function tupleOf(items: readonly Omit<Field, 'name'>[]): StructType {
  const fields = items.map((item, i) => field(`_${i + 1}`, item.type, item.nullable));
  return { kind: 'struct', fields, tuple: true };
}

export function foreignType(name: string): BinaryType {
  return { kind: 'binary', foreign: name };
}

/** The name of a type that we cannot hold, at any depth. */
export function foreignIn(type: DataType): string | undefined {
  if (type.kind === 'binary') return type.foreign;
  return childFields(type)
    .map((child) => foreignIn(child.type))
    .find((name) => name !== undefined);
}

export function isInteger(type: DataType): boolean {
  return type.kind.startsWith('int');
}

export function isFloat(type: DataType): type is FloatType {
  return type.kind === 'float32' || type.kind === 'float64';
}

export function isNumeric(type: DataType): boolean {
  return isInteger(type) || isFloat(type) || type.kind === 'decimal';
}

export function isTemporal(type: DataType): boolean {
  return type.kind === 'date' || type.kind === 'timestamp';
}

export function isNested(type: DataType): type is ListType | MapType | StructType {
  return type.kind === 'list' || type.kind === 'map' || type.kind === 'struct';
}

export function childFields(type: DataType): readonly Field[] {
  if (type.kind === 'list') return [type.element];
  if (type.kind === 'map') return [type.key, type.value];
  return type.kind === 'struct' ? type.fields : [];
}

export function withChildFields(type: DataType, children: readonly Field[]): DataType {
  if (type.kind === 'list') return { ...type, element: children[0] };
  if (type.kind === 'map') return { ...type, key: children[0], value: children[1] };
  return type.kind === 'struct' ? { ...type, fields: children } : type;
}

/** Maps have equality but no order, as in Spark. */
export function isOrderable(type: DataType): boolean {
  return type.kind !== 'map' && childFields(type).every((child) => isOrderable(child.type));
}

/** Whether values are stored alike and look alike in JS. Nullability and checks do not count. */
export function sameType(a: DataType, b: DataType): boolean {
  if (a === b) return true;
  if (a.kind === 'int64' && b.kind === 'int64') return a.js === b.js;
  if (a.kind === 'binary' && b.kind === 'binary') return a.foreign === b.foreign;
  if (a.kind === 'timestamp' && b.kind === 'timestamp') return a.unit === b.unit;
  if (a.kind === 'decimal' && b.kind === 'decimal') {
    return a.precision === b.precision && a.scale === b.scale;
  }
  if (a.kind === 'struct' && b.kind === 'struct' && !a.tuple !== !b.tuple) return false;
  const [left, right] = [childFields(a), childFields(b)];
  return (
    a.kind === b.kind &&
    left.length === right.length &&
    left.every((child, i) => child.name === right[i].name && sameType(child.type, right[i].type))
  );
}

const SPARK_NAMES: Partial<Record<DataType['kind'], string>> = {
  null: 'void',
  int8: 'tinyint',
  int16: 'smallint',
  int32: 'int',
  int64: 'bigint',
  float32: 'float',
  float64: 'double',
};

/** The type as Spark spells it. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case 'binary':
      return type.foreign === undefined ? 'binary' : `unsupported(${type.foreign})`;
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'list':
      return `array<${typeName(type.element.type)}>`;
    case 'map':
      return `map<${typeName(type.key.type)},${typeName(type.value.type)}>`;
    case 'struct':
      return `struct<${type.fields.map((f) => `${f.name}:${typeName(f.type)}`).join(',')}>`;
    default:
      return SPARK_NAMES[type.kind] ?? type.kind;
  }
}

/** A guess at the bytes one value takes, for sizing partitions. */
export function typicalBytes(type: DataType): number {
  switch (type.kind) {
    case 'null':
    case 'boolean':
    case 'int8':
      return 1;
    case 'int16':
    case 'int32':
    case 'float32':
    case 'date':
      return 4;
    case 'int64':
    case 'float64':
    case 'timestamp':
      return 8;
    case 'struct':
      return type.fields.reduce((sum, child) => sum + typicalBytes(child.type), 0);
    default:
      return 24;
  }
}

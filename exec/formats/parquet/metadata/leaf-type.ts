/** Chooses the column type for a leaf of the schema. */
import {
  BINARY,
  BOOLEAN,
  type DataType,
  DATE,
  decimal,
  FLOAT32,
  FLOAT64,
  foreignType,
  INT16,
  INT32,
  INT8,
  type Int64Type,
  MAX_PRECISION,
  NULL,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NS,
} from '../../../../planner/types/data-type.js';
import { Physical, Unit } from '../constants.js';
import { malformed } from '../fault.js';
import type { Element } from './footer.js';

/** How physical values become a column's. `same` needs no work. */
export type Conversion =
  | 'same'
  | 'null'
  | 'boolean'
  | 'signed'
  | 'unsigned'
  | 'bigEndian'
  | 'millis'
  | 'int96'
  | 'float16'
  | 'uuid';

export interface LeafType {
  readonly type: DataType;
  readonly conversion: Conversion;
}

const WIDTHS: Partial<Record<number, number>> = {
  // Booleans are unpacked by the decoder of levels and indices, so they arrive as words too.
  [Physical.BOOLEAN]: 4,
  [Physical.INT32]: 4,
  [Physical.INT64]: 8,
  [Physical.INT96]: 12,
  [Physical.FLOAT]: 4,
  [Physical.DOUBLE]: 8,
  [Physical.BYTE_ARRAY]: 0,
};

/** The bytes in a decoded value, or 0 if that varies. */
export function widthOf(physical: number, typeLength: number): number {
  if (physical === Physical.FIXED_LEN_BYTE_ARRAY && typeLength > 0) return typeLength;
  const width = WIDTHS[physical];
  if (width === undefined) throw malformed('a column has no valid type');
  return width;
}

function foreign(name: string): LeafType {
  return stored(foreignType(name));
}

/** `int64` is the type to give to 64-bit integers. */
export function leafTypeOf(element: Element, int64: Int64Type): LeafType {
  const { annotation } = element;
  if (annotation.kind === 'foreign') return foreign(annotation.name);
  if (annotation.kind === 'none') return plainType(element, int64);
  return annotatedType(element, int64) ?? foreign(`${annotation.kind} in an invalid form`);
}

function stored(type: DataType, conversion: Conversion = 'same'): LeafType {
  return { type, conversion };
}

function plainType({ physical }: Element, int64: Int64Type): LeafType {
  switch (physical) {
    case Physical.BOOLEAN:
      return stored(BOOLEAN, 'boolean');
    case Physical.INT32:
      return stored(INT32);
    case Physical.INT64:
      return stored(int64);
    case Physical.INT96:
      return stored(TIMESTAMP, 'int96');
    case Physical.FLOAT:
      return stored(FLOAT32);
    case Physical.DOUBLE:
      return stored(FLOAT64);
    default:
      return stored(BINARY);
  }
}

/** Undefined when the annotation does not go with the physical type. */
function annotatedType(element: Element, int64: Int64Type): LeafType | undefined {
  const { annotation, physical, typeLength } = element;
  const fixedBytes = physical === Physical.FIXED_LEN_BYTE_ARRAY ? typeLength : 0;
  const isBytes = fixedBytes > 0 || physical === Physical.BYTE_ARRAY;
  const isInteger = physical === Physical.INT32 || physical === Physical.INT64;
  switch (annotation.kind) {
    case 'null':
      return stored(NULL, 'null');
    case 'text':
      return isBytes ? stored(STRING) : undefined;
    case 'uuid':
      return fixedBytes === 16 ? stored(STRING, 'uuid') : undefined;
    case 'float16':
      return fixedBytes === 2 ? stored(FLOAT32, 'float16') : undefined;
    case 'date':
      return physical === Physical.INT32 ? stored(DATE) : undefined;
    case 'timestamp':
      return physical === Physical.INT64 ? timestampType(annotation.unit) : undefined;
    case 'integer':
      if (physical === Physical.INT32) return int32Type(annotation.bits, annotation.signed, int64);
      if (physical !== Physical.INT64) return undefined;
      return annotation.signed ? stored(int64) : stored(decimal(20, 0), 'unsigned');
    case 'decimal': {
      const { precision, scale } = annotation;
      if (precision < 1 || scale < 0 || scale > precision || !(isBytes || isInteger)) break;
      if (precision > MAX_PRECISION) return foreign(`DECIMAL(${precision},${scale})`);
      return stored(decimal(precision, scale), isBytes ? 'bigEndian' : 'signed');
    }
  }
  return undefined;
}

function timestampType(unit: number): LeafType | undefined {
  if (unit === Unit.MILLIS) return stored(TIMESTAMP, 'millis');
  if (unit === Unit.MICROS) return stored(TIMESTAMP);
  return unit === Unit.NANOS ? stored(TIMESTAMP_NS) : undefined;
}

function int32Type(bits: number, signed: boolean, int64: Int64Type): LeafType {
  const needed = signed ? bits : bits + 1;
  if (needed <= 8) return stored(INT8);
  if (needed <= 16) return stored(INT16);
  return signed || needed <= 32 ? stored(INT32) : stored(int64, 'unsigned');
}

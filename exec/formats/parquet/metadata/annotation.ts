/** What a schema element's bytes mean, whether it says so the old way or the new. */
import { Converted, Logical, Unit } from '../constants.js';
import type { Struct } from './thrift.js';

export type Annotation =
  | Readonly<{ kind: 'none' | 'list' | 'map' | 'text' | 'date' | 'null' | 'uuid' | 'float16' }>
  | Readonly<{ kind: 'integer'; bits: number; signed: boolean }>
  | Readonly<{ kind: 'decimal'; precision: number; scale: number }>
  | Readonly<{ kind: 'timestamp'; unit: number }>
  /** One that no column type holds. */
  | Readonly<{ kind: 'foreign'; name: string }>;

const TIME: Annotation = { kind: 'foreign', name: 'TIME' };

const BY_LOGICAL_TYPE: Partial<Record<number, Annotation>> = {
  [Logical.STRING]: { kind: 'text' },
  [Logical.ENUM]: { kind: 'text' },
  [Logical.JSON]: { kind: 'text' },
  [Logical.MAP]: { kind: 'map' },
  [Logical.LIST]: { kind: 'list' },
  [Logical.DATE]: { kind: 'date' },
  [Logical.NULL]: { kind: 'null' },
  [Logical.UUID]: { kind: 'uuid' },
  [Logical.FLOAT16]: { kind: 'float16' },
  [Logical.TIME]: TIME,
  [Logical.VARIANT]: { kind: 'foreign', name: 'VARIANT' },
};

const BY_CONVERTED_TYPE: Partial<Record<number, Annotation>> = {
  [Converted.UTF8]: { kind: 'text' },
  [Converted.ENUM]: { kind: 'text' },
  [Converted.JSON]: { kind: 'text' },
  [Converted.MAP]: { kind: 'map' },
  [Converted.MAP_KEY_VALUE]: { kind: 'map' },
  [Converted.LIST]: { kind: 'list' },
  [Converted.DATE]: { kind: 'date' },
  [Converted.TIMESTAMP_MILLIS]: { kind: 'timestamp', unit: Unit.MILLIS },
  [Converted.TIMESTAMP_MICROS]: { kind: 'timestamp', unit: Unit.MICROS },
  [Converted.UINT_8]: { kind: 'integer', bits: 8, signed: false },
  [Converted.UINT_16]: { kind: 'integer', bits: 16, signed: false },
  [Converted.UINT_32]: { kind: 'integer', bits: 32, signed: false },
  [Converted.UINT_64]: { kind: 'integer', bits: 64, signed: false },
  [Converted.INT_8]: { kind: 'integer', bits: 8, signed: true },
  [Converted.INT_16]: { kind: 'integer', bits: 16, signed: true },
  [Converted.TIME_MILLIS]: TIME,
  [Converted.TIME_MICROS]: TIME,
  [Converted.INTERVAL]: { kind: 'foreign', name: 'INTERVAL' },
};

/** An annotation that we do not know is ignored, as the format asks. */
export function annotationOf(element: Struct): Annotation {
  const logical = element.has(10) ? fromLogicalType(element.struct(10)) : undefined;
  return logical ?? fromConvertedType(element) ?? { kind: 'none' };
}

function fromLogicalType(union: Struct): Annotation | undefined {
  const member = union.member();
  switch (member) {
    case Logical.DECIMAL: {
      const details = union.struct(member);
      return { kind: 'decimal', scale: details.int(1), precision: details.int(2) };
    }
    case Logical.INTEGER: {
      const details = union.struct(member);
      return { kind: 'integer', bits: details.int(1), signed: details.flag(2) };
    }
    case Logical.TIMESTAMP:
      return { kind: 'timestamp', unit: union.struct(member).struct(2).member() };
    default:
      return BY_LOGICAL_TYPE[member];
  }
}

function fromConvertedType(element: Struct): Annotation | undefined {
  const converted = element.int(6, -1);
  if (converted !== Converted.DECIMAL) return BY_CONVERTED_TYPE[converted];
  return { kind: 'decimal', scale: element.int(7, 0), precision: element.int(8) };
}

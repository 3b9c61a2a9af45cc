/** Arrow's fields as plain data, from a file or from apache-arrow, and the column type of each. */
import * as types from '../../../planner/types/data-type.js';
import { type DataType, type Field, foreignType } from '../../../planner/types/data-type.js';
import { invalid } from './array.js';
import { DateUnit, FloatPrecision, Id, TimeUnit } from './type-ids.js';

/** A type's id, and those of the format's parameters that it has. */
export interface ArrowType {
  readonly id: number;
  readonly bitWidth?: number;
  readonly isSigned?: boolean;
  readonly precision?: number;
  readonly scale?: number;
  readonly unit?: number;
  /** The bytes or elements in each value of a fixed size. */
  readonly size?: number;
  readonly isDense?: boolean;
}

export interface ArrowField extends Field {
  /** With a dictionary, this and `children` describe its entries. */
  readonly arrow: ArrowType;
  readonly children: readonly ArrowField[];
  readonly dictionary?: Readonly<{ id: number; index: ArrowType }>;
}

/** What Arrow cannot say of how a column looks in JS. */
export type JsForm = Readonly<{ bigint?: boolean; tuple?: boolean }>;

const REFUSED: Partial<Record<number, string>> = {
  [Id.time]: 'Time',
  [Id.duration]: 'Duration',
  [Id.interval]: 'Interval',
  [Id.union]: 'Union',
};

export function arrowField(described: Omit<ArrowField, 'type'>, form: JsForm): ArrowField {
  const { arrow, children, dictionary } = described;
  if (dictionary && types.foreignIn(integerType(dictionary.index, form))) {
    throw invalid('a dictionary has no valid type of index');
  }
  const type = nestedType(arrow, children, form) ?? scalarType(arrow, form);
  // The entries of a dictionary, or of runs, may be null whatever the field says.
  const isIndirect = dictionary !== undefined || arrow.id === Id.runEndEncoded;
  const nullable = described.nullable || isIndirect || arrow.id === Id.null;
  return { ...described, type, nullable };
}

function nestedType(
  { id }: ArrowType,
  children: readonly ArrowField[],
  form: JsForm,
): DataType | undefined {
  switch (id) {
    case Id.list:
    case Id.largeList:
    case Id.fixedSizeList:
    case Id.listView:
    case Id.largeListView: {
      const [element] = exactly(1, children);
      return types.listOf(element.type, element.nullable);
    }
    case Id.map: {
      const [entries] = exactly(1, children);
      const isStruct = entries.arrow.id === Id.struct && entries.dictionary === undefined;
      const [key, value] = exactly(2, isStruct ? entries.children : []);
      return types.mapOf(key.type, value.type, value.nullable);
    }
    case Id.struct: {
      const fields = children.map(({ name, type, nullable }) => types.field(name, type, nullable));
      return form.tuple ? types.tupleOf(fields) : types.structOf(fields);
    }
    case Id.runEndEncoded: {
      const [ends, values] = exactly(2, children);
      if (!types.isInteger(ends.type) || ends.arrow.id !== Id.int || ends.dictionary) {
        throw invalid('the ends of runs are not integers');
      }
      return values.type;
    }
    default:
      return undefined;
  }
}

function exactly(count: number, children: readonly ArrowField[]): readonly ArrowField[] {
  if (children.length !== count) throw invalid('a nested type has the wrong children');
  return children;
}

function scalarType(arrow: ArrowType, form: JsForm): DataType {
  const { id, unit } = arrow;
  switch (id) {
    case Id.null:
      return types.NULL;
    case Id.bool:
      return types.BOOLEAN;
    case Id.int:
      return integerType(arrow, form);
    case Id.float:
      requireKnown(arrow.precision, FloatPrecision);
      return arrow.precision === FloatPrecision.double ? types.FLOAT64 : types.FLOAT32;
    case Id.decimal:
      return decimalType(arrow);
    case Id.date:
      requireKnown(unit, DateUnit);
      return types.DATE;
    case Id.timestamp:
      requireKnown(unit, TimeUnit);
      return unit === TimeUnit.nanosecond ? types.TIMESTAMP_NS : types.TIMESTAMP;
    case Id.binary:
    case Id.largeBinary:
    case Id.binaryView:
    case Id.fixedSizeBinary:
      return types.BINARY;
    case Id.utf8:
    case Id.largeUtf8:
    case Id.utf8View:
      return types.STRING;
    default:
      return foreignType(REFUSED[id] ?? `type ${id}`);
  }
}

function requireKnown(value: number | undefined, choices: Record<string, number>): void {
  if (!Object.values(choices).includes(value ?? -1)) throw invalid('a type has an unknown unit');
}

/** An unsigned integer takes the next wider type. */
function integerType({ bitWidth, isSigned }: ArrowType, { bigint }: JsForm): DataType {
  const int64 = bigint ? types.BIGINT : types.INT64;
  const widths = [types.INT8, types.INT16, types.INT32, int64, types.decimal(20, 0)];
  const rank = [8, 16, 32, 64].indexOf(bitWidth ?? 0);
  if (rank < 0) return foreignType(`${isSigned ? 'Int' : 'UInt'}${bitWidth}`);
  return widths[isSigned ? rank : rank + 1];
}

function decimalType({ precision = 0, scale = 0, bitWidth = 0 }: ArrowType): DataType {
  const fits = precision >= 1 && precision <= types.MAX_PRECISION;
  return fits && scale >= 0 && scale <= precision && [32, 64, 128, 256].includes(bitWidth)
    ? types.decimal(precision, scale)
    : foreignType(`Decimal${bitWidth}(${precision},${scale})`);
}

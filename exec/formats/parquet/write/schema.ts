/** The Parquet schema for our fields, in the standard forms and with both kinds of annotation. */
import {
  BIGINT,
  childFields,
  type DataType,
  type Field,
  isNested,
  sameType,
} from '../../../../planner/types/data-type.js';
import { Converted, Logical, Physical, Repetition, Unit } from '../constants.js';
import { signedIntType, struct, type Struct } from './thrift.js';

const MAX_INT32_DIGITS = 9;
const MAX_INT64_DIGITS = 18;
const DECIMAL_BYTES = 16;

export interface Leaf {
  readonly path: readonly string[];
  readonly type: DataType;
  readonly physical: number;
  /** The highest levels that its slots can have. */
  readonly repeated: number;
  readonly defined: number;
}

export interface Schema {
  /** Depth first, from the root. */
  readonly elements: Struct[];
  readonly leaves: Leaf[];
  /** The paths, as JSON, of what looks different in JS than Parquet can say. */
  readonly jsForms: string[];
}

type Place = Pick<Leaf, 'path' | 'repeated' | 'defined'>;

export function isOptional({ nullable, type }: Field): boolean {
  return nullable || type.kind === 'null';
}

export function schemaOf(fields: readonly Field[]): Schema {
  const root = struct({ 4: 'schema', 5: fields.length });
  const schema: Schema = { elements: [root], leaves: [], jsForms: [] };
  for (const field of fields) addField(schema, field, { path: [], repeated: 0, defined: 0 });
  return schema;
}

function addField(schema: Schema, field: Field, parent: Place): void {
  const { name, type } = field;
  const optional = isOptional(field);
  const path = [...parent.path, name];
  const place = { path, repeated: parent.repeated, defined: parent.defined + Number(optional) };
  const common = { 3: optional ? Repetition.OPTIONAL : Repetition.REQUIRED, 4: name };
  if (sameType(type, BIGINT) || (type.kind === 'struct' && type.tuple)) {
    schema.jsForms.push(JSON.stringify(path));
  }

  if (type.kind === 'struct') {
    schema.elements.push(struct({ ...common, 5: type.fields.length }));
    for (const child of type.fields) addField(schema, child, place);
  } else if (isNested(type)) {
    schema.elements.push(struct({ ...common, 5: 1, ...annotationsOf(type) }));
    addEntries(schema, type, place);
  } else {
    const physical = physicalOf(type);
    const length = physical === Physical.FIXED_LEN_BYTE_ARRAY ? DECIMAL_BYTES : undefined;
    schema.elements.push(struct({ ...common, 1: physical, 2: length, ...annotationsOf(type) }));
    schema.leaves.push({ ...place, type, physical });
  }
}

/** Adds the repeated group inside a list or a map. */
function addEntries(schema: Schema, type: DataType, { path, repeated, defined }: Place): void {
  const [group, ...names] =
    type.kind === 'list' ? ['list', 'element'] : ['key_value', 'key', 'value'];
  schema.elements.push(struct({ 3: Repetition.REPEATED, 4: group, 5: names.length }));
  const inside = { path: [...path, group], repeated: repeated + 1, defined: defined + 1 };
  childFields(type).forEach((child, i) => addField(schema, { ...child, name: names[i] }, inside));
}

function physicalOf(type: DataType): number {
  switch (type.kind) {
    case 'boolean':
      return Physical.BOOLEAN;
    case 'int64':
    case 'timestamp':
      return Physical.INT64;
    case 'float32':
      return Physical.FLOAT;
    case 'float64':
      return Physical.DOUBLE;
    case 'string':
    case 'binary':
      return Physical.BYTE_ARRAY;
    case 'decimal':
      if (type.precision <= MAX_INT32_DIGITS) return Physical.INT32;
      return type.precision <= MAX_INT64_DIGITS ? Physical.INT64 : Physical.FIXED_LEN_BYTE_ARRAY;
    default:
      return Physical.INT32;
  }
}

function annotated(
  converted: number | undefined,
  logical: number,
  details: object = struct(),
): Record<number, unknown> {
  return { 6: converted, 10: struct({ [logical]: details }) };
}

function annotationsOf(type: DataType): Record<number, unknown> {
  switch (type.kind) {
    case 'null':
      return annotated(undefined, Logical.NULL);
    case 'int8':
      return annotated(Converted.INT_8, Logical.INTEGER, signedIntType(8));
    case 'int16':
      return annotated(Converted.INT_16, Logical.INTEGER, signedIntType(16));
    case 'string':
      return annotated(Converted.UTF8, Logical.STRING);
    case 'date':
      return annotated(Converted.DATE, Logical.DATE);
    case 'list':
      return annotated(Converted.LIST, Logical.LIST);
    case 'map':
      return annotated(Converted.MAP, Logical.MAP);
    case 'decimal': {
      const details = struct({ 1: type.scale, 2: type.precision });
      const legacy = { 7: type.scale, 8: type.precision };
      return { ...legacy, ...annotated(Converted.DECIMAL, Logical.DECIMAL, details) };
    }
    case 'timestamp': {
      const inMicros = type.unit === 'us';
      const unit = struct({ [inMicros ? Unit.MICROS : Unit.NANOS]: struct() });
      // Our timestamps are instants, which Parquet calls adjusted to UTC.
      const details = struct({ 1: true, 2: unit });
      const converted = inMicros ? Converted.TIMESTAMP_MICROS : undefined;
      return annotated(converted, Logical.TIMESTAMP, details);
    }
    default:
      return {};
  }
}

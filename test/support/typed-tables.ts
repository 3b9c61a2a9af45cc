/** Random tables of every column type, nested at random. */
import fc from 'fast-check';
import { formatDecimal } from '../../exec/values/decimal.js';
import * as T from '../../planner/types/data-type.js';
import type { Row } from './columnar.js';

const scalarTypes = fc.constantFrom<T.DataType>(
  ...[T.BOOLEAN, T.INT8, T.INT16, T.INT32, T.INT64, T.BIGINT, T.FLOAT32, T.FLOAT64],
  ...[T.STRING, T.BINARY, T.DATE, T.TIMESTAMP],
  ...[T.decimal(9, 2), T.decimal(15, 0), T.decimal(18, 3), T.decimal(38, 10)],
);

function fieldsOf(types: fc.Arbitrary<T.DataType>): fc.Arbitrary<T.Field[]> {
  return fc
    .array(fc.tuple(types, fc.boolean()), { minLength: 1, maxLength: 3 })
    .map((items) => items.map(([type, nullable], i) => T.field(`c.${i}`, type, nullable)));
}

function types(depth: number): fc.Arbitrary<T.DataType> {
  if (depth === 0) return scalarTypes;
  const inner = types(depth - 1);
  const keys = fc.constantFrom(T.STRING, T.INT32);
  return fc.oneof(
    { arbitrary: scalarTypes, weight: 3 },
    fc.tuple(inner, fc.boolean()).map((args) => T.listOf(...args)),
    fc.tuple(keys, inner, fc.boolean()).map((args) => T.mapOf(...args)),
    fieldsOf(inner).map(T.structOf),
    fieldsOf(inner).map(T.tupleOf),
  );
}

function valuesFor({ type, nullable }: T.Field): fc.Arbitrary<unknown> {
  return nullable ? fc.option(presentValues(type), { freq: 3 }) : presentValues(type);
}

function rowsFor(fields: readonly T.Field[]): fc.Arbitrary<Row> {
  const model = Object.fromEntries(fields.map((field) => [field.name, valuesFor(field)]));
  return fc.record(model, { noNullPrototype: true });
}

function presentValues(type: T.DataType): fc.Arbitrary<unknown> {
  switch (type.kind) {
    case 'boolean':
      return fc.boolean();
    case 'int64':
      if (type.js === 'number') return fc.maxSafeInteger();
      return fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
    case 'float32':
      return fc.float();
    case 'float64':
      return fc.double();
    case 'string':
      // DuckDB's client drops a leading byte-order mark.
      return fc.string({ unit: 'binary', maxLength: 30 }).filter((s) => !s.startsWith('\ufeff'));
    case 'binary':
      return fc.uint8Array({ maxLength: 80 });
    case 'date':
      return fc.integer({ min: -1e6, max: 1e6 }).map((days) => new Date(days * 86_400_000));
    case 'timestamp':
      return fc.date({ noInvalidDate: true });
    case 'decimal': {
      const limit = 10n ** BigInt(type.precision) - 1n;
      const texts = fc.bigInt(-limit, limit).map((value) => formatDecimal(value, type.scale));
      return type.precision > T.MAX_NUMBER_PRECISION ? texts : texts.map(Number);
    }
    case 'list':
      return fc.array(valuesFor(type.element), { maxLength: 4 });
    case 'map':
      return fc
        .array(fc.tuple(valuesFor(type.key), valuesFor(type.value)), { maxLength: 3 })
        .map((entries) => new Map(entries));
    case 'struct':
      return type.tuple ? fc.tuple(...type.fields.map(valuesFor)) : rowsFor(type.fields);
    default: {
      const limit = 2 ** (Number(type.kind.slice('int'.length)) - 1);
      return fc.integer({ min: -limit, max: limit - 1 });
    }
  }
}

export const typedTables = fieldsOf(types(3)).chain((fields) =>
  fc.record({
    fields: fc.constant(fields),
    rows: fc.array(rowsFor(fields), { maxLength: 40, size: 'max' }),
  }),
);

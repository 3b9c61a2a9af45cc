/** Random tables of every column type, with the values that most often go wrong. */
import fc from 'fast-check';
import { z } from 'zod';
import { types } from '../../dist/src/index.js';

export const SEED = Number(process.env.SORTFRAME_TEST_SEED ?? 20240101);

/** Multiplies the number of random cases, for a longer search than `npm test` has time for. */
export const SCALE = Number(process.env.SORTFRAME_TEST_SCALE ?? 1);

/** Only such a search has the time for every mode of a session, and for jobs at full size. */
export const IS_THOROUGH = SCALE > 1;

export function check(property, numRuns: number) {
  return fc.assert(property, {
    seed: SEED,
    numRuns: numRuns * SCALE,
  });
}

const doubles = fc.oneof(
  fc.double(),
  fc.constantFrom(0, -0, NaN, Infinity, -Infinity, 1, 1 + 2 ** -52, -1, -1 - 2 ** -52, 5e-324),
);
const strings = fc
  .tuple(
    fc.constantFrom('', '', 'a long prefix that many values share/'),
    fc.string({
      unit: fc.constantFrom('a', 'b', '\0', 'é', '\uFF61', '\u{1F600}', '\uFEFF'),
      maxLength: 7,
    }),
  )
  .map((parts) => parts.join(''));
const wideDecimal = (unscaled: bigint) => {
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(5, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -4)}.${digits.slice(-4)}`;
};

const LEAVES = [
  { name: 'boolean', schema: z.boolean(), values: fc.boolean() },
  { name: 'int32', schema: z.int32(), values: fc.integer() },
  { name: 'int64', schema: z.int(), values: fc.maxSafeInteger() },
  {
    name: 'bigint',
    schema: z.bigint(),
    values: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  },
  {
    name: 'float',
    schema: z.float32(),
    values: fc.float({ noNaN: true, noDefaultInfinity: true }),
  },
  { name: 'double', schema: types.double(), values: doubles },
  { name: 'string', schema: z.string(), values: strings },
  { name: 'binary', schema: types.binary(), values: fc.uint8Array({ maxLength: 5 }) },
  { name: 'timestamp', schema: z.date(), values: fc.date({ noInvalidDate: true }) },
  {
    name: 'date',
    schema: types.date(),
    values: fc.integer({ min: -100_000, max: 100_000 }).map((days) => new Date(days * 86_400_000)),
  },
  {
    name: 'decimal',
    schema: types.decimal(12, 2),
    values: fc.integer().map((cents) => cents / 100),
  },
];
const WIDE_DECIMAL = {
  name: 'wide decimal',
  schema: types.decimal(38, 4),
  values: fc.bigInt({ min: 1n - 10n ** 38n, max: 10n ** 38n - 1n }).map(wideDecimal),
  isDecimal: true,
};

const nullable = (type) => ({
  ...type,
  name: `${type.name}?`,
  schema: type.schema.nullable(),
  values: fc.option(type.values, { freq: 4 }),
});
const orNullable = (types) => fc.oneof(types, types.map(nullable));

function nested(inner) {
  const pair = fc.tuple(inner, inner);
  return fc.oneof(
    inner.map((item) => ({
      name: `list<${item.name}>`,
      schema: z.array(item.schema),
      values: fc.array(item.values, { maxLength: 3 }),
    })),
    pair.map(([a, b]) => ({
      name: `struct<${a.name},${b.name}>`,
      schema: z.object({ a: a.schema, b: b.schema }),
      values: fc.tuple(a.values, b.values).map(([x, y]) => ({ a: x, b: y })),
    })),
    pair.map(([a, b]) => ({
      name: `tuple<${a.name},${b.name}>`,
      schema: z.tuple([a.schema, b.schema]),
      values: fc.tuple(a.values, b.values),
    })),
  );
}

const leaves = orNullable(fc.constantFrom(...LEAVES));
const shallow = fc.oneof(leaves, orNullable(nested(leaves)));
const maps = shallow.map((item) => ({
  name: `map<${item.name}>`,
  schema: z.map(z.string(), item.schema),
  values: fc
    .array(fc.tuple(fc.constantFrom('x', 'y'), item.values), { maxLength: 2 })
    .map((entries) => new Map(entries)),
}));

export const flatTypes = orNullable(fc.constantFrom(...LEAVES, WIDE_DECIMAL));
export const orderableTypes = fc.oneof(
  { weight: 6, arbitrary: leaves },
  { weight: 1, arbitrary: orNullable(fc.constant(WIDE_DECIMAL)) },
  { weight: 2, arbitrary: orNullable(nested(shallow)) },
);
export const allTypes = fc.oneof({ weight: 8, arbitrary: orderableTypes }, orNullable(maps));

/** Draws from a few values, one of them often, so that there are ties and skew. */
function columnValues(type, length: number) {
  return fc
    .tuple(
      fc.array(type.values, { minLength: 1, maxLength: 40, size: 'max' }),
      fc.constantFrom(1, 2, 8),
    )
    .chain(([pool, skew]) =>
      fc
        .array(fc.noBias(fc.nat(999)), { minLength: length, maxLength: length })
        .map((draws) => draws.map((draw) => pool[Math.floor((draw / 1000) ** skew * pool.length)])),
    );
}

/** Rows with the given columns, and `n`, which counts them. */
export function tableOf(
  columns: Record<string, { name: string; schema: z.ZodType }>,
  maxRows = 150,
) {
  const entries = Object.entries(columns);
  const schema = z.object({
    n: z.int32(),
    ...Object.fromEntries(entries.map(([name, type]) => [name, type.schema])),
  });
  return fc
    .noBias(fc.nat(maxRows))
    .chain((length) =>
      fc.tuple(...entries.map(([, type]) => columnValues(type, length))).map((values) =>
        Array.from({ length }, (_, n) => ({
          n,
          ...Object.fromEntries(entries.map(([name], i) => [name, values[i][n]])),
        })),
      ),
    )
    .map((rows) => ({
      rows,
      schema,
      [fc.toStringMethod]: () =>
        fc.stringify({ types: entries.map(([name, type]) => `${name}: ${type.name}`), rows }),
    }));
}

export function named(prefix: string, types) {
  return Object.fromEntries(types.map((type, i) => [`${prefix}${i}`, type]));
}

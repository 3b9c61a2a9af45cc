/** Random collections, and the plain arrays that stand for them. */
import { inspect } from 'node:util';
import fc from 'fast-check';
import { portable } from '../../dist/src/index.js';
import { check as checkProperty } from './tables.js';

export function check(arbitraries, predicate) {
  return checkProperty(fc.asyncProperty(...arbitraries, predicate), 3);
}

const number = fc.constantFrom(0, 1, 2, -1.5, 2 ** 40, Infinity, NaN);
const text = fc.constantFrom('', 'a', 'b', 'ab', 'é', '\uffff', '😀');

/** Kinds of key that have an order which `compare` knows. */
export const ORDERED_KEYS = [
  number,
  text,
  fc.option(text, { freq: 3 }),
  fc.tuple(fc.option(fc.nat(1)), text),
  fc.array(fc.nat(1), { maxLength: 3 }),
  fc.nat(3).map((day) => new Date(day * 86_400_000)),
  fc.constantFrom(-(2n ** 70n), -1n, 0n, 5n, 2n ** 70n),
];
const OTHER_KEYS = [
  fc.constantFrom(null, undefined, 1, '1', 1n, true, [1], '\ud800'),
  fc.constantFrom({ a: 1, b: 2 }, { b: 2, a: 1 }, { a: 2, b: 2 }),
  fc.constantFrom(new Set([1, 2]), new Set([2, 1]), new Map([[1, 2]]), Uint8Array.of(0, 1)),
];
export const KEYS = [...ORDERED_KEYS, ...OTHER_KEYS];

export const VALUES = [
  fc.nat(9),
  text,
  fc.record({ n: fc.nat(3), tags: fc.array(text, { maxLength: 2 }) }, { noNullPrototype: true }),
  fc.constantFrom(null, undefined, 1, 'x', new Set([1]), [1, 'x']),
];

/** Partitions, and one of three ways to make an Rdd of them: columns, live values or a union. */
export function partitionsOf(element) {
  const partition = fc.oneof(fc.constant([]), fc.array(element, { minLength: 1, maxLength: 1 }), {
    weight: 3,
    arbitrary: fc.array(element, { maxLength: 24, size: 'max' }),
  });
  return fc.record({
    parts: fc.array(partition, { minLength: 1, maxLength: 5, size: 'max' }),
    form: fc.constantFrom('stored', 'live', 'union'),
    isPortable: fc.boolean(),
  });
}

/** `count` collections of pairs. Their keys are mostly of one kind. */
export function pairsOf(keys, values, count = 1) {
  return fc.tuple(fc.constantFrom(...keys), fc.constantFrom(...values)).chain(([key, value]) => {
    const side = partitionsOf(fc.tuple(key, value));
    const stranger = partitionsOf(fc.tuple(fc.oneof(key, keys[0]), value));
    return fc.tuple(side, ...Array(count - 1).fill(fc.oneof(side, side, stranger)));
  });
}

export function build(session, { parts, form, isPortable }) {
  const fn = (given, ...args) =>
    isPortable ? portable(given, ...args) : (...usual) => given(...usual, ...args);
  const items = parts.flat();
  if (form === 'union') {
    const rdd = parts.map((part) => session.parallelize(part, 1)).reduce((a, b) => a.union(b));
    return { rdd, fn, parts, items };
  }
  const live = session.parallelize(parts, parts.length).flatMap(fn((part) => part));
  return { rdd: form === 'live' ? live : live.cache(), fn, parts, items };
}

/** Text that is the same for equal values. */
export function id(value) {
  return inspect(value, { sorted: true, depth: null, maxArrayLength: null, breakLength: Infinity });
}

export function bag(values) {
  return [...values].map(id).sort();
}

/** Each key with its values in order. */
export function groups(pairs) {
  const byId = new Map();
  for (const [key, value] of pairs) {
    if (!byId.has(id(key))) byId.set(id(key), [key, []]);
    byId.get(id(key))[1].push(value);
  }
  return [...byId.values()];
}

export function valuesAt(pairs, key) {
  return pairs.filter(([other]) => id(other) === id(key)).map(([, value]) => value);
}

/** Null first, NaN last, text by code point, and arrays item by item. */
export function compare(a, b) {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  if (typeof a === 'string') return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (!Array.isArray(a)) {
    if (Number.isNaN(a) || Number.isNaN(b)) return Number.isNaN(a) - Number.isNaN(b);
    return a < b ? -1 : Number(a > b);
  }
  const orders = a.slice(0, b.length).map((item, i) => compare(item, b[i]));
  return orders.find((order) => order !== 0) ?? a.length - b.length;
}

/** Each key of either side with its joined values, the left as the outer loop unless swapped. */
export function joined(lefts, rights, keepsLeft, keepsRight, isSwapped = false) {
  return groups([...lefts, ...rights]).flatMap(([key]) => {
    let [ls, rs] = [valuesAt(lefts, key), valuesAt(rights, key)];
    if (ls.length === 0 && keepsRight) ls = [undefined];
    else if (rs.length === 0 && keepsLeft) rs = [undefined];
    return isSwapped
      ? rs.flatMap((r) => ls.map((l) => [key, [l, r]]))
      : ls.flatMap((l) => rs.map((r) => [key, [l, r]]));
  });
}

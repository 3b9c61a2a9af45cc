/** Order, equality and lookup of JS values by what they hold, as their canonical bytes have it. */
import { ByteBuffer } from '../columns/byte-buffer.js';
import { writeCanonical } from './canonical.js';
import { mapsWithin } from './serialize.js';

const [first, second] = [new ByteBuffer(), new ByteBuffer()];

/** The bytes are good until the buffer is used again. */
export function canonicalBytes(value: unknown, buffer: ByteBuffer = first): Uint8Array {
  buffer.length = 0;
  writeCanonical(value, buffer);
  return buffer.view();
}

export function compareValues(a: unknown, b: unknown): number {
  if (a === b) return 0;
  if (typeof a === 'number' && typeof b === 'number' && (a < b || a > b)) return a < b ? -1 : 1;
  return Buffer.compare(canonicalBytes(a, first), canonicalBytes(b, second));
}

export function sameValue(a: unknown, b: unknown): boolean {
  return typeof a === 'string' ? a === b : compareValues(a, b) === 0;
}

function isPrimitive(value: unknown): boolean {
  return typeof value === 'object' ? value === null : typeof value !== 'function';
}

function canonicalText(value: unknown): string {
  const { buffer, length } = canonicalBytes(value);
  return Buffer.from(buffer, 0, length).toString('latin1');
}

/** Gives equal values one identity, so that a plain `Map` can hold them as keys. */
export class Interner {
  private readonly objects = new Map<string, unknown>();

  /** The first value seen that equals this one. */
  intern(value: unknown): unknown {
    if (isPrimitive(value)) return value;
    const text = canonicalText(value);
    const known = this.objects.get(text);
    if (known === undefined) this.objects.set(text, value);
    return known ?? value;
  }

  /** As `intern`, but remembers nothing. */
  find(value: unknown): unknown {
    return isPrimitive(value) ? value : (this.objects.get(canonicalText(value)) ?? value);
  }
}

/** A real `Map`, so that it prints and compares as one. Of equal keys, the last entry wins. */
export function valueMap<K, V>(entries: Iterable<readonly [K, V]>): ReadonlyMap<K, V> {
  const keys = new Interner();
  const map = new Map<K, V>();
  for (const [key, value] of entries) map.set(keys.intern(key) as K, value);
  return findingBy(keys, map);
}

const valueMaps = new WeakSet<object>();

/** The maps within a value that look keys up by value. A clone of one would not. */
export function valueMapsIn(value: unknown): ReadonlyMap<unknown, unknown>[] {
  return mapsWithin(value).filter((map) => valueMaps.has(map));
}

/** A clone in which `maps`, which lie within the value, look keys up by value. */
export function cloneWithMaps<T>(value: T, maps: readonly ReadonlyMap<unknown, unknown>[]): T {
  const [copy, copiedMaps] = structuredClone([value, maps] as const);
  for (const map of copiedMaps) {
    const keys = new Interner();
    for (const key of map.keys()) keys.intern(key);
    findingBy(keys, map);
  }
  return copy;
}

function findingBy<K, V>(keys: Interner, map: ReadonlyMap<K, V>): ReadonlyMap<K, V> {
  valueMaps.add(map);
  return Object.defineProperties(map, {
    get: { value: (key: K) => Map.prototype.get.call(map, keys.find(key)) },
    has: { value: (key: K) => Map.prototype.has.call(map, keys.find(key)) },
  });
}

/** Copies of JS values, for those that a function may go on to change. */
import { findClassInstance, isMatch } from './serialize.js';

/** Deeper than this, a value may hold itself. */
const MAX_DEPTH = 16;

/** Copies one level. A function may yield one object again and again, changing it in between. */
export function snapshot(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return { ...value };
  return prototype === Array.prototype && !isMatch(value) ? (value as unknown[]).slice() : value;
}

/** Copies all levels, many times faster than `structuredClone`. Class instances are shared. */
export function deepCopy(value: unknown, depth: number = 0): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const copy = depth < MAX_DEPTH ? toChange(value) : value;
  if (copy === value) return findClassInstance(value) ? value : structuredClone(value);
  if (Array.isArray(copy)) return copy.map((item) => deepCopy(item, depth + 1));
  const fields = copy as Record<string, unknown>;
  for (const name of Object.keys(fields)) {
    if (typeof fields[name] === 'object') fields[name] = deepCopy(fields[name], depth + 1);
  }
  return copy;
}

/** In an object made by spreading, V8 boxes every double that is later stored. */
function toChange(value: object): unknown {
  const isPlain = Object.getPrototypeOf(value) === Object.prototype;
  return isPlain && !Object.hasOwn(value, '__proto__') ? Object.assign({}, value) : snapshot(value);
}

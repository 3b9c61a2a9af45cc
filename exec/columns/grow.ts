import type { Allocator } from './allocator.js';
import type { Values, ValuesConstructor } from './column.js';

/** The array, or a copy of it with room for `length` elements. New elements are `initial`. */
export function withRoom<V extends Values>(
  array: V,
  length: number,
  allocator: Allocator,
  initial: number = 0,
): V {
  if (length <= array.length) return array;
  const kind = array.constructor as ValuesConstructor<V>;
  const larger = allocator.array(kind, Math.max(length, array.length * 2));
  larger.set(array);
  larger.fill(initial, array.length);
  return larger;
}

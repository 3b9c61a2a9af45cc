import { expect, test, vi } from 'vitest';
import { HEAP } from '../../dist/exec/columns/allocator.js';
import { hashKeys } from '../../dist/exec/keys/hash.js';
import { ascendingAt, keyOf } from '../../dist/exec/keys/normalize.js';
import { KeyTable } from '../../dist/exec/keys/table.js';
import { buildColumn } from '../../dist/exec/values/builder.js';
import { field, FLOAT64, INT32, STRING } from '../../dist/planner/types/data-type.js';

function keyFor(type, values) {
  return keyOf(
    { length: values.length, columns: [buildColumn(field('k', type), values)] },
    ascendingAt([0]),
    HEAP,
  );
}

/** Two unequal values with one hash. A few hundred thousand values are enough to hold some. */
function collision(type, values) {
  const seen = new Map();
  for (const [i, hash] of hashKeys(keyFor(type, values), values.length, HEAP).entries()) {
    if (seen.has(hash) && seen.get(hash) !== values[i]) return [seen.get(hash), values[i]];
    seen.set(hash, values[i]);
  }
  return expect.unreachable('no two values collide');
}

const many = (make) => Array.from({ length: 400_000 }, (_, i) => make(i));

test.each([
  ['doubles', FLOAT64, () => many((i) => Math.sqrt(i))],
  ['strings', STRING, () => many((i) => `key ${Math.sqrt(i)}`)],
  ['short strings', STRING, () => many((i) => Math.sqrt(i).toString(36).slice(0, 11))],
  [
    'strings that differ only in the middle',
    STRING,
    () => many((i) => `a prefix ${Math.sqrt(i).toFixed(9)} end.`),
  ],
  ['a null and an integer', INT32, () => [null, 0x85ebca6b | 0]],
])('keys that collide stay apart: %s', (_, type, values) => {
  const [a, b] = collision(type, values());
  const table = new KeyTable(HEAP, 0);
  const insert = (...keys) => [...table.insert(keyFor(type, keys), keys.length, HEAP).ids];
  const find = (...keys) => [...table.find(keyFor(type, keys), keys.length, HEAP)];
  expect(insert(a)).toEqual([0]);
  expect(find(b)).toEqual([-1]);
  expect(insert(b, b)).toEqual([1, 1]);
  expect([insert(a, b), find(b, a)]).toEqual([
    [0, 1],
    [1, 0],
  ]);
});

test('a flood of keys that were made to collide takes few comparisons', () => {
  const keyOfRows = (firsts) => {
    // The second word undoes what the first did to the hash.
    const seconds = [...hashKeys(keyFor(INT32, firsts), firsts.length, HEAP)];
    return [...keyFor(INT32, firsts), ...keyFor(INT32, seconds)];
  };
  const all = Array.from({ length: 50_000 }, (_, i) => i);
  expect(new Set(hashKeys(keyOfRows(all), all.length, HEAP)).size).toBe(1);
  const table = new KeyTable(HEAP, 0);
  const slowPath = vi.spyOn(table, 'slotOf');
  const first = [...table.insert(keyOfRows(all.slice(0, 100)), 100, HEAP).ids];
  const { ids, fresh } = table.insert(keyOfRows(all), all.length, HEAP);
  expect([[...ids.subarray(0, 100)], new Set(ids).size]).toEqual([first, all.length]);
  expect([...fresh].every((row, i) => ids[row] === 100 + i)).toBe(true);
  expect(table.find(keyOfRows(all), all.length, HEAP)).toEqual(ids);
  expect(slowPath.mock.calls.length).toBeLessThan(all.length / 10);
});

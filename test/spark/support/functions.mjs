/** A module with imports of its own, for `portable.from`. */
import { basename } from 'node:path';
import { distance } from 'fastest-levenshtein';

export function* distances(key, rows, word) {
  for (const { s } of rows) yield { key, distance: distance(basename(`/a/${s}`), word) };
}

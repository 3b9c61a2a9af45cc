/** One step of the sort over many rows, by as many word parts of the key as fit in 32 bits. */
import type { KeyPart } from '../keys/key.js';
import type { Kernels } from '../wasm/kernels.js';
import { setApartDominant } from './dominant.js';
import type { Pending } from './pending.js';
import { loadWords } from './words.js';

const PACKED_BITS = 32;

/** `rows` are those of the current stretch. Each part takes only the bits that its range needs. */
export function packedStep(rows: Int32Array, pending: Pending, wasm: Kernels): void {
  const { length } = rows;
  const { parts, start } = pending;
  const words = new Int32Array(wasm.memory.buffer, wasm.SORT_WORDS.value, length);
  const sorted = new Int32Array(wasm.memory.buffer, wasm.SORT_ROWS.value, length);
  let [part, free] = [pending.part, PACKED_BITS];
  for (; part < parts.length && parts[part].kind !== 'bytes' && free > 0; part++) {
    copyWords(parts[part], rows, words);
    const needed = wasm.packWords(length, free);
    // Bits that tell only a few rows apart would be missed by all the rest.
    const dominant = needed > 0 && free === PACKED_BITS && setApartDominant(rows, words, sorted);
    if (dominant) return pending.addAround(dominant, part);
    free -= needed;
    if (free < 0) break;
  }
  if (free === PACKED_BITS) return pending.addFrom(start, pending.end, part);

  sorted.set(rows);
  wasm.sortPacked(length);
  rows.set(sorted);
  const ties = part < parts.length ? wasm.findTies(length) : 0;
  for (let i = 0; i < ties; i++)
    pending.addFrom(start + words[2 * i], start + words[2 * i + 1], part);
}

/** The sort is stable, so a stretch that has all the rows has them in their first order. */
function copyWords(part: KeyPart, rows: Int32Array, to: Int32Array): void {
  if (rows.length === part.words.length) to.set(part.words);
  else loadWords(part, 0, rows, 0, rows.length, to);
}

/**
 * Gives each distinct key a dense id. A batch is first matched by hash alone and then checked one
 * part at a time, so that the loops stay simple. Only a true collision takes the slow path.
 */
import { eachLoop } from '../codegen.js';
import type { Allocator } from '../columns/allocator.js';
import { withRoom } from '../columns/grow.js';
import { hashKeys, SKETCH_WORDS, SKETCHED_BYTES } from './hash.js';
import { compareKeys, type Key, type KeyPart, wordPart } from './key.js';
import {
  appendBytes,
  appendSketches,
  appendWords,
  findUnequalBytes,
  findUnequalSketches,
  findUnequalWords,
} from './table-keys.js';

const NONE = new Int32Array(0);
/** A partition's keys share their high bits, so those are mixed again to choose a slot. */
const SPREADER = 0x2c1b3c6d;
const ROOMY_SLOTS = 2 ** 16;
/** In a table that is half full, chance alone never puts a key this far from its home. */
const CROWD = 256;

export class KeyTable {
  size: number = 0;
  /** Two words for each slot: a hash, and its id plus one. */
  private slots: Int32Array = NONE;
  private shift: number = 32;
  private readonly stored: KeyPart[] = [];
  /** For the parts that are bytes: the sketches of the current batch, and of the stored keys. */
  private readonly sketches: Int32Array[] = [];
  private readonly storedSketches: Int32Array[] = [];

  /** `seed` differs from a shuffle's, since the keys of one partition share bits of that hash. */
  constructor(
    private readonly allocator: Allocator,
    private seed: number = SPREADER,
  ) {}

  /** Returns each row's id, and the rows that brought the new ids, in the order of those ids. */
  insert(key: Key, length: number, work: Allocator): { ids: Int32Array; fresh: Int32Array } {
    const [ids, fresh] = [work.array(Int32Array, length), work.array(Int32Array, length)];
    const before = this.size;
    for (;;) {
      this.reserve(this.size + 1);
      const hashes = hashKeys(key, length, work, this.sketches, this.seed);
      findByHash(0, length, hashes, this.slots, this.shift, ids);
      if (this.claimByHash(hashes, ids, fresh)) {
        this.store(key, fresh.subarray(0, this.size - before), before);
        if (this.claimCollided(key, hashes, ids, fresh, before)) break;
      }
      this.reseed(before, work);
    }
    return { ids, fresh: fresh.subarray(0, this.size - before) };
  }

  /** Returns each row's id, or -1. */
  find(key: Key, length: number, work: Allocator): Int32Array {
    const ids = work.array(Int32Array, length);
    if (this.size === 0) return ids.fill(-1);
    const hashes = hashKeys(key, length, work, this.sketches, this.seed);
    findByHash(0, length, hashes, this.slots, this.shift, ids);
    for (const row of this.mismatches(key, ids)) {
      ids[row] = this.slots[this.slotOf(key, row, hashes[row]) + 1] - 1;
    }
    return ids;
  }

  /** This and the next return false if they meet a crowd. */
  private claimByHash(hashes: Int32Array, ids: Int32Array, fresh: Int32Array): boolean {
    const before = this.size;
    for (let row = ids.indexOf(-1); row >= 0 && row < ids.length; row++) {
      if (ids[row] >= 0) continue;
      this.reserve(this.size + 1);
      const { slots, shift } = this;
      const slot = probe(slots, shift, hashes[row]);
      if (slots[slot + 1] === 0) {
        if (this.isCrowded(slot, hashes[row])) return false;
        fresh[this.size - before] = row;
        slots[slot] = hashes[row];
        slots[slot + 1] = ++this.size;
      }
      ids[row] = slots[slot + 1] - 1;
    }
    return true;
  }

  private claimCollided(
    key: Key,
    hashes: Int32Array,
    ids: Int32Array,
    fresh: Int32Array,
    before: number,
  ): boolean {
    for (const row of this.mismatches(key, ids)) {
      this.reserve(this.size + 1);
      const slot = this.slotOf(key, row, hashes[row]);
      if (this.slots[slot + 1] === 0) {
        if (this.isCrowded(slot, hashes[row])) return false;
        fresh[this.size - before] = row;
        this.store(key, Int32Array.of(row), this.size);
        this.slots[slot] = hashes[row];
        this.slots[slot + 1] = ++this.size;
      }
      ids[row] = this.slots[slot + 1] - 1;
    }
    return true;
  }

  private isCrowded(slot: number, hash: number): boolean {
    return ((slot - home(hash, this.shift)) & (this.slots.length - 1)) > 2 * CROWD;
  }

  /** Keys that were made to collide would take quadratic time. Keeps only the first `size`. */
  private reseed(size: number, work: Allocator): void {
    this.seed = (Math.random() * 2 ** 32) | 0;
    this.size = size;
    const hashes = hashKeys(this.stored, size, work, [], this.seed);
    const entries = work.array(Int32Array, size * 2);
    for (let id = 0; id < size; id++) entries.set([hashes[id], id + 1], id * 2);
    rehash(entries, this.slots.fill(0), this.shift);
  }

  /** The slot that holds this very key, or the empty one where it belongs. */
  private slotOf(key: Key, row: number, hash: number): number {
    const { slots, stored } = this;
    for (let slot = home(hash, this.shift); ; slot = (slot + 2) & (slots.length - 1)) {
      const id = slots[slot + 1] - 1;
      if (id < 0 || (slots[slot] === hash && compareKeys(key, row, stored, id) === 0)) return slot;
    }
  }

  private mismatches(key: Key, ids: Int32Array): Set<number> {
    const found = new Set<number>();
    // One word is hashed without loss, so then equal hashes are equal keys.
    const kinds = key.map(({ kind }) => kind).join();
    if (kinds === 'present,words' && this.stored[0].kind === 'present') return found;
    for (const [i, part] of key.entries()) {
      const stored = this.stored[i];
      if (part.kind === 'bytes') {
        const longest = findUnequalSketches(
          0,
          ids.length,
          0,
          this.sketches[i],
          this.storedSketches[i],
          ids,
          found,
        );
        if (longest > SKETCHED_BYTES) findUnequalBytes(part, stored, ids, found);
      } else if (part.kind !== 'present' || stored.kind !== 'present') {
        findUnequalWords(0, ids.length, part.words, stored.words, ids, found);
      }
    }
    return found;
  }

  private store(key: Key, rows: Int32Array, firstId: number): void {
    const { stored, allocator } = this;
    for (const [i, part] of key.entries()) {
      if (part.kind === 'bytes') {
        const room = withRoom(
          this.storedSketches[i] ?? NONE,
          (firstId + rows.length) * SKETCH_WORDS,
          allocator,
        );
        appendSketches(
          0,
          rows.length,
          this.sketches[i],
          rows,
          (this.storedSketches[i] = room),
          firstId,
        );
      }
      const before = stored[i] ?? wordPart(part.kind, NONE);
      stored[i] = (part.kind === 'bytes' ? appendBytes : appendWords)(
        before,
        part,
        rows,
        firstId,
        allocator,
      );
    }
  }

  /** Keeps the table at most half full, and a small one far emptier, so that few probes miss. */
  reserve(keys: number): void {
    if (keys * 4 <= this.slots.length) return;
    const old = this.slots;
    this.shift = Math.clz32(Math.max(keys * 2, Math.min(keys * 16, ROOMY_SLOTS)) - 1);
    this.slots = this.allocator.array(Int32Array, 2 * 2 ** (32 - this.shift)).fill(0);
    rehash(old, this.slots, this.shift);
  }
}

function home(hash: number, shift: number): number {
  return (Math.imul(hash ^ (hash >>> 16), SPREADER) >>> shift) << 1;
}

/** The first slot with this hash, or the empty one where it belongs. */
function probe(slots: Int32Array, shift: number, hash: number): number {
  let slot = home(hash, shift);
  while (slots[slot] !== hash && slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
  return slot;
}

const findByHash = eachLoop(
  (row, hashes: Int32Array, slots: Int32Array, shift: number, ids: Int32Array) => {
    ids[row] = slots[probe(slots, shift, hashes[row]) + 1] - 1;
  },
);

function rehash(from: Int32Array, to: Int32Array, shift: number): void {
  for (let old = 0; old < from.length; old += 2) {
    if (from[old + 1] === 0) continue;
    let slot = home(from[old], shift);
    while (to[slot + 1] !== 0) slot = (slot + 2) & (to.length - 1);
    to[slot] = from[old];
    to[slot + 1] = from[old + 1];
  }
}

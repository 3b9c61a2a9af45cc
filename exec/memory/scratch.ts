import { aligned, type Arena, Region } from '../columns/allocator.js';
import type { Values, ValuesConstructor } from '../columns/column.js';

export interface Slab {
  readonly memory: Uint8Array;
  release(): void;
}

/** Growing by more than this at a time would waste more than it saves. */
const MAX_GROWTH = 1024 * 1024;

/** An operator's working memory. It grows to what one round of work needs, and is then reused. */
export class Scratch implements Arena {
  /** The bytes handed out since the last reset. */
  used: number = 0;
  private slabs: Slab[] = [];
  private region: Region | undefined;
  private usedBefore: number = 0;

  constructor(private readonly takeSlab: (bytes: number) => Slab) {}

  array<V extends Values>(kind: ValuesConstructor<V>, length: number): V {
    const bytes = aligned(length * kind.BYTES_PER_ELEMENT);
    if (!this.region?.fits(bytes)) {
      const expected = Math.min(Math.max(this.usedBefore - this.used, this.used / 4), MAX_GROWTH);
      const slab = this.takeSlab(Math.max(bytes, expected));
      this.slabs.push(slab);
      this.region = new Region(slab.memory);
    }
    this.used += bytes;
    return this.region.array(kind, length);
  }

  reset(): void {
    if (this.slabs.length > 1) return this.release();
    this.endRound();
    if (this.region) this.region.used = 0;
  }

  /** Gives the memory back. The scratch may still be used afterwards. */
  release(): void {
    for (const slab of this.slabs) slab.release();
    this.slabs = [];
    this.region = undefined;
    this.endRound();
  }

  private endRound(): void {
    this.usedBefore = this.used;
    this.used = 0;
  }
}

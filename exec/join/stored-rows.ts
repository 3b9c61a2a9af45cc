import { sequence } from '../columns/indices.js';
import { rowsThatFit } from '../columns/slice.js';
import { isNull } from '../columns/validity.js';
import type { KeyColumn } from '../keys/normalize.js';
import type { Block } from '../memory/block.js';
import type { Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';
import { type Build, HashedRows, type Held, type Pairs, type Probe } from './held.js';

/** The build rows of one key, too many for memory. Every probe row has that key too. */
export class StoredRows implements Held {
  private readonly matched: Uint8Array[];

  constructor(
    private readonly blocks: readonly Block[],
    private readonly keys: readonly KeyColumn[],
    private readonly scratch: Scratch,
    private readonly memory: Memory,
  ) {
    this.matched = blocks.map(({ rows }) => new Uint8Array(rows));
  }

  pairs(probe: Probe): Iterable<Pairs> {
    if (probe.strict.some((column) => isNull(column, 0))) return [];
    return probe.wants === 'all' ? this.allPairs(probe) : this.untilMatched(probe);
  }

  *builds(): Iterable<Build> {
    for (const [i, block] of this.blocks.entries()) {
      this.scratch.reset();
      yield { batch: this.memory.read(block, 0, this.scratch), matched: this.matched[i] };
    }
  }

  /** Reading the blocks for each probe row costs no more than its pairs, and keeps their order. */
  private *allPairs({ batch }: Probe): Iterable<Pairs> {
    const { scratch } = this;
    const most = rowsThatFit(batch.columns, this.memory.settings);
    for (let row = 0; row < batch.length; row++) {
      for (const build of this.builds()) {
        for (let first = 0; first < build.batch.length; first += most) {
          const count = Math.min(most, build.batch.length - first);
          const probeRows = scratch.array(Int32Array, count).fill(row);
          yield { build, probeRows, buildRows: sequence(count, scratch, first), isLast: false };
        }
      }
    }
  }

  /** Order does not matter here, so one reading serves the whole probe batch. */
  private *untilMatched(probe: Probe): Iterable<Pairs> {
    const { keys, scratch, memory } = this;
    for (const { batch } of this.builds()) {
      yield* new HashedRows(batch, keys, scratch, memory.settings).pairs(probe, scratch);
      if (!probe.matched.includes(0)) return;
    }
  }
}

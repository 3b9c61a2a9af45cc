/** The rows that a window may still need. They are stored, so a frame of any size can spill. */
import { type Batch, whole } from '../columns/column.js';
import type { Feed } from '../groups/feed.js';
import { gallop } from '../keys/key.js';
import { type Block, blockBytes } from '../memory/block.js';
import type { Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';

/** One batch, and the rows of the partition that it holds. */
export type Page = Readonly<{ block: Block; first: number; end: number }>;

export class Tape {
  private readonly pages: Page[] = [];
  private readonly scratches: Scratch[] = [];
  private rows: number = 0;
  private bytes: number = 0;

  constructor(
    private readonly feed: Feed,
    readonly memory: Memory,
  ) {}

  /** Reads ahead as far as it must. Returns nothing past the end of the partition. */
  pageAt(row: number): Page | undefined {
    while (row >= this.rows) if (!this.extend()) return undefined;
    const { pages } = this;
    return pages[gallop(0, pages.length, (i) => pages[i].end > row)];
  }

  /** Memory that lasts as long as the tape. */
  scratch(): Scratch {
    return this.scratches[this.scratches.push(this.memory.scratch()) - 1];
  }

  dropBefore(row: number): void {
    while (this.pages.length > 0 && this.pages[0].end <= row) {
      const { block } = this.pages.shift()!;
      this.bytes -= blockBytes(block);
      this.memory.free(block);
    }
  }

  close(): void {
    this.dropBefore(Infinity);
    for (const scratch of this.scratches) scratch.release();
  }

  private extend(): boolean {
    const batch = this.feed.pull();
    if (!batch) return false;
    // The usual few pages are working memory, which stored rows cannot crowd out.
    const purpose = this.bytes < this.memory.settings.chunkBytes / 2 ? 'working' : 'storage';
    const block = this.memory.write([[whole(batch)]], undefined, purpose);
    this.pages.push({ block, first: this.rows, end: (this.rows += batch.length) });
    this.bytes += blockBytes(block);
    return true;
  }
}

/** Keeps one page at hand. Its batch, and whatever is put in its scratch, last until it moves. */
export class TapeReader {
  readonly scratch: Scratch;
  batch: Batch = { length: 0, columns: [] };
  first: number = 0;
  end: number = 0;

  constructor(private readonly tape: Tape) {
    this.scratch = tape.scratch();
  }

  holds(row: number): boolean {
    return row >= this.first && row < this.end;
  }

  /** Returns false past the end of the partition. */
  seek(row: number): boolean {
    if (this.holds(row)) return true;
    const page = this.tape.pageAt(row);
    if (!page) return false;
    this.scratch.reset();
    this.batch = this.tape.memory.read(page.block, 0, this.scratch);
    this.first = page.first;
    this.end = page.end;
    return true;
  }
}

/**
 * The one memory pool, which is also the budget. Fresh memory is many times slower than used
 * memory, and a shared buffer is freed only when every thread has collected it, so the pool keeps
 * its segments and lends out their pages. It takes no lock: a thread may be stopped at any point.
 */
import { randomUUID } from 'node:crypto';
import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { Settings } from '../settings.js';

/** Stored rows are refused early, so that there is always room to work on them. */
export type Purpose = 'working' | 'storage';

/** Consecutive pages. Plain data, valid on every thread. */
export type Extent = Readonly<{ segment: number; page: number; pages: number; tag: number }>;

/** What another thread needs to join a pool. */
export type PoolHandle = Readonly<{ channel: string; counters: SharedArrayBuffer }>;
export type Segments = readonly (SharedArrayBuffer | undefined)[];

const PAGES_PER_SEGMENT = 2048;
const MAX_SEGMENT_BYTES = 32 * 1024 * 1024;
/**
 * A segment begins with one word for each page: the tag of its owner, or 0 when it is free. The next
 * word is the fewest pages that it has refused since any were freed, which spares searching it.
 */
const REFUSED = PAGES_PER_SEGMENT;
const TABLE_WORDS = PAGES_PER_SEGMENT + 16;
const TABLE_BYTES = TABLE_WORDS * Int32Array.BYTES_PER_ELEMENT;
const [SEGMENTS_MADE, PAGES_USED, PAGES_STORED] = [0, 1, 2];

const forgotten = new FinalizationRegistry<BroadcastChannel>((channel) => channel.close());

export class Pool {
  private readonly counters: Int32Array;
  private readonly tables: (Int32Array | undefined)[] = [];
  /** Carries new segments to the other threads, which collect them without their event loops. */
  private readonly channel: BroadcastChannel;
  private readonly maxSegments: number;
  private readonly pageBytes: number;
  private readonly maxStoredPages: number;

  static newHandle(): PoolHandle {
    return { channel: `sortframe-${randomUUID()}`, counters: new SharedArrayBuffer(12) };
  }

  constructor(
    readonly handle: PoolHandle,
    { memoryLimit, storageLimit }: Settings,
  ) {
    this.counters = new Int32Array(handle.counters);
    this.maxSegments = Math.ceil(memoryLimit / MAX_SEGMENT_BYTES);
    this.pageBytes = Math.floor(memoryLimit / this.maxSegments / PAGES_PER_SEGMENT / 8) * 8;
    this.maxStoredPages = storageLimit / this.pageBytes;
    this.channel = new BroadcastChannel(handle.channel).unref();
    const pool = new WeakRef(this);
    this.channel.onmessage = (event) => pool.deref()?.adopt((event as MessageEvent).data);
    forgotten.register(this, this.channel);
  }

  get usedBytes(): number {
    return Atomics.load(this.counters, PAGES_USED) * this.pageBytes;
  }

  /** Returns nothing when the budget has no room. `owner` is a positive integer. */
  allocate(bytes: number, owner: number, purpose: Purpose): Extent | undefined {
    const pages = Math.max(1, Math.ceil(bytes / this.pageBytes));
    const stored = purpose === 'storage' ? 1 : 0;
    if (pages > PAGES_PER_SEGMENT) return undefined;
    if (stored && Atomics.load(this.counters, PAGES_STORED) + pages > this.maxStoredPages) {
      return undefined;
    }
    const tag = owner * 2 + stored;
    for (let segment = 0; segment < this.maxSegments; segment++) {
      const table = this.tableOf(segment) ?? this.makeSegment(segment);
      const page = table ? claimPages(table, pages, tag) : -1;
      if (page < 0) continue;
      this.count(tag, pages);
      return { segment, page, pages, tag };
    }
    return undefined;
  }

  view({ segment, page, pages }: Extent): Uint8Array {
    const { buffer } = this.tableOf(segment)!;
    return new Uint8Array(buffer, TABLE_BYTES + page * this.pageBytes, pages * this.pageBytes);
  }

  /** Does nothing if all the owner's pages have been freed since. */
  free({ segment, page, pages, tag }: Extent): void {
    const table = this.tableOf(segment);
    if (table) this.count(tag, -releasePages(table, page, page + pages, tag));
  }

  freeAll(owner: number): void {
    for (let segment = 0; segment < Atomics.load(this.counters, SEGMENTS_MADE); segment++) {
      for (const tag of [owner * 2, owner * 2 + 1]) {
        this.free({ segment, page: 0, pages: PAGES_PER_SEGMENT, tag });
      }
    }
  }

  /** For a thread that joined after these were announced. */
  segments(): Segments {
    this.collect();
    return Array.from(this.tables, (table) => table?.buffer as SharedArrayBuffer | undefined);
  }

  adopt(segments: Segments): void {
    for (const [i, buffer] of segments.entries()) {
      if (buffer) this.tables[i] ??= new Int32Array(buffer, 0, TABLE_WORDS);
    }
  }

  close(): void {
    this.channel.close();
    this.tables.length = 0;
  }

  private count(tag: number, pages: number): void {
    Atomics.add(this.counters, PAGES_USED, pages);
    if (tag % 2 === 1) Atomics.add(this.counters, PAGES_STORED, pages);
  }

  private tableOf(segment: number): Int32Array | undefined {
    if (this.tables[segment] === undefined) this.collect();
    return this.tables[segment];
  }

  private collect(): void {
    // Node accepts a broadcast channel here, though its types do not say so.
    const port = this.channel as unknown as MessagePort;
    for (let got = receiveMessageOnPort(port); got; got = receiveMessageOnPort(port)) {
      this.adopt(got.message);
    }
  }

  /** Returns nothing if another thread is making this segment at the same moment. */
  private makeSegment(segment: number): Int32Array | undefined {
    if (Atomics.compareExchange(this.counters, SEGMENTS_MADE, segment, segment + 1) !== segment) {
      return undefined;
    }
    const made: SharedArrayBuffer[] = [];
    made[segment] = new SharedArrayBuffer(TABLE_BYTES + PAGES_PER_SEGMENT * this.pageBytes);
    this.channel.postMessage(made);
    this.adopt(made);
    return this.tables[segment];
  }
}

/** Takes the lowest free stretch, so that few pages are ever touched. Returns its start, or -1. */
function claimPages(table: Int32Array, pages: number, tag: number): number {
  if (table[REFUSED] !== 0 && pages >= table[REFUSED]) return -1;
  // Set first, so that a release during the search is not overwritten.
  const refusedBefore = Atomics.exchange(table, REFUSED, pages);
  for (let start = 0; start + pages <= PAGES_PER_SEGMENT;) {
    let page = start + pages - 1;
    while (page >= start && table[page] === 0) page--;
    if (page < start) {
      page = start;
      while (page < start + pages && Atomics.compareExchange(table, page, 0, tag) === 0) page++;
      if (page === start + pages) {
        Atomics.compareExchange(table, REFUSED, pages, refusedBefore);
        return start;
      }
      releasePages(table, start, page, tag);
    }
    start = page + 1;
  }
  return -1;
}

function releasePages(table: Int32Array, start: number, end: number, tag: number): number {
  let released = 0;
  for (let page = start; page < end; page++) {
    if (table[page] === tag && Atomics.compareExchange(table, page, tag, 0) === tag) released++;
  }
  if (released > 0) Atomics.store(table, REFUSED, 0);
  return released;
}

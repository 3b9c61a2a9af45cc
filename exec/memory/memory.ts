/** One thread's access to the pool and the disk during a stage. This is the only spill path. */
import type { Allocator, Arena } from '../columns/allocator.js';
import { type Batch, type Range, typesOf } from '../columns/column.js';
import { totalLength } from '../columns/slice.js';
import { Counter, type Metrics } from '../metrics.js';
import type { Settings } from '../settings.js';
import { type Block, type Span, sumOf } from './block.js';
import { frameBound, isIntact, readFrame, seal, writeFrame } from './frame.js';
import type { Lease } from './lease.js';
import type { Extent, Pool, Purpose } from './pool.js';
import { requireRoom } from './row-limit.js';
import { Scratch, type Slab } from './scratch.js';
import { damaged, type FilePlace, SpillFiles } from './spill-files.js';

/** The rows of one frame. There is at least one range. */
export type FrameRows = readonly Range[];

const WRITE_BYTES = 256 * 1024;

export class Memory {
  /** By this thread, in this stage. */
  spilledBytes: number = 0;
  private readonly files: SpillFiles = new SpillFiles();
  private readonly releases: (() => void)[] = [];

  constructor(
    readonly settings: Settings,
    private readonly pool: Pool,
    private readonly metrics: Metrics,
    /** Holds whatever is not stored under another lease. */
    private readonly lease: Lease,
  ) {}

  scratch(): Scratch {
    return new Scratch((bytes) => this.slab(bytes));
  }

  /** Stores frames in the pool, or on disk if it refuses. */
  write(
    frames: readonly FrameRows[],
    lease: Lease = this.lease,
    purpose: Purpose = 'storage',
  ): Block {
    const sizes = frames.map(frameBound);
    for (const [i, frame] of frames.entries()) requireRoom(frame, sizes[i], this.settings);
    const total = sumOf(sizes, (size) => size);
    const bounds = [0];
    const extent = this.allocate(total, lease, purpose);
    if (extent) {
      const target = this.pool.view(extent);
      for (const [i, frame] of frames.entries()) {
        bounds.push(bounds[i] + writeFrame(frame, target.subarray(bounds[i])));
      }
    }
    return {
      types: typesOf(frames[0][0].batch),
      rows: sumOf(frames, totalLength),
      place: extent ?? this.spill(frames, sizes, lease, bounds),
      bounds,
    };
  }

  /** A frame in the pool is read where it lies. One on disk is read into the allocator. */
  read({ types, place, bounds }: Block, frame: number, allocator: Allocator): Batch {
    const [start, end] = [bounds[frame], bounds[frame + 1]];
    if (!('path' in place)) return readFrame(this.pool.view(place).subarray(start, end), types);
    const target = allocator.array(Uint8Array, end - start);
    this.files.read(place.path, place.position + start, target);
    if (!isIntact(target, start))
      throw damaged(place.path, 'its bytes are not those that were written');
    return readFrame(target, types);
  }

  /** Each batch is good until the next, for the arena is reset in between. */
  *batches(spans: readonly Span[], arena: Arena): Generator<Batch, void, void> {
    for (const { block, first, end } of spans) {
      for (let frame = first; frame < end; frame++) {
        arena.reset();
        yield this.read(block, frame, arena);
      }
    }
  }

  /** Frees a block before its lease ends. Space on disk waits for the lease. */
  free({ place }: Block): void {
    if (!('path' in place)) this.pool.free(place);
  }

  /** For what an operator keeps from one partition to the next. */
  onClose(release: () => void): void {
    this.releases.push(release);
  }

  close(): void {
    for (const release of this.releases.splice(0)) release();
    this.files.close();
  }

  private spill(
    frames: readonly FrameRows[],
    sizes: readonly number[],
    { directory }: Lease,
    bounds: number[],
  ): FilePlace {
    const largest = sizes.reduce((a, b) => Math.max(a, b));
    const staging = this.slab(Math.max(largest, Math.min(WRITE_BYTES, this.settings.batchBytes)));
    let start: FilePlace | undefined;
    let staged = 0;
    const flush = (): FilePlace => {
      // Counted first, since that is how the calling thread learns that there are files.
      this.metrics.add(Counter.spilledBytes, staged);
      this.spilledBytes += staged;
      const place = this.files.append(directory, staging.memory.subarray(0, staged));
      staged = 0;
      return (start ??= place);
    };
    try {
      for (const [i, frame] of frames.entries()) {
        if (staged + sizes[i] > staging.memory.length) flush();
        const size = writeFrame(frame, staging.memory.subarray(staged));
        seal(staging.memory.subarray(staged, staged + size), bounds[i]);
        staged += size;
        bounds.push(bounds[i] + size);
      }
      return flush();
    } finally {
      staging.release();
    }
  }

  /** Working memory cannot spill. If the pool is full it comes from the heap, and is counted. */
  private slab(bytes: number): Slab {
    const extent = this.allocate(bytes, this.lease, 'working');
    if (extent) return { memory: this.pool.view(extent), release: () => this.pool.free(extent) };
    const memory = new Uint8Array(bytes);
    this.metrics.add(Counter.overdrawnBytes, bytes);
    this.notePeak();
    return { memory, release: () => this.metrics.add(Counter.overdrawnBytes, -bytes) };
  }

  private allocate(bytes: number, lease: Lease, purpose: Purpose): Extent | undefined {
    const extent = this.pool.allocate(bytes, lease.id, purpose);
    if (extent) this.notePeak();
    return extent;
  }

  private notePeak(): void {
    const used = this.pool.usedBytes + this.metrics.get(Counter.overdrawnBytes);
    this.metrics.raiseTo(Counter.peakBytes, used);
  }
}

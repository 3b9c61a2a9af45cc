/** What each node of a plan has cost, in memory that all threads share. Only `analyze` keeps them. */
import { Counters } from './metrics.js';

/** Plain data, for a stage to take to its workers. */
export interface CostsHandle {
  readonly counters: SharedArrayBuffer;
  readonly labels: SharedArrayBuffer;
  /** The slot that pays for the stage's sink. */
  readonly sinkSlot: number;
}

export type HeavyKey = Readonly<{ label: string; rows: number }>;

const Field = { micros: 0, spilledBytes: 1, keyRows: 2, keyBytes: 3 } as const;
const FIELDS = Object.keys(Field).length;
const LABEL_BYTES = 128;
const LOCK_BYTES = Int32Array.BYTES_PER_ELEMENT;

export class Costs {
  private readonly counters: Counters;

  /** There is one more slot than the plan has, which pays for its last sink. */
  static create(slots: number): Costs {
    return new Costs({
      counters: Counters.create((slots + 1) * FIELDS).buffer,
      labels: new SharedArrayBuffer(LOCK_BYTES + slots * LABEL_BYTES),
      sinkSlot: slots,
    });
  }

  constructor(readonly handle: CostsHandle) {
    this.counters = new Counters(handle.counters);
  }

  withSink(sinkSlot: number): Costs {
    return new Costs({ ...this.handle, sinkSlot });
  }

  add(slot: number, ms: number, spilledBytes: number): void {
    this.counters.add(slot * FIELDS + Field.micros, Math.round(ms * 1000));
    if (spilledBytes > 0) this.counters.add(slot * FIELDS + Field.spilledBytes, spilledBytes);
  }

  of(slot: number): Readonly<{ ms: number; spilledBytes: number }> {
    return {
      ms: this.get(slot, 'micros') / 1000,
      spilledBytes: this.get(slot, 'spilledBytes'),
    };
  }

  /** Keeps the key if it has the most rows so far. */
  offerKey(slot: number, rows: number, label: () => string): void {
    if (rows <= this.get(slot, 'keyRows')) return;
    const bytes = new Uint8Array(LABEL_BYTES);
    const { written } = new TextEncoder().encodeInto(label(), bytes);
    const lock = new Int32Array(this.handle.labels, 0, 1);
    while (Atomics.compareExchange(lock, 0, 0, 1) !== 0);
    if (rows > this.get(slot, 'keyRows')) {
      this.counters.raiseTo(slot * FIELDS + Field.keyRows, rows);
      this.counters.add(slot * FIELDS + Field.keyBytes, written - this.get(slot, 'keyBytes'));
      this.labelOf(slot).set(bytes);
    }
    Atomics.store(lock, 0, 0);
  }

  heaviestKey(slot: number): HeavyKey | undefined {
    const rows = this.get(slot, 'keyRows');
    const bytes = this.labelOf(slot).slice(0, this.get(slot, 'keyBytes'));
    return rows > 0 ? { rows, label: new TextDecoder().decode(bytes) } : undefined;
  }

  private get(slot: number, field: keyof typeof Field): number {
    return this.counters.get(slot * FIELDS + Field[field]);
  }

  private labelOf(slot: number): Uint8Array {
    return new Uint8Array(this.handle.labels, LOCK_BYTES + slot * LABEL_BYTES, LABEL_BYTES);
  }
}

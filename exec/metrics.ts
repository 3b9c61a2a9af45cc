/** An action's counters, in memory that all its threads share. */

export const Counter = { spilledBytes: 0, peakBytes: 1, overdrawnBytes: 2 } as const;
type Slot = (typeof Counter)[keyof typeof Counter];

export class Counters<S extends number = number> {
  private readonly slots: BigInt64Array;

  static create<S extends number>(size: number): Counters<S> {
    return new Counters(new SharedArrayBuffer(size * BigInt64Array.BYTES_PER_ELEMENT));
  }

  constructor(readonly buffer: SharedArrayBuffer) {
    this.slots = new BigInt64Array(buffer);
  }

  get(slot: S): number {
    return Number(Atomics.load(this.slots, slot));
  }

  add(slot: S, amount: number): void {
    Atomics.add(this.slots, slot, BigInt(amount));
  }

  raiseTo(slot: S, value: number): void {
    for (let seen = this.get(slot); seen < value; seen = this.get(slot)) {
      Atomics.compareExchange(this.slots, slot, BigInt(seen), BigInt(value));
    }
  }
}

export type Metrics = Counters<Slot>;

export function createMetrics(): Metrics {
  return Counters.create(Object.keys(Counter).length);
}

/** Charges one thread's time and spills to the operator that is running, a batch at a time. */
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import type { Costs } from '../costs.js';
import type { Memory } from '../memory/memory.js';
import type { Meter } from '../operators/operator.js';
import { slotOf } from '../runtime/stage.js';
import { Pause, type Stream } from '../stream.js';
import { groupKeyOf, watchKeys } from './heavy-keys.js';

const NOBODY = -1;

export class CostMeter implements Meter {
  private payer: number = NOBODY;
  private since: number = 0;
  private spilledBefore: number = 0;
  /** A pause passes every operator above the one that waits, which alone pays for it. */
  private readonly waits = new WeakSet<Promise<void>>();

  constructor(
    private readonly costs: Costs,
    private readonly memory: Memory,
  ) {}

  operator(stream: Stream, node: PhysicalPlan): Stream {
    // A handoff waits for work that is charged where it is done.
    return this.charged(stream, slotOf(node), node.kind !== 'handoff');
  }

  sink<T>(outputs: Generator<T, void, void>): Generator<T, void, void> {
    return this.charged(outputs, this.costs.handle.sinkSlot, true);
  }

  input(stream: Stream, node: PhysicalPlan, side: number): Stream {
    const key = groupKeyOf(node, side);
    if (key === undefined) return stream;
    const watched = watchKeys(stream, key, this.memory, (rows, label) =>
      this.costs.offerKey(slotOf(node), rows, label),
    );
    return this.charged(watched, NOBODY, false);
  }

  private *charged<T>(
    items: Generator<T, void, void>,
    slot: number,
    paysForWaits: boolean,
  ): Generator<T, void, void> {
    try {
      for (let step = this.next(items, slot); !step.done; step = this.next(items, slot)) {
        const until = step.value instanceof Pause ? step.value.until : undefined;
        if (until && !this.waits.has(until)) {
          this.waits.add(until);
          if (paysForWaits) this.chargeWait(until, slot);
        }
        yield step.value;
      }
    } finally {
      items.return();
    }
  }

  private next<T>(items: Generator<T, void, void>, slot: number): IteratorResult<T, void> {
    const reader = this.switchTo(slot);
    try {
      return items.next();
    } finally {
      this.switchTo(reader);
    }
  }

  private chargeWait(until: Promise<void>, slot: number): void {
    const start = performance.now();
    void until.then(() => this.costs.add(slot, performance.now() - start, 0));
  }

  /** Settles with the slot that was paying, and returns it. */
  private switchTo(slot: number): number {
    const { payer } = this;
    const now = performance.now();
    const { spilledBytes } = this.memory;
    if (payer !== NOBODY)
      this.costs.add(payer, now - this.since, spilledBytes - this.spilledBefore);
    this.payer = slot;
    this.since = now;
    this.spilledBefore = spilledBytes;
    return payer;
  }
}

import { CallbackError } from '../../planner/errors.js';
import { type Batch, whole } from '../columns/column.js';
import { type Block, spanOf } from '../memory/block.js';
import type { Memory } from '../memory/memory.js';
import { withScratch } from '../operators/operator.js';
import { eachBatch, Pause, type Stream, type Task } from '../stream.js';
import { pack } from '../values/pack.js';

/** A stream that can be pulled from inside a user's function, where nothing can wait. */
export class Feed {
  private waiting: Batch | undefined;
  private readonly spooled: Block[] = [];
  private failure: { error: unknown } | undefined;

  constructor(
    private stream: Stream,
    private readonly memory: Memory,
  ) {}

  /** Waits for the first batch. An input that will go on pausing is stored whole first. */
  *start(): Task {
    for (let step = this.stream.next(); !step.done; step = this.stream.next()) {
      if (!(step.value instanceof Pause)) return void (this.waiting = step.value);
      yield step.value;
      if (step.value.recurring) return yield* this.spool();
    }
  }

  pull(): Batch | undefined {
    this.rethrow();
    try {
      const batch = this.waiting ?? this.skipTicks();
      this.waiting = undefined;
      return batch;
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }

  /** A function that catches the input's error must not pass for having read it all. */
  rethrow(): void {
    if (this.failure) throw this.failure.error;
  }

  close(): void {
    this.stream.return();
    for (const block of this.spooled.splice(0)) this.memory.free(block);
  }

  private skipTicks(): Batch | undefined {
    for (let step = this.stream.next(); !step.done; step = this.stream.next()) {
      if (!(step.value instanceof Pause)) return step.value;
      if (step.value.until === undefined) continue;
      const message =
        'A function that had returned plain values returned a promise, while a later step was ' +
        'reading its results through an iterator. Declare that function async.';
      throw new CallbackError('INVALID_RESULT', message);
    }
    return undefined;
  }

  private *spool(): Task {
    const { memory, spooled } = this;
    yield* eachBatch(this.stream, (batch) => spooled.push(memory.write([[whole(pack(batch))]])));
    this.stream = withScratch(memory, (arena) => memory.batches(spooled.map(spanOf), arena));
  }
}

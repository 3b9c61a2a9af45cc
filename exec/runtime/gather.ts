/**
 * Runs a stage on all threads, and gives the caller its tasks' output in order. The caller reads
 * first and works only when there is nothing to read, so a closure gets most of its thread.
 */
import { type Batch, whole } from '../columns/column.js';
import { type Block, spanOf } from '../memory/block.js';
import type { Memory } from '../memory/memory.js';
import { withScratch } from '../operators/operator.js';
import { Pause, TICK } from '../stream.js';
import { pack } from '../values/pack.js';
import { type LaneListener, RemoteLane } from './remote-lane.js';
import { Note, type Outputs, type Work } from './stage.js';
import { backlogOf, Claim, type LaneOrder, received, type Report } from './wire.js';
import type { WorkerThread } from './workers.js';

export interface GatherSetup {
  readonly tasks: number;
  readonly work: Work;
  readonly memory: Memory;
  /** Whether a task's output must come without a pause once it has begun. */
  readonly synchronous: boolean;
  /** Tasks whose output is too large to wait in memory. They run only as they are read. */
  readonly isCallerOnly: (task: number) => boolean;
  /** Whether the stage is worth workers from the start, and not only if it turns out slow. */
  readonly isLarge: boolean;
  /** Nothing, when the stage cannot leave the calling thread. */
  readonly recruit?: () => WorkerThread[];
  readonly order: () => Omit<LaneOrder, 'control' | 'port' | 'claims' | 'synchronous'>;
}

/** A block from a worker names its lane, which waits for it to be read. */
type Arrival = Note | Readonly<{ block: Block; lane?: RemoteLane }>;

interface Inbox {
  readonly arrivals: Arrival[];
  done: boolean;
  failure?: { error: unknown };
}

/** A task that the caller began while it waited for an earlier one. */
type Ahead = { readonly task: number; readonly outputs: Outputs; waiting?: Promise<void> };

/** A small stage that has taken this long is slow enough to repay starting workers. */
const SLOW_MS = 25;
const KEEP_ALIVE_MS = 2 ** 30;

export class Gather implements LaneListener {
  /** The first task that has not been read to its end. */
  head: number = 0;
  private readonly claims: Int32Array;
  private readonly inboxes = new Map<number, Inbox>();
  private readonly lanes: RemoteLane[] = [];
  private recruitAt: number;
  private ahead: Ahead | undefined;
  private aheadBacklog: number = 0;
  private aheadFailed: boolean = false;
  /** Every task before this one has been claimed. */
  private firstOpen: number = 0;
  private lost: Error | undefined;
  private wake: (() => void) | undefined;
  private closed: boolean = false;

  constructor(private readonly setup: GatherSetup) {
    const { tasks, isCallerOnly, isLarge } = setup;
    this.claims = new Int32Array(new SharedArrayBuffer(tasks * Int32Array.BYTES_PER_ELEMENT));
    for (let task = 0; task < tasks; task++) {
      if (isCallerOnly(task)) this.claims[task] = Claim.callerOnly;
    }
    this.recruitAt = isLarge ? 0 : performance.now() + SLOW_MS;
  }

  /** Tasks are opened in order, one at a time. Those that are passed over are dropped. */
  *open(task: number): Outputs {
    for (; this.head < task; this.head++) {
      this.claim(this.head);
      this.discard(this.head);
    }
    try {
      this.recruitIfDue();
      if (this.takesHead(task)) yield* this.runHere(this.setup.work(task));
      else yield* this.collect(task);
    } finally {
      this.head = task + 1;
      this.discard(task);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    this.wake?.();
    this.head = this.setup.tasks;
    for (const task of this.inboxes.keys()) this.discard(task);
    await Promise.all(this.lanes.splice(0).map((lane) => lane.stop()));
  }

  onReport(report: Report, lane: RemoteLane): void {
    if (report.kind === 'stopped') return;
    const inbox = this.inboxOf(report.task);
    if (report.kind === 'block') inbox.arrivals.push({ block: report.block, lane });
    else if (report.kind === 'note') inbox.arrivals.push(new Note(report.value));
    else inbox.done = true;
    if (report.kind === 'failed') inbox.failure = { error: received(report.error) };
    if (report.task < this.head) this.discard(report.task);
    this.wake?.();
  }

  onLost(error: Error): void {
    this.lost ??= error;
    this.wake?.();
  }

  private takesHead(task: number): boolean {
    if (this.claims[task] === Claim.callerOnly) return true;
    const { memory, recruit } = this.setup;
    if (recruit && memory.settings.preferWorkers) return false;
    return this.claim(task);
  }

  private claim(task: number): boolean {
    return Atomics.compareExchange(this.claims, task, Claim.open, Claim.taken) === Claim.open;
  }

  private *runHere(outputs: Outputs): Outputs {
    for (const output of outputs) {
      this.recruitIfDue();
      yield output;
    }
  }

  /** Reads a task that a worker has claimed, or that the caller began ahead. */
  private *collect(task: number): Outputs {
    const inbox = this.inboxOf(task);
    const { synchronous } = this.setup;
    for (;;) {
      for (const lane of this.lanes) lane.poll();
      if (inbox.arrivals.length > 0 && (inbox.done || !synchronous)) {
        yield* this.read(inbox.arrivals.shift()!);
      } else if (inbox.done) {
        if (inbox.failure) throw inbox.failure.error;
        return;
      } else if (this.lost) {
        throw this.lost;
      } else if (this.ahead?.task === task && !synchronous) {
        const { outputs, waiting } = this.ahead;
        if (waiting) yield new Pause(waiting, true);
        return yield* outputs;
      } else {
        yield this.workAhead(task) ? TICK : this.nextEvent();
      }
    }
  }

  private *read(arrival: Arrival): Outputs {
    if (arrival instanceof Note) return yield arrival;
    const { memory } = this.setup;
    try {
      yield* withScratch(memory, (arena) => memory.batches([spanOf(arrival.block)], arena));
    } finally {
      this.release(arrival);
    }
  }

  private release(arrival: Arrival): void {
    if (arrival instanceof Note) return;
    const { block, lane } = arrival;
    this.setup.memory.free(block);
    if (lane) lane.acknowledge(backlogOf(block));
    else this.aheadBacklog -= backlogOf(block);
  }

  /** Takes one step of a later task. Returns false if there is none to take. */
  private workAhead(head: number): boolean {
    const isFarAhead = this.aheadBacklog * 1024 > this.setup.memory.settings.chunkBytes;
    if (isFarAhead && this.ahead?.task !== head) return false;
    const ahead = (this.ahead ??= this.beginAfter(head));
    if (ahead === undefined || ahead.waiting) return false;

    const inbox = this.inboxOf(ahead.task);
    try {
      const step = ahead.outputs.next();
      if (step.done) inbox.done = true;
      else this.keep(step.value, ahead, inbox);
    } catch (error) {
      ahead.outputs.return();
      this.aheadFailed = true;
      Object.assign(inbox, { done: true, failure: { error } });
    }
    if (inbox.done) this.ahead = undefined;
    return true;
  }

  private beginAfter(head: number): Ahead | undefined {
    // A task that failed may have left its operators in any state.
    if (this.aheadFailed) return undefined;
    for (let task = Math.max(head + 1, this.firstOpen); task < this.setup.tasks; task++) {
      this.firstOpen = task;
      // The caller's operators run one task at a time, so it may not pass one that it must run.
      if (this.claims[task] === Claim.callerOnly) break;
      if (this.claims[task] !== Claim.open) continue;
      if (this.setup.memory.settings.preferWorkers && task !== head + 1) break;
      if (this.claim(task)) return { task, outputs: this.setup.work(task) };
    }
    return undefined;
  }

  private keep(output: Batch | Note | Pause, ahead: Ahead, inbox: Inbox): void {
    if (output instanceof Note) {
      inbox.arrivals.push(output);
    } else if (output instanceof Pause) {
      ahead.waiting = output.until?.then(() => {
        ahead.waiting = undefined;
        this.wake?.();
      });
    } else {
      const block = this.setup.memory.write([[whole(pack(output))]], undefined, 'working');
      this.aheadBacklog += backlogOf(block);
      inbox.arrivals.push({ block });
    }
  }

  private nextEvent(): Pause {
    // Workers do not keep the process alive, so whoever waits for one must.
    const keepAlive = setTimeout(() => undefined, KEEP_ALIVE_MS);
    const event = new Promise<void>((resolve) => {
      this.wake = () => {
        this.wake = undefined;
        clearTimeout(keepAlive);
        resolve();
      };
    });
    return new Pause(event, !this.setup.synchronous);
  }

  private recruitIfDue(): void {
    const { recruit, order, synchronous } = this.setup;
    if (!recruit || performance.now() < this.recruitAt) return;
    this.recruitAt = Infinity;
    for (const thread of recruit()) {
      const enlist = (): void => {
        if (this.closed || !thread.alive) return;
        const { claims } = this;
        this.lanes.push(new RemoteLane(thread, { ...order(), claims, synchronous }, this));
      };
      if (thread.started) enlist();
      else thread.ready.then(enlist).catch((error: Error) => this.onLost(error));
    }
  }

  private inboxOf(task: number): Inbox {
    let inbox = this.inboxes.get(task);
    if (!inbox) this.inboxes.set(task, (inbox = { arrivals: [], done: false }));
    return inbox;
  }

  private discard(task: number): void {
    if (this.ahead?.task === task) {
      this.ahead.outputs.return();
      this.ahead = undefined;
    }
    for (const arrival of this.inboxes.get(task)?.arrivals.splice(0) ?? []) this.release(arrival);
    this.inboxes.delete(task);
  }
}

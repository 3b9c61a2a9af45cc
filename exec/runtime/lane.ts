/** A worker's share of a stage: it claims tasks in order, and sends their output to the caller. */
import { whole } from '../columns/column.js';
import { Costs } from '../costs.js';
import { Memory } from '../memory/memory.js';
import type { Pool } from '../memory/pool.js';
import { Counters } from '../metrics.js';
import type { Context } from '../operators/operator.js';
import type { Settings } from '../settings.js';
import { Pause, TICK } from '../stream.js';
import { pack } from '../values/pack.js';
import { TimeZone } from '../values/time/zone.js';
import { Pacer } from './pacer.js';
import { Note, slotOf, type Work } from './stage.js';
import {
  backlogOf,
  Claim,
  Control,
  type LaneOrder,
  LaneState,
  type Report,
  sendable,
} from './wire.js';
import { meterFor, prepareWork } from './work.js';

class Cancelled extends Error {}

export async function runLane(order: LaneOrder, pool: Pool, settings: Settings): Promise<void> {
  const { control, port } = order;
  const { ordered, running, stopped } = LaneState;
  if (Atomics.compareExchange(control, Control.state, ordered, running) !== ordered) return;
  pool.adopt(order.segments);
  const memory = new Memory(settings, pool, new Counters(order.metrics), order.lease);
  await new Lane(order, memory).run();
  memory.close();
  Atomics.store(control, Control.state, stopped);
  port.postMessage({ kind: 'stopped' } satisfies Report);
}

class Lane {
  private readonly pacer: Pacer = new Pacer();

  constructor(
    private readonly order: LaneOrder,
    private readonly memory: Memory,
  ) {}

  async run(): Promise<void> {
    const { stage, claims } = this.order;
    let work: Work | undefined;
    let task = 0;
    try {
      for (; task < stage.tasks; task++) {
        if (this.isAhead()) await this.letReaderCatchUp();
        if (Atomics.compareExchange(claims, task, Claim.open, Claim.taken) !== Claim.open) continue;
        work ??= await prepareWork(stage, await this.context());
        await this.runTask(work, task);
      }
    } catch (error) {
      this.report({ kind: 'failed', task, error: sendable(error) });
    }
  }

  private async runTask(work: Work, task: number): Promise<void> {
    const { control, lease, synchronous } = this.order;
    for (const output of work(task)) {
      if (output instanceof Note) {
        this.report({ kind: 'note', task, value: output.value });
      } else if (!(output instanceof Pause)) {
        const block = this.memory.write([[whole(pack(output))]], lease, 'working');
        Atomics.add(control, Control.backlog, backlogOf(block));
        this.report({ kind: 'block', task, block });
        if (!synchronous && this.isAhead()) await this.letReaderCatchUp();
      }
      const wait = this.pacer.wait(output instanceof Pause ? output : TICK);
      if (wait) await wait;
      this.checkCancelled();
    }
    this.report({ kind: 'done', task });
  }

  private async context(): Promise<Context> {
    const { memory } = this;
    const { costs } = this.order;
    const rowCounts = new Counters(this.order.rowCounts);
    return {
      settings: memory.settings,
      memory,
      meter: costs && (await meterFor(new Costs(costs), memory)),
      zone: TimeZone.named(memory.settings.timeZone),
      functions: new Map(),
      advance: (node, rows) => {
        this.checkCancelled();
        if (rows > 0) rowCounts.add(slotOf(node), rows);
      },
      handoff: () => Promise.reject(new RangeError('A handoff was sent to a worker.')),
    };
  }

  private isAhead(backlog: number = Atomics.load(this.order.control, Control.backlog)): boolean {
    return backlog * 1024 > this.memory.settings.chunkBytes;
  }

  /** Does not block, since this thread may have lanes of other stages. */
  private async letReaderCatchUp(): Promise<void> {
    const { control } = this.order;
    for (;;) {
      const backlog = Atomics.load(control, Control.backlog);
      this.checkCancelled();
      if (!this.isAhead(backlog)) return;
      await Atomics.waitAsync(control, Control.backlog, backlog).value;
    }
  }

  private checkCancelled(): void {
    if (Atomics.load(this.order.control, Control.state) !== LaneState.running)
      throw new Cancelled();
  }

  private report(report: Report): void {
    this.order.port.postMessage(report);
  }
}

import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { Control, type LaneOrder, LaneState, type Report } from './wire.js';
import type { WorkerThread } from './workers.js';

/** How long a cancelled lane has to stop, before its thread is taken to be stuck in a function. */
const GRACE_MS = 1000;
/** Ending the thread would also fail the other stages that it is running. */
const SHARED_GRACE_MS = 30_000;

export interface LaneListener {
  onReport(report: Report, lane: RemoteLane): void;
  onLost(error: Error): void;
}

/** The calling thread's end of a worker's lane. */
export class RemoteLane {
  private readonly control: Int32Array = new Int32Array(new SharedArrayBuffer(8));
  private readonly port: MessagePort;
  private readonly unwatch: () => void;
  private onStopped: (() => void) | undefined;

  constructor(
    private readonly thread: WorkerThread,
    order: Omit<LaneOrder, 'control' | 'port'>,
    private readonly listener: LaneListener,
  ) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1.on('message', (report: Report) => this.receive(report));
    this.port.unref();
    this.unwatch = thread.order({ ...order, control: this.control, port: port2 }, (error) => {
      listener.onLost(error);
      this.onStopped?.();
    });
  }

  /** Takes what has arrived, without a turn of the event loop. */
  poll(): void {
    for (let got = receiveMessageOnPort(this.port); got; got = receiveMessageOnPort(this.port)) {
      this.receive(got.message);
    }
  }

  acknowledge(backlog: number): void {
    Atomics.sub(this.control, Control.backlog, backlog);
    Atomics.notify(this.control, Control.backlog);
  }

  /** Resolves once the worker touches none of the stage's memory or files. */
  async stop(): Promise<void> {
    const before = Atomics.exchange(this.control, Control.state, LaneState.cancelled);
    // Any change to the backlog wakes a lane that is waiting on it, or about to.
    this.acknowledge(1);
    if (before === LaneState.running && this.thread.alive) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        this.onStopped = resolve;
        const start = performance.now();
        timer = setInterval(() => {
          const isPatient = this.thread.lanes > 1 && performance.now() - start < SHARED_GRACE_MS;
          if (!isPatient) resolve(this.thread.terminate());
        }, GRACE_MS);
      });
      clearInterval(timer);
    }
    this.poll();
    this.unwatch();
    this.port.close();
  }

  private receive(report: Report): void {
    if (report.kind === 'stopped') this.onStopped?.();
    else this.listener.onReport(report, this);
  }
}

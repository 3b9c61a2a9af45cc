/** A session's worker threads. They start on first need, and never keep the process alive. */
import { Worker } from 'node:worker_threads';
import { messageOf, ResourceError } from '../../planner/errors.js';
import type { PoolHandle } from '../memory/pool.js';
import type { Settings } from '../settings.js';
import type { LaneOrder, WorkerStart } from './wire.js';

/** So that a forgotten session ends up holding no thread. */
const IDLE_MS = 30_000;
/** Importing from a script works whatever flags, such as `--input-type`, the process has. */
const BOOTSTRAP = `import('node:worker_threads').then(({ workerData }) => import(workerData.entry));`;

export class WorkerThread {
  /** Never settles if the thread cannot start. */
  readonly ready: Promise<unknown>;
  started: boolean = false;
  alive: boolean = true;
  private readonly worker: Worker;
  private readonly watchers = new Set<(error: ResourceError) => void>();
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(start: WorkerStart, onStartFailure: (cause: unknown) => void) {
    this.worker = new Worker(BOOTSTRAP, { eval: true, workerData: start });
    this.ready = new Promise((resolve) => {
      this.worker.once('message', () => resolve((this.started = true)));
    });
    this.worker.on('error', (cause) => (this.started ? this.lose(cause) : onStartFailure(cause)));
    this.worker.on('exit', (code) => this.lose(new Error(`it exited with code ${code}`)));
    this.worker.unref();
    this.rest();
  }

  get lanes(): number {
    return this.watchers.size;
  }

  /** `onLost` is called if the thread dies before the returned function is. */
  order(order: LaneOrder, onLost: (error: ResourceError) => void): () => void {
    this.worker.postMessage(order, [order.port]);
    this.watchers.add(onLost);
    clearTimeout(this.idleTimer);
    return () => {
      if (this.watchers.delete(onLost) && this.watchers.size === 0) this.rest();
    };
  }

  async terminate(): Promise<void> {
    this.alive = false;
    clearTimeout(this.idleTimer);
    await this.worker.terminate();
  }

  private rest(): void {
    if (this.alive) this.idleTimer = setTimeout(() => void this.terminate(), IDLE_MS).unref();
  }

  private lose(cause: unknown): void {
    this.alive = false;
    clearTimeout(this.idleTimer);
    const message = `A worker thread stopped: ${messageOf(cause)}.`;
    for (const watcher of this.watchers)
      watcher(new ResourceError('WORKER_LOST', message, { cause }));
    this.watchers.clear();
  }
}

/** The cause is most often a bundle without the worker's file, which holds for every session. */
let hasWarned = false;

export class Workers {
  private threads: WorkerThread[] = [];
  private unavailable: boolean = false;

  constructor(
    private readonly settings: Settings,
    private readonly pool: PoolHandle,
  ) {}

  /** Up to `wanted` threads, which may still be starting. The caller counts as a thread too. */
  recruit(wanted: number): WorkerThread[] {
    const { settings, pool } = this;
    const count = Math.min(wanted, settings.threads - 1);
    this.threads = this.threads.filter(({ alive }) => alive);
    while (this.threads.length < count && !this.unavailable) {
      try {
        const entry = new URL('./worker.js', import.meta.url).href;
        this.threads.push(
          new WorkerThread({ entry, settings, pool }, (cause) => this.giveUp(cause)),
        );
      } catch (cause) {
        this.giveUp(cause);
      }
    }
    return this.threads.slice(0, count);
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.splice(0).map((thread) => thread.terminate()));
  }

  /** The calling thread takes every task that no worker does, so nothing is lost but speed. */
  private giveUp(cause: unknown): void {
    this.unavailable = true;
    if (hasWarned) return;
    hasWarned = true;
    process.emitWarning(
      `sortframe cannot start workers, and runs on one thread: ${messageOf(cause)}`,
    );
  }
}

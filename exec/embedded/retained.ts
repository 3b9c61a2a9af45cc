/** Stored rows that outlast an action: caches, and the user's own rows. */
import type { Relation } from '../../planner/logical/relation.js';
import { endLease, type Lease } from '../memory/lease.js';
import type { Pool } from '../memory/pool.js';

interface Entry {
  readonly relation: Relation;
  readonly lease: Lease;
  /** The actions that are reading it, and one more until it is dropped. */
  holders: number;
  dropped: boolean;
}

export type Held = Readonly<{ relation: Relation; release(): void }>;

export class Retained {
  private readonly entries = new WeakMap<object, Entry>();
  private readonly live = new Set<Entry>();
  private readonly underway = new WeakMap<object, Promise<void>>();
  /** Rows are dropped once no dataset can reach them. */
  private readonly unreachable = new FinalizationRegistry<Entry>((entry) => this.dropEntry(entry));

  constructor(
    private readonly pool: Pool,
    private readonly onFreed: (relation: Relation) => void,
  ) {}

  /** The rows stay until they are released, even if they are dropped meanwhile. */
  hold(key: object): Held | undefined {
    const entry = this.entries.get(key);
    if (!entry || entry.dropped) return undefined;
    entry.holders++;
    return { relation: entry.relation, release: () => this.release(entry) };
  }

  /** Settles when the action that is storing this key, if any, has finished or failed. */
  pending(key: object): Promise<void> | undefined {
    return this.underway.get(key);
  }

  async store(key: object, make: () => Promise<[Relation, Lease]>): Promise<Held> {
    let finished!: () => void;
    this.underway.set(key, new Promise((resolve) => (finished = resolve)));
    try {
      const [relation, lease] = await make();
      const entry = { relation, lease, holders: 1, dropped: false };
      this.entries.set(key, entry);
      this.live.add(entry);
      this.unreachable.register(key, entry);
      return this.hold(key)!;
    } finally {
      this.underway.delete(key);
      finished();
    }
  }

  drop(key: object): void {
    const entry = this.entries.get(key);
    if (entry) this.dropEntry(entry);
  }

  close(): void {
    for (const entry of this.live) this.free(entry);
  }

  private dropEntry(entry: Entry): void {
    if (entry.dropped) return;
    entry.dropped = true;
    this.release(entry);
  }

  private release(entry: Entry): void {
    if (--entry.holders === 0) this.free(entry);
  }

  private free(entry: Entry): void {
    if (!this.live.delete(entry)) return;
    endLease(entry.lease, this.pool);
    this.onFreed(entry.relation);
  }
}

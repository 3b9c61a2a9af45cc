/** The embedded back end: everything that the public API asks of the executor. */
import { SortframeError } from '../../planner/errors.js';
import type { Query } from '../../planner/logical/query.js';
import { nodesOf } from '../../planner/tree.js';
import type { Field } from '../../planner/types/data-type.js';
import type { RowType } from '../../planner/types/row-type.js';
import type { Batch } from '../columns/column.js';
import { Pool } from '../memory/pool.js';
import { type ActionOptions, Job, notesOf, type Resources } from '../runtime/job.js';
import { Workers } from '../runtime/workers.js';
import type { Settings } from '../settings.js';
import { Action, type Parse, type Planned } from './action.js';
import { type Profile, profileOf } from './profile.js';
import { Retained } from './retained.js';
import { writeFiles, type WriteTarget } from './write.js';

/** A query's result begins with its row type, so that even an empty one has columns. */
export interface Scanned {
  readonly row: RowType;
  readonly batch?: Batch;
  /** Throws once the action has been stopped, after which the batch must not be read. */
  check(): void;
}

export class Engine {
  private readonly resources: Resources;
  private readonly retained: Retained;
  private readonly running = new Set<Action>();
  private closing: Promise<void> | undefined;

  constructor(
    readonly settings: Settings,
    private readonly parse: Parse,
  ) {
    const pool = new Pool(Pool.newHandle(), settings);
    this.resources = { settings, pool, workers: new Workers(settings, pool.handle) };
    this.retained = new Retained(pool);
  }

  /** Each batch is borrowed until the next is asked for. */
  async *scan(
    query: Query,
    demand: 'values' | 'columns',
    options: ActionOptions,
  ): AsyncGenerator<Scanned, void, void> {
    const action = this.begin(options);
    try {
      const { plan, row } = await action.prepare(query, demand);
      const check = (): void => action.job.check();
      yield { row, check };
      for await (const { output } of action.execute(plan).run<Batch>({ kind: 'rows' }, 'each')) {
        yield { row, batch: output, check };
      }
    } finally {
      await this.end(action);
    }
  }

  count(query: Query, options: ActionOptions): Promise<number> {
    return this.perform(options, async (action) =>
      countRows(await action.prepare(query, 'count'), action),
    );
  }

  profile(query: Query, options: ActionOptions): Promise<Profile> {
    return this.perform(options, async (action) => {
      await countRows(await action.prepare(query, 'values'), action);
      return profileOf(action);
    });
  }

  /** Runs only what it must to learn the types. */
  schema(query: Query, options: ActionOptions): Promise<readonly Field[]> {
    return this.perform(options, async (action) => {
      const { row } = await action.prepare(query, 'columns', typesAreKnown);
      return row.fields;
    });
  }

  explain(query: Query, options: ActionOptions): Promise<string> {
    return this.perform(options, (action) => action.explain(query));
  }

  /** Raises the errors that can be found without running anything. */
  async check(query: Query): Promise<void> {
    await this.perform({}, (action) => action.plan(query, 'count'));
  }

  write(query: Query, target: WriteTarget, options: ActionOptions): Promise<void> {
    return this.perform(options, (action) => writeFiles(query, target, action));
  }

  unpersist(query: Query): void {
    this.retained.drop(query);
  }

  /** Stops running actions, and frees threads, memory and files. */
  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    for (const { job } of this.running) job.stop(closedError());
    // A user's function may have called this, and must return before its stream can be closed.
    await Promise.resolve();
    await Promise.all([...this.running].map((action) => this.end(action)));
    await this.resources.workers.close();
    this.retained.close();
    this.resources.pool.close();
  }

  private begin(options: ActionOptions): Action {
    if (this.closing) throw closedError();
    const action = new Action(new Job(this.resources, options), this.retained, this.parse);
    this.running.add(action);
    return action;
  }

  private async end(action: Action): Promise<void> {
    await action.close();
    this.running.delete(action);
  }

  private async perform<T>(
    options: ActionOptions,
    run: (action: Action) => Promise<T>,
  ): Promise<T> {
    const action = this.begin(options);
    try {
      return await run(action);
    } finally {
      await this.end(action);
    }
  }
}

function closedError(): SortframeError {
  return new SortframeError('SESSION_CLOSED', 'The session is closed.');
}

async function countRows({ plan }: Planned, action: Action): Promise<number> {
  const counts = await notesOf<number>(action.execute(plan).run({ kind: 'count' }, 'each'));
  return counts.reduce((a, b) => a + b);
}

/** Until JS values have been stored, the null type stands in for theirs. */
function typesAreKnown({ plan }: Planned): boolean {
  return nodesOf(plan).every(
    (node) => node.kind !== 'materialize' || node.output.every(({ type }) => type.kind !== 'null'),
  );
}

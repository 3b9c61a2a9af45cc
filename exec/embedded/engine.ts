/** Everything that the public API asks of a back end. Actions run here unless one is given. */
import { unlessTooDeep } from '../../planner/analyzer/limits.js';
import { SortframeError } from '../../planner/errors.js';
import type { Query } from '../../planner/logical/query.js';
import type { Relation } from '../../planner/logical/relation.js';
import { nodesOf } from '../../planner/tree.js';
import type { Field } from '../../planner/types/data-type.js';
import type { RowType } from '../../planner/types/row-type.js';
import type { Batch } from '../columns/column.js';
import { sweepLeases } from '../memory/lease.js';
import { type ActionOptions, Job, type Resources, resourcesFor } from '../runtime/job.js';
import type { Settings } from '../settings.js';
import { Action, type Parse, type Planned } from './action.js';
import type { Profile } from './profile.js';
import { Retained } from './retained.js';
import type { WriteTarget } from './write.js';

/** A query's result begins with its row type, so that even an empty one has columns. */
export interface Scanned {
  readonly row: RowType;
  readonly batch?: Batch;
  /** Throws once the action has been stopped, after which the batch must not be read. */
  check(): void;
}

/** What `explain` takes. */
export interface ExplainOptions extends ActionOptions {
  /** Runs the query, drops its rows, and adds each step's rows, time and spill, and advice. */
  readonly analyze?: boolean;
  /** `'html'` gives one self-contained page, with the plan as a diagram. */
  readonly format?: 'text' | 'html';
}

/** Runs a session's actions somewhere else. */
export interface Backend {
  /** Resolves to what makes its actions. Nothing of the back end is loaded before the first call. */
  load(): Promise<(job: Job, retained: Retained, parse: Parse) => Action>;
  /** Frees what it keeps for stored rows. */
  drop(relation: Relation): void;
  close(): Promise<void>;
}

export class Engine {
  private readonly resources: Resources;
  private readonly retained: Retained;
  private readonly running = new Set<Action>();
  private closing: Promise<void> | undefined;

  constructor(
    readonly settings: Settings,
    private readonly parse: Parse,
    private readonly backend?: Backend,
  ) {
    this.resources = resourcesFor(settings);
    this.retained = new Retained(this.resources.pool, (relation) => backend?.drop(relation));
    sweepLeases(settings.tempDir);
  }

  /** Whether paths are a cluster's, and so may have any scheme. */
  get isRemote(): boolean {
    return this.backend !== undefined;
  }

  get isClosed(): boolean {
    return this.closing !== undefined;
  }

  /** Each batch is borrowed until the next is asked for. */
  async *scan(
    query: Query,
    demand: 'values' | 'columns',
    options: ActionOptions,
    wanted: number = Infinity,
  ): AsyncGenerator<Scanned, void, void> {
    const action = await this.begin(options);
    try {
      const planned = await action.prepare(query, demand);
      const { row } = planned;
      const check = (): void => action.job.check();
      yield { row, check };
      for await (const batch of action.rows({ ...planned, wanted })) yield { row, batch, check };
    } catch (error) {
      throw unlessTooDeep(error, 'run');
    } finally {
      await this.end(action);
    }
  }

  count(query: Query, options: ActionOptions): Promise<number> {
    return this.perform(options, async (action) =>
      action.count(await action.prepare(query, 'count')),
    );
  }

  profile(query: Query, options: ActionOptions): Promise<Profile> {
    return this.perform(options, (action) => action.profile(query));
  }

  /** Runs only what it must to learn the types. */
  schema(query: Query, options: ActionOptions): Promise<readonly Field[]> {
    return this.perform(options, async (action) => {
      const { row } = await action.prepare(query, 'columns', typesAreKnown);
      return row.fields;
    });
  }

  explain(query: Query, { analyze, format = 'text', ...options }: ExplainOptions): Promise<string> {
    return this.perform(options, async (action) => {
      if (!analyze && format === 'text') return action.explain(query);
      const { analyzed, drawn } = await import('../explain/explain.js');
      return analyze ? analyzed(action, query, format) : drawn(action, query, this.isRemote);
    });
  }

  /** Raises the errors that can be found without running anything. */
  async check(query: Query): Promise<void> {
    await this.perform({}, (action) => action.plan(query, 'count'));
  }

  write(query: Query, target: WriteTarget, options: ActionOptions): Promise<void> {
    return this.perform(options, (action) => action.write(query, target));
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
    await this.backend?.close();
    this.resources.pool.close();
  }

  private async begin(options: ActionOptions): Promise<Action> {
    const create = this.backend ? await this.backend.load() : embeddedAction;
    if (this.closing) throw closedError();
    const action = create(new Job(this.resources, options), this.retained, this.parse);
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
    const action = await this.begin(options);
    try {
      return await run(action);
    } catch (error) {
      throw unlessTooDeep(error, 'run');
    } finally {
      await this.end(action);
    }
  }
}

function closedError(): SortframeError {
  return new SortframeError('SESSION_CLOSED', 'The session is closed.');
}

function embeddedAction(job: Job, retained: Retained, parse: Parse): Action {
  return new Action(job, retained, parse);
}

/** Until JS values have been stored, the null type stands in for theirs. */
function typesAreKnown({ plan, isPartial }: Planned): boolean {
  if (isPartial) return false;
  return nodesOf(plan).every(
    (node) => node.kind !== 'materialize' || node.output.every(({ type }) => type.kind !== 'null'),
  );
}

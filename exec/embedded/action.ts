/**
 * Takes a query as far as a plan that can run: opens its sources, and stores what must be. Then runs
 * it here. Another back end overrides the methods that touch data.
 */
import { lowerAggregates } from '../../planner/aggregates/lower.js';
import { analyze, type Demand } from '../../planner/analyzer/analyze.js';
import type { Catalog } from '../../planner/analyzer/context.js';
import { withinStack } from '../../planner/analyzer/limits.js';
import type { Picks } from '../../planner/analyzer/lambdas.js';
import type { Plan } from '../../planner/logical/plan.js';
import { keyFunctionsOf, queriesUnder } from '../../planner/logical/query-syntax.js';
import type { Query, SourceQuery } from '../../planner/logical/query.js';
import type { Relation } from '../../planner/logical/relation.js';
import type { UserFunction } from '../../planner/logical/user-function.js';
import { optimize } from '../../planner/optimizer.js';
import { explain } from '../../planner/physical/explain.js';
import { functionsOf, type PhysicalOf, type PhysicalPlan } from '../../planner/physical/plan.js';
import { planPhysical } from '../../planner/physical/planner.js';
import { nodesOf } from '../../planner/tree.js';
import type { RowType } from '../../planner/types/row-type.js';
import type { Batch } from '../columns/column.js';
import { evaluateConstant } from '../expressions/fold.js';
import { checkFunctions } from '../functions/load.js';
import type { Lease } from '../memory/lease.js';
import { Execution } from '../runtime/execution.js';
import { type Job, notesOf } from '../runtime/job.js';
import { Pause } from '../stream.js';
import { TimeZone } from '../values/time/zone.js';
import { materialize } from './materialize.js';
import { openSource } from './open-source.js';
import { type Profile, profileOf } from './profile.js';
import type { Held, Retained } from './retained.js';
import { writeFiles, type WriteTarget } from './write.js';

export interface Planned {
  readonly plan: PhysicalPlan;
  /** The same query before it was optimized, which is where another back end starts from. */
  readonly analyzed: Plan;
  readonly row: RowType;
  readonly isPartial?: boolean;
}

/** No more than `wanted` rows will be read, which matters to a back end that works far ahead. */
export type Reading = Planned & Readonly<{ wanted: number }>;

export type Storing = Readonly<{ node: PhysicalOf<'materialize'>; planned: Planned; lease: Lease }>;

type Filling = Readonly<{ node: PhysicalOf<'materialize'>; execution: Execution }>;

/** Replaces the SQL in a query by what it stands for. */
export type Parse = (query: Query) => Promise<Query>;

export const PARTIAL_PLAN =
  'The rest is checked and planned once the types of these values are known';

export class Action implements Catalog {
  /** Every plan that this action has run, in order. */
  readonly executions: Execution[] = [];
  /** The relations that this action itself stored. */
  readonly made = new Set<Relation>();
  /** How each of those was filled in this process. */
  readonly fillings = new Map<Relation, Filling>();
  private isAnalyzed: boolean = false;
  private readonly sources = new Map<SourceQuery, Relation>();
  private readonly relations = new Map<object, Relation>();
  private readonly picked = new Map<UserFunction, Picks | undefined>();
  private readonly held: Held[] = [];

  constructor(
    readonly job: Job,
    private readonly retained: Retained,
    private readonly parse: Parse,
  ) {}

  source(query: SourceQuery): Relation {
    return this.sources.get(query)!;
  }

  stored(key: object): Relation | undefined {
    return this.relations.get(key);
  }

  picks(fn: UserFunction): Picks | undefined {
    return this.picked.get(fn);
  }

  /** The plan as far as it is known without running anything. */
  plan(query: Query, demand: Demand): Promise<Planned> {
    return withinStack(async () => this.planParsed(await this.parse(query), demand));
  }

  async explain(query: Query): Promise<string> {
    const { plan, isPartial } = await this.plan(query, 'values');
    return isPartial ? `${PARTIAL_PLAN}\n${explain(plan, 1)}` : explain(plan);
  }

  /** Stores one pending step at a time, since each may reveal the types that the next needs. */
  async prepare(
    query: Query,
    demand: Demand,
    isEnough: (planned: Planned) => boolean = () => false,
  ): Promise<Planned> {
    for (;;) {
      const planned = await this.plan(query, demand);
      const [first, ...later] = nodesOf(planned.plan).filter((node) => node.kind === 'materialize');
      if (first === undefined || isEnough(planned)) return planned;
      await this.store(first, planned);
      // Planning anew for each of many sources would take quadratic time.
      for (const node of later.filter(isLoading)) await this.store(node, planned);
    }
  }

  /** Each batch is borrowed until the next is asked for. */
  async *rows({ plan }: Reading): AsyncGenerator<Batch, void, void> {
    for await (const { output } of this.execute(plan).run<Batch>({ kind: 'rows' }, 'each'))
      yield output;
  }

  async count({ plan }: Planned): Promise<number> {
    const counts = await notesOf<number>(this.execute(plan).run({ kind: 'count' }, 'each'));
    return counts.reduce((a, b) => a + b);
  }

  async profile(query: Query): Promise<Profile> {
    await this.count(await this.prepare(query, 'values'));
    return profileOf(this);
  }

  /** Runs a query so that its executions keep their costs, and counts its rows. */
  async analyze(query: Query): Promise<number> {
    this.isAnalyzed = true;
    return this.count(await this.prepare(query, 'values'));
  }

  write(query: Query, target: WriteTarget): Promise<void> {
    return writeFiles(query, target, this);
  }

  execute(plan: PhysicalPlan): Execution {
    const execution = new Execution(plan, this.job, this.isAnalyzed);
    this.executions.push(execution);
    return execution;
  }

  async close(): Promise<void> {
    await this.job.close();
    for (const held of this.held.splice(0)) held.release();
  }

  protected openSource(query: SourceQuery): Promise<Relation> {
    return openSource(query, this.job, (inner) => this.explain(inner));
  }

  /** `node` is the deepest of its kind in `planned`. */
  protected async materialize({ node, lease }: Storing): Promise<Relation> {
    const execution = this.execute(node.input);
    const relation = await materialize(node, execution, lease, this.job.resources.settings);
    this.fillings.set(relation, { node, execution });
    return relation;
  }

  private async planParsed(query: Query, demand: Demand): Promise<Planned> {
    await this.open(query, new Set());
    const { plan, row, isPartial } = analyze(query, demand, this);
    await checkFunctions(nodesOf(plan).flatMap(functionsOf));
    const { settings } = this.job.resources;
    const zone = TimeZone.named(settings.timeZone);
    const optimized = settings.optimize
      ? optimize(plan, (constant) => evaluateConstant(constant, zone))
      : lowerAggregates(plan);
    return { plan: planPhysical(optimized, settings), analyzed: plan, row, isPartial };
  }

  /** Looks no further than stored rows: their source may be gone. */
  private async open(query: Query, seen: Set<Query>): Promise<void> {
    if (seen.has(query)) return;
    seen.add(query);
    if (this.relations.has(query) || this.adopt(query, this.retained.hold(query))) return;
    if (query.kind === 'source' && !this.sources.has(query)) {
      this.sources.set(query, await this.openSource(query));
    }
    await this.readLambdas(keyFunctionsOf(query));
    for (const input of queriesUnder(query)) await this.open(input, seen);
  }

  private async readLambdas(functions: readonly UserFunction[]): Promise<void> {
    if (functions.length === 0 || !this.job.resources.settings.optimize) return;
    const { picksOf } = await import('../functions/picks.js');
    for (const fn of functions) this.picked.set(fn, picksOf(fn));
  }

  private adopt(key: object, held: Held | undefined): boolean {
    if (held === undefined) return false;
    this.held.push(held);
    this.relations.set(key, held.relation);
    return true;
  }

  protected async store(node: PhysicalOf<'materialize'>, planned: Planned): Promise<void> {
    const { job, retained } = this;
    const { key } = node;
    const pending = retained.pending(key);
    if (pending) return job.pause(new Pause(pending));
    if (this.adopt(key, retained.hold(key))) return;

    const lease = job.startLease();
    const run = (): Promise<Relation> => this.materialize({ node, planned, lease });
    if (node.purpose === 'spool') {
      this.relations.set(key, await run());
    } else {
      const held = await retained.store(key, async () => {
        const relation = await run();
        job.keepLease(lease);
        return [relation, lease];
      });
      this.adopt(key, held);
    }
    this.made.add(this.relations.get(key)!);
  }
}

/** Whether a step only stores the user's own rows, and so depends on no other. */
function isLoading({ key, input }: PhysicalOf<'materialize'>): boolean {
  return 'spec' in key && input.kind === 'scan';
}

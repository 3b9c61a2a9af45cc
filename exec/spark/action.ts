/** An action whose plans run on Spark. Only the user's own rows are ever read here. */
import type { Demand } from '../../planner/analyzer/analyze.js';
import { keep } from '../../planner/expressions/expression.js';
import type { Materialize, Plan } from '../../planner/logical/plan.js';
import type { Query, SourceQuery } from '../../planner/logical/query.js';
import type { Relation } from '../../planner/logical/relation.js';
import { optimize } from '../../planner/optimizer.js';
import { nodesOf, transformUp } from '../../planner/tree.js';
import { field, INT64, sameType } from '../../planner/types/data-type.js';
import type { Batch } from '../columns/column.js';
import { sliceRows } from '../columns/slice.js';
import {
  Action,
  type Parse,
  PARTIAL_PLAN,
  type Planned,
  type Reading,
  type Storing,
} from '../embedded/action.js';
import type { Retained } from '../embedded/retained.js';
import type { WriteTarget } from '../embedded/write.js';
import { evaluateConstant } from '../expressions/fold.js';
import type { Job } from '../runtime/job.js';
import { TimeZone } from '../values/time/zone.js';
import type { Cluster } from './cluster.js';
import type { Link } from './link.js';
import { checkRunnable, notOnSpark } from './refusal.js';
import { openFiles } from './sources/files.js';
import { storeOnCluster } from './store.js';
import { groupBy, type SparkRelation } from './translate/relations.js';
import { resultOf, translate } from './translate/plan.js';
import { settled } from './translate/flow.js';
import { writeOnCluster } from './write.js';

export class SparkAction extends Action implements Link {
  /** What it has persisted for its own use. */
  private readonly spools: Relation[] = [];

  constructor(
    readonly cluster: Cluster,
    job: Job,
    retained: Retained,
    parse: Parse,
  ) {
    super(job, retained, parse);
  }

  override async plan(query: Query, demand: Demand): Promise<Planned> {
    await this.cluster.open(this.job);
    const planned = await super.plan(query, demand);
    await checkRunnable(planned.analyzed);
    return planned;
  }

  override async explain(query: Query): Promise<string> {
    const { analyzed } = await this.withRowsLoaded(query);
    const known = transformUp(analyzed, withoutCache);
    const pending = nodesOf(known).find((node) => node.kind === 'materialize');
    const { root } = await resultOf(this.optimized(pending ? rowsOf(pending) : known), {
      ...this.link(),
      onlyExplains: true,
    });
    const request = { explain: { plan: { root }, explainMode: 'EXPLAIN_MODE_SIMPLE' } };
    const { explain } = await this.cluster.client.ask('AnalyzePlan', request, this.job.signal);
    return `${pending ? `${PARTIAL_PLAN}\n` : ''}${explain!.explainString.trimEnd()}`;
  }

  override async *rows({
    analyzed: input,
    row,
    wanted,
  }: Reading): AsyncGenerator<Batch, void, void> {
    const plan: Plan =
      wanted < Infinity ? { kind: 'limit', input, count: wanted, offset: 0 } : input;
    const { root, count } = await resultOf(this.optimized(plan), this);
    let left = count;
    for await (const batch of this.cluster.batches(root, row.fields, this.job)) {
      if (left > 0) yield sliceRows(batch, 0, Math.min(left, batch.length));
      if ((left -= batch.length) <= 0) return;
    }
  }

  override async count({ analyzed }: Planned): Promise<number> {
    const { relation } = await settled(await translate(this.optimized(analyzed), this), this);
    return this.countOf(relation);
  }

  override profile(): Promise<never> {
    return Promise.reject(notOnSpark('profile()', "Use explain(), or Spark's own web pages."));
  }

  override analyze(): Promise<never> {
    const advice = "Spark's own web pages have the rows, time and spill of each step.";
    return Promise.reject(notOnSpark('explain({ analyze: true })', advice));
  }

  override write(query: Query, target: WriteTarget): Promise<void> {
    return writeOnCluster(query, target, this);
  }

  override async close(): Promise<void> {
    await super.close();
    for (const spool of this.spools.splice(0)) this.cluster.drop(spool);
  }

  /** Spark has aggregates of its own, so they are not lowered. */
  optimized(plan: Plan): Plan {
    const { settings } = this.job.resources;
    if (!settings.optimize) return plan;
    const zone = TimeZone.named(settings.timeZone);
    return optimize(
      plan,
      (constant) => evaluateConstant(constant, zone),
      (same) => same,
    );
  }

  async countOf(relation: SparkRelation): Promise<number> {
    const counted = groupBy(relation, [], ['count(1)']);
    return (await this.cluster.values<number>(counted, field('count', INT64), this.job))[0];
  }

  protected override openSource(query: SourceQuery): Promise<Relation> {
    return 'paths' in query.spec ? openFiles(query, query.spec, this) : super.openSource(query);
  }

  protected override async materialize(storing: Storing): Promise<Relation> {
    const { key, purpose } = storing.node;
    if (purpose === 'ingest') return super.materialize(storing);
    const pending = nodesOf(storing.planned.analyzed).filter((each) => each.kind === 'materialize');
    const node = pending.find((each) => each.key === key)!;
    const relation = await storeOnCluster({ ...node, input: this.optimized(rowsOf(node)) }, this);
    if (purpose === 'spool') this.spools.push(relation);
    return relation;
  }

  private link(): Link {
    return { cluster: this.cluster, job: this.job, execute: (plan) => this.execute(plan) };
  }

  /** Spark can plan only with rows that it has been sent. Reading them runs no function. */
  private async withRowsLoaded(query: Query): Promise<Planned> {
    for (;;) {
      const planned = await this.plan(query, 'values');
      const pending = nodesOf(planned.plan).filter((node) => node.kind === 'materialize');
      const rows = pending.find(({ purpose }) => purpose === 'ingest');
      if (rows === undefined) return planned;
      await this.store(rows, planned);
    }
  }
}

function rowsOf({ input, row }: Materialize<Plan>): Plan {
  return { kind: 'project', input, columns: row.fields.map(keep) };
}

/** A cache of columns changes no type, so what follows it can be explained before it is filled. */
function withoutCache(node: Plan): Plan {
  if (node.kind !== 'materialize') return node;
  const columns = node.output.map((to, i) => ({ to, value: node.row.fields[i] }));
  const isTyped = columns.every(({ to, value }) => sameType(to.type, value.type));
  return isTyped ? { kind: 'project', input: node.input, columns } : node;
}

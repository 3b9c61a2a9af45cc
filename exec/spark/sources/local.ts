/** Sources that a session opens by itself: ranges, and the user's own rows, which are uploaded. */
import { scanOf } from '../../../planner/analyzer/context.js';
import { newColumn } from '../../../planner/expressions/expression.js';
import type { Relation } from '../../../planner/logical/relation.js';
import type { PhysicalPlan } from '../../../planner/physical/plan.js';
import type { Field } from '../../../planner/types/data-type.js';
import type { Batch } from '../../columns/column.js';
import { sourceOf } from '../../operators/scans/source.js';
import { Outbox, withPart } from '../bridge/outbox.js';
import { PART } from '../bridge/task.js';
import { batchEncoder } from '../ipc.js';
import type { Link } from '../link.js';
import { asField, IN_ORDER } from '../translate/flow.js';
import { range, select, type SparkRelation } from '../translate/relations.js';
import { nameOf } from '../translate/sql.js';
import type { Native } from './source.js';

const CHUNK_BYTES = 4 * 1024 * 1024;

const known = new WeakMap<Relation, Native>();

export async function uploaded(local: Relation, link: Link): Promise<Native> {
  const before = known.get(local);
  if (before) return before;
  const { plan, row } = scanOf(local);
  const source = sourceOf(local);
  const target = source.kind === 'items' ? newColumn(PART) : undefined;
  const fields = [...row.fields, ...(target ? [target] : [])].map(asField);
  const relation =
    source.kind === 'range'
      ? select(range(source.count), [`id AS ${nameOf(row.fields[0])}`])
      : await upload(outputsOf(plan as PhysicalPlan, link), fields, link);
  const native: Native = {
    kind: 'native',
    relation,
    order: IN_ORDER,
    values: row.fields,
    target,
    files: [],
  };
  known.set(local, native);
  return native;
}

async function* outputsOf(plan: PhysicalPlan, link: Link): AsyncIterable<Batch> {
  for await (const { task, output } of link.execute(plan).run<Batch>({ kind: 'rows' }, 'each'))
    yield withPart(output, task);
}

/** Spark keeps the chunks for the session, by their hashes. Only one is in memory here. */
export async function upload(
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  fields: readonly Field[],
  { cluster, job }: Link,
): Promise<SparkRelation> {
  const dataHashes: string[] = [];
  const chunks: Uint8Array[] = [];
  const sendChunks = async (): Promise<void> => {
    for (const chunk of chunks.splice(0))
      dataHashes.push(await cluster.client.upload(chunk, (hash) => `cache/${hash}`, job.signal));
  };
  const outbox = new Outbox((chunk) => chunks.push(chunk), fields, CHUNK_BYTES);
  for await (const batch of batches) {
    outbox.add(batch);
    await sendChunks();
  }
  outbox.flush();
  if (dataHashes.length + chunks.length === 0) chunks.push(batchEncoder(fields)());
  await sendChunks();
  return { chunkedCachedLocalRelation: { dataHashes } };
}

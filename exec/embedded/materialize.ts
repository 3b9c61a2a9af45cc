/** Runs the input of a `Materialize` node, and describes what it stored. */
import { isFromJs } from '../../planner/analyzer/lambdas.js';
import { holdsValues } from '../../planner/analyzer/stored.js';
import type { Materialize, Plan } from '../../planner/logical/plan.js';
import type { Relation } from '../../planner/logical/relation.js';
import { provides } from '../../planner/physical/contracts.js';
import type { PhysicalOf, PhysicalPlan } from '../../planner/physical/plan.js';
import { PARTITIONS_PER_THREAD } from '../../planner/physical/sizing.js';
import { type Field, field } from '../../planner/types/data-type.js';
import { rowTypeOf } from '../../planner/types/row-type.js';
import { type Block, blockBytes, sumOf } from '../memory/block.js';
import type { Lease } from '../memory/lease.js';
import { positionsIn } from '../operators/binding.js';
import type { Source } from '../operators/scans/source.js';
import type { Execution } from '../runtime/execution.js';
import { notesOf } from '../runtime/job.js';
import { storedField, type StoredPartition, type StoreSpec } from '../runtime/store.js';
import type { Settings } from '../settings.js';
import { mergeShapes } from '../values/infer.js';
import { emptyShape, type Shape } from '../values/shape.js';

const LABELS = { spool: 'spool', cache: 'cache', ingest: 'rows' };

/** `execution` is of the node's input. */
export async function materialize(
  node: PhysicalOf<'materialize'>,
  execution: Execution,
  lease: Lease,
  settings: Settings,
): Promise<Relation> {
  const columns = columnsToStore(node, positionsIn(node.input, node.row.fields));
  const stored = await notesOf<StoredPartition>(
    execution.run({ kind: 'store', spec: { columns, lease } }, 'each'),
  );
  const { whole, ...described } = storedRows(
    node,
    stored.map(({ shapes }) => shapes),
  );
  const blocks = stored.flatMap((partition) => partition.blocks);
  const loaded = node.purpose === 'ingest';
  const partitions = loaded ? spread(blocks, settings) : stored.map(({ blocks }) => blocks);
  const source: Source = { kind: 'stored', partitions, whole };
  return {
    ...described,
    rows: sumOf(blocks, ({ rows }) => rows),
    partitions: partitions.length,
    layout: loaded ? undefined : { of: provides(node), ids: node.output.map(({ id }) => id) },
    source,
  };
}

export function columnsToStore(
  node: Materialize<unknown>,
  positions: readonly number[],
): StoreSpec['columns'] {
  return node.row.fields.map(({ name, type }, i) => ({
    name,
    position: positions[i],
    storage: holdsValues(type.kind) ? node.storage[i] : undefined,
  }));
}

/** What the shapes of each partition's columns show. With `whole`, rows are that one struct. */
export function storedRows(
  node: Materialize<Plan | PhysicalPlan>,
  partitions: readonly (readonly Shape[])[],
): Pick<Relation, 'label' | 'row' | 'fromJs'> & Readonly<{ whole?: Field }> {
  const fields = node.row.fields.map(({ name, type, nullable, qualifier }, i): Field => {
    const shape = partitions.map((shapes) => shapes[i]).reduce(mergeShapes, emptyShape());
    if (holdsValues(type.kind)) return storedField(name, shape, node.storage[i]);
    // A spool learns which columns hold nulls. A cache keeps the schema that the user can see.
    const isFull = node.purpose === 'spool' && type.kind !== 'null' && !shape.nullable;
    return Object.assign(field(name, type, nullable && !isFull), { qualifier });
  });
  const [first] = fields;
  const isOneValue =
    node.row.form === 'scalar' && fields.length === 1 && holdsValues(node.row.fields[0].type.kind);
  const hasFields = isOneValue && first.type.kind === 'struct' && !first.nullable;
  const row = hasFields ? rowTypeOf(first.type, false) : { ...node.row, fields };
  const fromJs = node.row.fields.map((column) => isFromJs(column, node.input));
  return {
    label: LABELS[node.purpose],
    row,
    fromJs: [...row.fields.keys()].filter((i) => fromJs[hasFields ? 0 : i]),
    whole: hasFields ? first : undefined,
  };
}

/** The user's rows arrive as one stream. Cutting it up lets every thread read a part. */
function spread(
  blocks: readonly Block[],
  { threads, chunkBytes, batchBytes }: Settings,
): Block[][] {
  const even = sumOf(blocks, blockBytes) / (threads * PARTITIONS_PER_THREAD);
  const target = Math.max(batchBytes / 4, Math.min(even, chunkBytes * 0.75));
  const partitions: Block[][] = [[]];
  let bytes = 0;
  for (const block of blocks) {
    if (bytes >= target) {
      partitions.push([]);
      bytes = 0;
    }
    partitions[partitions.length - 1].push(block);
    bytes += blockBytes(block);
  }
  return partitions;
}

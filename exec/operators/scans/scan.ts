import type { Scan } from '../../../planner/logical/plan.js';
import { canConform } from '../../../planner/types/conformance.js';
import { type Field, INT64, sameType } from '../../../planner/types/data-type.js';
import { type Arena, HEAP } from '../../columns/allocator.js';
import { type Batch, type Column, makeColumn } from '../../columns/column.js';
import { writeWide } from '../../columns/wide.js';
import { rowsTestOf } from '../../expressions/skipping.js';
import { requireArrow } from '../../formats/arrow/results.js';
import { conform } from '../../formats/conform.js';
import { readWithFolders } from '../../formats/folders/partition-scan.js';
import { refuseForeign } from '../../formats/fields.js';
import type { ReadContext } from '../../formats/format.js';
import { loadReader } from '../../formats/registry.js';
import { whileUnchanged } from '../../formats/files/unchanged.js';
import { spanOf } from '../../memory/block.js';
import type { Scratch } from '../../memory/scratch.js';
import { readRange } from '../../shuffle/ranges.js';
import { readShuffled } from '../../shuffle/read.js';
import { mapBatches } from '../../stream.js';
import { buildColumn } from '../../values/builder.js';
import { valuesOf } from '../../values/reader.js';
import { pick } from '../binding.js';
import { type Context, type Operator, withScratch } from '../operator.js';
import { limited } from '../partitions.js';
import { scanBuckets } from './buckets.js';
import { scanItems } from './local.js';
import { type SourceOf, sourceOf } from './source.js';

export async function scan(node: Scan, context: Context): Promise<Operator> {
  const { limit } = node;
  if (limit === undefined) return scanAll(node, context);
  const batchRows = Math.max(1, Math.min(limit, context.settings.batchRows));
  const all = await scanAll(node, { ...context, settings: { ...context.settings, batchRows } });
  return (partition) => limited(all(partition), limit);
}

async function scanAll(node: Scan, context: Context): Promise<Operator> {
  const { relation, positions } = node;
  const source = sourceOf(relation);
  const picked = (batch: Batch): Batch => pick(batch, positions);
  switch (source.kind) {
    case 'range':
      return (partition) => {
        const [start, end] = [partition, partition + 1].map((index) =>
          Math.round(source.count * (index / relation.partitions)),
        );
        const { memory, settings } = context;
        const batches = withScratch(memory, (arena) =>
          count(start, end, settings.batchRows, arena),
        );
        return mapBatches(batches, picked);
      };
    case 'files':
      return scanFiles(source, node, context);
    case 'buckets':
      return scanBuckets(source, node, context, (inner) => scanFiles(source.files, node, inner));
    case 'stored':
      return scanStored(source, node, context);
    case 'streamed':
      return () => mapBatches(source.batches, settlerFor(node, source.whole));
    case 'shuffled':
      return (partition) => readShuffled(source.shuffled, partition, context.memory);
    case 'ranges':
      return (partition) => readRange(source.ranges, partition, context.memory);
    case 'rows':
      return () => mapBatches(scanItems(source.rows, relation.row, context), picked);
    case 'items':
      return (partition) => {
        const [start, end] = [partition, partition + 1].map((index) =>
          Math.floor((index * source.items.length) / relation.partitions),
        );
        return mapBatches(scanItems(source.items.slice(start, end), relation.row, context), picked);
      };
    case 'arrow':
      return () =>
        mapBatches(scanItems(source.batches, relation.row, context, requireArrow), picked);
  }
}

function* count(start: number, end: number, step: number, arena: Arena): Iterable<Batch> {
  for (let first = start; first < end; first += step) {
    const length = Math.min(step, end - first);
    arena.reset();
    const values = arena.array(Int32Array, length * 2);
    for (let row = 0; row < length; row++) writeWide(values, row, 2, first + row);
    yield { length, columns: [makeColumn(INT64, length, { values })] };
  }
}

/** Lends a format as many arenas as it asks for, until it has finished. */
export function* withReadContext<T>(
  { memory, settings }: Context,
  run: (context: ReadContext) => Iterable<T>,
): Generator<T, void, void> {
  const lent: Scratch[] = [];
  try {
    yield* run({ settings, arena: () => lent[lent.push(memory.scratch()) - 1] });
  } finally {
    for (const scratch of lent) scratch.release();
  }
}

async function scanFiles(
  { format, shared, parts, stamps, sources }: SourceOf<'files'>,
  node: Scan,
  context: Context,
): Promise<Operator> {
  const reader = await loadReader(format);
  const mayMatch = rowsTestOf(node, context);
  const { positions } = node;
  const read = (part: number, lent: ReadContext): Iterable<Batch> =>
    sources
      ? readWithFolders({ reader, shared, parts, sources, positions, mayMatch }, part, lent)
      : reader.read(shared, parts[part], positions, lent, mayMatch);
  return (part) =>
    withReadContext(context, (lent) => {
      if (part >= parts.length) return [];
      const { path } = reader.originOf(shared, parts[part]);
      return whileUnchanged(path, stamps.get(path)!, () => read(part, lent));
    });
}

function scanStored(
  { partitions, whole }: SourceOf<'stored'>,
  node: Scan,
  { memory }: Context,
): Operator {
  for (const field of node.output) refuseForeign(field);
  const settle = settlerFor(node, whole);
  return (partition) => {
    const spans = partitions[partition].map(spanOf);
    return mapBatches(
      withScratch(memory, (arena) => memory.batches(spans, arena)),
      settle,
    );
  };
}

function settlerFor(node: Scan, whole: Field | undefined): (batch: Batch) => Batch {
  return ({ length, columns }) => {
    const fields = whole ? asType(columns[0], whole).children : columns;
    return {
      length,
      columns: node.positions.map((position, i) => asType(fields[position], node.output[i])),
    };
  };
}

/** JS values were stored a batch at a time, before the type that fits all of them was known. */
function asType(column: Column, field: Field): Column {
  if (field.type.kind === 'live' || sameType(column.type, field.type)) return column;
  if (canConform(column.type, field.type)) return conform(column, field, HEAP);
  return buildColumn(field, valuesOf(column, field.name));
}

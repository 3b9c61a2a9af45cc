/** What a row group's statistics prove about a column. Whatever is doubtful is left out. */
import { type Field, foreignIn, isFloat } from '../../../../planner/types/data-type.js';
import { HEAP } from '../../../columns/allocator.js';
import type { Column } from '../../../columns/column.js';
import { ascendingAt, keyOf } from '../../../keys/normalize.js';
import { compareKeys } from '../../../keys/key.js';
import { bufferOf } from '../../../values/strings.js';
import { conform, RowMisfit } from '../../conform.js';
import { Fault } from '../../fault.js';
import type { ColumnSummary } from '../../format.js';
import { Physical } from '../constants.js';
import { convert } from '../convert.js';
import { plainDecoder } from '../encodings/decoders.js';
import type { Footer, RowGroup, Statistics } from './footer.js';
import type { Leaf, Node } from './schema.js';
import { ValueBuffer } from '../encodings/value-buffer.js';

/** Longer bounds are dropped, as parts stay in memory and are copied to every worker. */
const MAX_BOUND_BYTES = 512;
/** Before it took the name parquet-cpp-arrow, it compared the bytes of decimals as signed. */
const MISORDERS_DECIMALS = /^parquet-cpp version/;

/** Plain data. The bounds are bytes as Latin-1, which copies far faster than typed arrays do. */
export interface Kept {
  readonly nulls?: number;
  readonly bounds?: readonly [min: string, max: string];
}

/** By leaf index, for the columns that are not nested. */
export type KeptStatistics = readonly (Kept | undefined)[];

const UNKNOWN: ColumnSummary = { mayHaveNulls: true, mayHaveValues: true, mayHaveNaN: true };
const ALL_NULL: ColumnSummary = { mayHaveNulls: true, mayHaveValues: false, mayHaveNaN: false };

export function keepStatistics(
  footer: Footer,
  group: RowGroup,
  columns: readonly Node[],
): KeptStatistics {
  const kept: Kept[] = [];
  for (const { leaf } of columns) {
    const statistics = leaf && group.statistics[leaf.index];
    if (!statistics || foreignIn(leaf.type) || leaf.conversion === 'null') continue;
    const { min, max, nulls } = statistics;
    const isUsable = fits(min, leaf) && fits(max, leaf) && isOurOrder(statistics, leaf, footer);
    // A count that the bounds contradict is not believed.
    const isContradicted = nulls === group.rows && (min !== undefined || max !== undefined);
    kept[leaf.index] = {
      nulls: isContradicted ? undefined : nulls,
      bounds: isUsable ? [textOf(min), textOf(max)] : undefined,
    };
  }
  return kept;
}

function textOf(bound: Uint8Array): string {
  return bufferOf(bound).toString('latin1');
}

function fits(bound: Uint8Array | undefined, { physical, width }: Leaf): bound is Uint8Array {
  if (bound === undefined || bound.length > MAX_BOUND_BYTES) return false;
  return width === 0 || bound.length === (physical === Physical.BOOLEAN ? 1 : width);
}

/** Whether the writer found the bounds by the order that the engine gives the values. */
function isOurOrder({ legacy }: Statistics, leaf: Leaf, footer: Footer): boolean {
  const { physical, conversion, index } = leaf;
  if (physical === Physical.INT96) return false;
  if (conversion === 'bigEndian' && MISORDERS_DECIMALS.test(footer.writer)) return false;
  const order = footer.orders.at(index);
  if (!legacy && order !== undefined) return order === 'type';
  // With no order stated, only signed comparison can be assumed.
  const isBytes = physical === Physical.BYTE_ARRAY || physical === Physical.FIXED_LEN_BYTE_ARRAY;
  return !isBytes && conversion !== 'unsigned';
}

/** `node` is the file's column for the field, if it has one. */
export function summarize(
  field: Field,
  node: Node | undefined,
  { rows, statistics }: Readonly<{ rows: number; statistics: KeptStatistics }>,
): ColumnSummary {
  if (node === undefined) return ALL_NULL;
  const { leaf } = node;
  const kept = leaf && statistics[leaf.index];
  if (!kept) return UNKNOWN;
  return {
    mayHaveNulls: node.nullable && kept.nulls !== 0,
    mayHaveValues: !node.nullable || kept.nulls !== rows,
    mayHaveNaN: isFloat(leaf.type),
    bounds: kept.bounds && boundsAs(field, leaf, kept.bounds),
  };
}

/** Bounds take the path of any other value, on which no step changes their order. */
function boundsAs(field: Field, leaf: Leaf, bounds: readonly string[]): Column | undefined {
  try {
    const values = new ValueBuffer(leaf.width, HEAP);
    for (const bound of bounds) plainDecoder(leaf, encoded(bound, leaf)).read(values, 1);
    const stored = convert(leaf, values, 2, HEAP);
    return isRange(stored) ? conform(stored, field, HEAP) : undefined;
  } catch (error) {
    // A bound need not be a valid value: text may be cut within a character.
    if (error instanceof Fault || error instanceof RowMisfit) return undefined;
    throw error;
  }
}

/** Unlike the values in a page, a bound of varying width has no length before it. */
function encoded(bound: string, { width }: Leaf): Uint8Array {
  const start = width === 0 ? 4 : 0;
  const bytes = Buffer.alloc(start + bound.length);
  if (width === 0) bytes.writeUInt32LE(bound.length);
  bytes.write(bound, start, 'latin1');
  return bytes;
}

/** A writer that lets NaN into a bound has lost track of the other values. */
function isRange(bounds: Column): boolean {
  if (isFloat(bounds.type) && bounds.values.some(Number.isNaN)) return false;
  const key = keyOf({ length: 2, columns: [bounds] }, ascendingAt([0]), HEAP);
  return compareKeys(key, 0, key, 1) <= 0;
}

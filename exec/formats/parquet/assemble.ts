/** Rebuilds a column's nulls and nesting from the levels of its leaves. */
import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn, storageOf } from '../../columns/column.js';
import { take } from '../../columns/take.js';
import { nullColumn } from '../../columns/validity.js';
import { convert } from './convert.js';
import { malformed } from './fault.js';
import type { Slots } from './leaf-reader.js';
import type { Leaf, Levels, Node } from './metadata/schema.js';

/**
 * `slotsOf` gives the same rows for every leaf, and those hold `length` entries of the node. The
 * leaves of the result have the types that `convert` gives, so it must go through `conform`.
 */
export function assemble(
  node: Node,
  length: number,
  slotsOf: (leaf: Leaf) => Slots,
  allocator: Allocator,
): Column {
  const leaf = firstLeaf(node);
  const slots = slotsOf(leaf);
  const validity = validityOf(node, leaf, slots, length, allocator);
  if (node.leaf) {
    if (leaf.conversion === 'null') return nullColumn(leaf.type, length, allocator);
    const dense = convert(leaf, slots.values, slots.present, allocator);
    return validity === null ? dense : spread(dense, validity, allocator);
  }
  const offsets =
    node.type.kind === 'struct' ? undefined : offsetsOf(node, slots, length, allocator);
  const childLength = offsets ? offsets[length] : length;
  const children = node.children.map((child) => assemble(child, childLength, slotsOf, allocator));
  return makeColumn(node.type, length, { validity, offsets, children });
}

/** Any leaf tells the shape of the nodes above it. */
function firstLeaf(node: Node): Leaf {
  return node.leaf ?? firstLeaf(node.children[0]);
}

function validityOf(
  node: Levels,
  leaf: Leaf,
  slots: Slots,
  length: number,
  allocator: Allocator,
): Uint8Array | null {
  const isFlat = leaf.repeated === 0;
  if (isFlat && slots.present === length) return null;
  const validity = allocator.array(Uint8Array, length);
  if (isFlat) markSlots(slots.definitions, node.defined, validity);
  else if (markEntries(slots, node, validity) !== length) {
    throw malformed('the parts of a nested column disagree');
  }
  return validity.includes(0) ? validity : null;
}

function markSlots(definitions: Int32Array, defined: number, validity: Uint8Array): void {
  for (let i = 0; i < validity.length; i++) validity[i] = Number(definitions[i] >= defined);
}

/** Returns the number of entries. */
function markEntries(slots: Slots, levels: Levels, validity: Uint8Array): number {
  const { count, repetitions, definitions } = slots;
  const { repeated, entered, defined } = levels;
  let entries = 0;
  for (let i = 0; i < count; i++) {
    if (repetitions[i] > repeated || definitions[i] < entered) continue;
    validity[entries++] = Number(definitions[i] >= defined);
  }
  return entries;
}

function offsetsOf(list: Levels, slots: Slots, length: number, allocator: Allocator): Int32Array {
  const { count, repetitions, definitions } = slots;
  const { repeated, entered, defined } = list;
  const offsets = allocator.array(Int32Array, length + 1);
  let entries = 0;
  let elements = 0;
  let isOpen = false;
  for (let i = 0; i < count; i++) {
    const hasElement = definitions[i] > defined;
    if (repetitions[i] <= repeated) {
      if (definitions[i] >= entered) offsets[entries++] = elements;
      isOpen = hasElement;
    } else if (!isOpen || !hasElement) {
      throw malformed('a list that is null or empty has elements');
    }
    if (hasElement && repetitions[i] <= repeated + 1) elements++;
  }
  offsets[length] = elements;
  return offsets;
}

/** Moves values to the rows that are valid. */
function spread(dense: Column, validity: Uint8Array, allocator: Allocator): Column {
  const { type, values } = dense;
  const { length } = validity;
  if (dense.length === 0) return nullColumn(type, length, allocator);
  if (storageOf(type).kind === 'bytes') {
    const offsets = allocator.array(Int32Array, length + 1);
    spreadOffsets(dense.offsets, validity, offsets);
    return makeColumn(type, length, { validity, values, offsets });
  }
  const sources = allocator.array(Int32Array, length);
  for (let row = 0, next = 0; row < length; row++) {
    // A null takes the first value, which saves a branch.
    sources[row] = next & -validity[row];
    next += validity[row];
  }
  return makeColumn(type, length, { validity, values: take(dense, sources, allocator).values });
}

function spreadOffsets(dense: Int32Array, validity: Uint8Array, offsets: Int32Array): void {
  offsets[0] = 0;
  for (let row = 0, next = 0; row < validity.length; row++) {
    next += validity[row];
    offsets[row + 1] = dense[next];
  }
}

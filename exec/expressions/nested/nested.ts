/** Making arrays, structs and maps, and taking the last two apart. */
import type { Call, Literal } from '../../../planner/expressions/expression.js';
import { childFields, type DataType } from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn } from '../../columns/column.js';
import { stacked } from '../../columns/concat.js';
import { take } from '../../columns/take.js';
import { isNull, masked, nullColumn } from '../../columns/validity.js';
import { textReader } from '../../values/text.js';
import { type Environment, failure, type KernelFactory } from '../kernel.js';
import { liveLists, ranksOf, retyped, RowSet, sizesOf } from './parts.js';
import { listSearchKernels } from './search.js';
import { sequence } from './sequence.js';
import { listSetKernels } from './sets.js';
import { listShapeKernels } from './shapes.js';

/** The first row of each column, then the second row of each, and so on. */
function interleaved(columns: readonly Column[], type: DataType, allocator: Allocator): Column {
  if (columns.length === 0) return nullColumn(type, 0, allocator);
  const [{ length }] = columns;
  const rows = allocator.array(Int32Array, length * columns.length);
  for (let row = 0, at = 0; row < length; row++) {
    for (let i = 0; i < columns.length; i++) rows[at++] = i * length + row;
  }
  return retyped(take(stacked(columns, allocator), rows, allocator), type);
}

/** Arrays or maps of one size. `members` has the columns for each of the type's children. */
function evenLists(
  type: DataType,
  members: readonly (readonly Column[])[],
  length: number,
  allocator: Allocator,
): Column {
  const offsets = allocator.array(Int32Array, length + 1);
  for (let row = 0; row <= length; row++) offsets[row] = row * members[0].length;
  const children = childFields(type).map((child, i) =>
    interleaved(members[i], child.type, allocator),
  );
  return makeColumn(type, length, { offsets, children });
}

function everyOther(args: readonly Column[], first: number): Column[] {
  return args.filter((_, i) => i % 2 === first);
}

const array: KernelFactory = (call) => (args, length, allocator) =>
  evenLists(call.type, [args], length, allocator);

const namedStruct: KernelFactory = (call) => (args, length) =>
  makeColumn(call.type, length, { children: everyOther(args, 1) });

/** Returns the maps, once it has seen that no key is null or repeated. */
function checkKeys(maps: Column, call: Call, { zone }: Environment, allocator: Allocator): Column {
  const { offsets, length } = maps;
  const [keys] = maps.children;
  const seen = new RowSet(ranksOf(keys, allocator), allocator);
  for (let row = 0; row < length; row++) {
    if (isNull(maps, row)) continue;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      if (isNull(keys, at)) throw failure(call, 'NULL_MAP_KEY', 'A key cannot be null.', null);
      if (seen.add(row, at)) continue;
      const key = textReader(keys, { zone, nullText: 'null', binary: String })(at);
      throw failure(call, 'DUPLICATE_MAP_KEY', `A map cannot have the key ${key} twice.`, key);
    }
  }
  return maps;
}

const map: KernelFactory = (call, environment) => (args, length, allocator, active) => {
  const maps = evenLists(call.type, [everyOther(args, 0), everyOther(args, 1)], length, allocator);
  return checkKeys({ ...maps, validity: active ?? null }, call, environment, allocator);
};

const mapFromArrays: KernelFactory = (call, environment) => (args, length, allocator) => {
  const [keys, values] = liveLists(args, 2, allocator);
  const [left, right] = [keys, values].map((list) => sizesOf(list, allocator).values);
  for (let row = 0; row < length; row++) {
    if (left[row] === right[row]) continue;
    const problem = `The arrays of keys and values have the sizes ${left[row]} and ${right[row]}.`;
    throw failure(call, 'INVALID_ARGUMENT', problem, right[row]);
  }
  const maps = { ...keys, type: call.type, children: [keys.children[0], values.children[0]] };
  return checkKeys(maps, call, environment, allocator);
};

/** An array that shares the map's memory. */
function mapView(elements: (children: readonly Column[], type: DataType) => Column): KernelFactory {
  return ({ type }) =>
    ([maps]) => ({ ...maps, type, children: [elements(maps.children, childFields(type)[0].type)] });
}

const getField: KernelFactory = ({ args: [struct, name] }) => {
  const position = childFields(struct.type).findIndex((f) => f.name === (name as Literal).value);
  return ([column], _, allocator) =>
    position < 0 ? column : masked(column.children[position], column.validity, allocator);
};

const size: KernelFactory = () => (args, _, allocator) => sizesOf(args[0], allocator);

export const collectionKernels: Record<string, KernelFactory> = {
  array,
  named_struct: namedStruct,
  getField,
  map,
  map_from_arrays: mapFromArrays,
  map_keys: mapView(([keys]) => keys),
  map_values: mapView(([, values]) => values),
  map_entries: mapView((children, type) => makeColumn(type, children[0].length, { children })),
  size,
  sequence,
  ...listSearchKernels,
  ...listSetKernels,
  ...listShapeKernels,
};

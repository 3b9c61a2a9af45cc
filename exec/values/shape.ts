/** What has been seen of some JS values: enough to choose their column type. */
import { isDate, isMap, isUint8Array } from 'node:util/types';
import * as types from '../../planner/types/data-type.js';
import type { DataType } from '../../planner/types/data-type.js';
import { fitsInt64 } from '../columns/wide.js';
import { describeValue } from './describe.js';
import { isMatch, isPlainObject } from './serialize.js';

/** Plain data, so that each thread can find a shape and send it to be merged. */
export interface Shape {
  kind: 'none' | 'leaf' | 'object' | 'array' | 'map' | 'conflict';
  /** The type of a leaf. */
  type: DataType;
  /** How many values were not null. */
  count: number;
  nullable: boolean;
  /** Whether a column would give these values back as they were. Children have their own say. */
  exact: boolean;
  /** A value, for messages. Of a conflict, what is wrong. */
  example: string;
  fields: Map<string, Shape>;
  /** An array's items by position, the last standing for all the rest. A map's key and value. */
  items: Shape[];
  /** The length of the arrays, or -1 once it has varied. */
  length: number;
}

/** Longer arrays are always lists. */
export const MAX_TUPLE_LENGTH = 64;
const MAX_FIELDS = 4096;
const MAX_DEPTH = 64;

class TooDeep extends Error {}

export function emptyShape(): Shape {
  return {
    kind: 'none',
    type: types.NULL,
    count: 0,
    nullable: false,
    exact: true,
    example: '',
    fields: new Map(),
    items: [],
    length: 0,
  };
}

export function shapeOfValues(values: readonly unknown[]): Shape {
  const shape = emptyShape();
  try {
    for (const value of values) observe(shape, value, 0);
  } catch (error) {
    if (!(error instanceof TooDeep)) throw error;
    setConflict(shape, `a value refers to itself, or is nested more than ${MAX_DEPTH} deep`);
  }
  return shape;
}

export function setConflict(shape: Shape, problem: string): void {
  shape.kind = 'conflict';
  shape.example = problem;
}

function observe(shape: Shape, value: unknown, depth: number): void {
  if (value === null || value === undefined) {
    shape.nullable = true;
    if (value === undefined) shape.exact = false;
  } else if (typeof value === 'number') accepts(shape, 'leaf', types.FLOAT64, value);
  else if (typeof value === 'boolean') accepts(shape, 'leaf', types.BOOLEAN, value);
  else if (typeof value === 'string' && value.isWellFormed()) {
    accepts(shape, 'leaf', types.STRING, value);
  } else if (typeof value === 'bigint' && fitsInt64(value)) {
    accepts(shape, 'leaf', types.BIGINT, value);
  } else if (typeof value === 'object') observeObject(shape, value, depth + 1);
  else refuse(shape, value);
}

function observeObject(shape: Shape, value: object, depth: number): void {
  if (depth > MAX_DEPTH) throw new TooDeep();
  if (Array.isArray(value)) {
    if (accepts(shape, 'array', types.NULL, value)) observeItems(shape, value, depth);
  } else if (isPlainObject(value)) {
    if (accepts(shape, 'object', types.NULL, value)) observeFields(shape, value, depth);
  } else if (isDate(value) && !Number.isNaN(value.getTime())) {
    accepts(shape, 'leaf', types.TIMESTAMP, value);
  } else if (isUint8Array(value)) {
    accepts(shape, 'leaf', types.BINARY, value);
    if (Buffer.isBuffer(value)) shape.exact = false;
  } else if (isMap(value) && !value.has(null) && !value.has(undefined)) {
    if (accepts(shape, 'map', types.NULL, value)) observeEntries(shape, value, depth);
  } else refuse(shape, value);
}

function refuse(shape: Shape, value: unknown): void {
  if (shape.kind !== 'conflict') setConflict(shape, `no column holds ${describeValue(value)}`);
}

/** Counts a value that is like those before it, and notes a conflict if it is not. */
function accepts(shape: Shape, kind: Shape['kind'], type: DataType, value: unknown): boolean {
  if (shape.kind === 'none') Object.assign(shape, { kind, type, example: describeValue(value) });
  if (shape.kind === kind && shape.type === type) {
    shape.count++;
    return true;
  }
  if (shape.kind !== 'conflict') {
    setConflict(shape, `no one type holds both ${shape.example} and ${describeValue(value)}`);
  }
  return false;
}

function observeFields(shape: Shape, value: Record<string, unknown>, depth: number): void {
  const { fields } = shape;
  const names = Object.keys(value);
  if (shape.count > 1 && names.length !== fields.size) shape.exact = false;
  const usualOrder = fields.keys();
  for (const name of names) {
    let child = fields.get(name);
    if (child === undefined) fields.set(name, (child = emptyShape()));
    if (usualOrder.next().value !== name) shape.exact = false;
    observe(child, value[name], depth);
  }
  if (fields.size > MAX_FIELDS) setConflict(shape, `objects have over ${MAX_FIELDS} properties`);
}

function observeItems(shape: Shape, array: readonly unknown[], depth: number): void {
  if (isMatch(array)) shape.exact = false;
  shape.length = shape.count === 1 || shape.length === array.length ? array.length : -1;
  for (let i = 0; i < array.length; i++) {
    observe((shape.items[Math.min(i, MAX_TUPLE_LENGTH)] ??= emptyShape()), array[i], depth);
  }
}

function observeEntries(shape: Shape, map: Map<unknown, unknown>, depth: number): void {
  if (shape.count === 1) shape.items = [emptyShape(), emptyShape()];
  for (const [key, value] of map) {
    observe(shape.items[0], key, depth);
    observe(shape.items[1], value, depth);
  }
}

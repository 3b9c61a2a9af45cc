/** For values that no column type holds exactly. */
import { isDate, isMap, isNativeError, isRegExp, isSet } from 'node:util/types';
import { serialize } from 'node:v8';
import { DataError, messageOf } from '../../planner/errors.js';
import { describeValue } from './describe.js';

export function serializeValue(value: unknown): Uint8Array {
  const instance = findClassInstance(value);
  if (instance) {
    const problem =
      `${describeValue(instance)} is a class instance, and would lose its methods when stored ` +
      'or sent to another thread. Use a plain object, or give the step a schema.';
    throw new DataError('UNSTORABLE_VALUE', problem, { value: instance });
  }
  try {
    return serialize(value);
  } catch (cause) {
    const problem = `Cannot store ${describeValue(value)}: ${messageOf(cause)}`;
    throw new DataError('UNSTORABLE_VALUE', problem, { value }, { cause });
  }
}

/** Also true of objects from another realm, whose `Object.prototype` is not ours. */
export function isPlainObject(value: object): value is Record<string, unknown> {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return true;
  return Object.getPrototypeOf(prototype) === null;
}

/** The first object within a value that cloning would turn into a plain one. */
export function findClassInstance(root: unknown): object | undefined {
  return walk(new Set([root]));
}

/** Every map within a value that holds no class instance. */
export function mapsWithin(root: unknown): Map<unknown, unknown>[] {
  const values = new Set([root]);
  walk(values);
  return [...values].filter((value): value is Map<unknown, unknown> => isMap(value));
}

/** Adds to `values` all that they hold. It stops at a class instance, and returns that. */
function walk(values: Set<unknown>): object | undefined {
  // A set visits what is added while it is walked, and visits a cycle only once.
  for (const value of values) {
    if (typeof value !== 'object' || value === null || isOpaqueBuiltin(value)) continue;
    if (isMap(value)) for (const [key, item] of value) values.add(key).add(item);
    else if (isSet(value) || Array.isArray(value)) for (const item of value) values.add(item);
    else if (isPlainObject(value)) for (const item of Object.values(value)) values.add(item);
    else return value;
  }
  return undefined;
}

function isOpaqueBuiltin(value: object): boolean {
  const holdsBytes =
    ArrayBuffer.isView(value) || value instanceof ArrayBuffer || value instanceof SharedArrayBuffer;
  return holdsBytes || isDate(value) || isRegExp(value) || isNativeError(value);
}

/** The result of a regular expression is an array with properties, which a list would lose. */
export function isMatch(array: object): boolean {
  return 'groups' in array;
}

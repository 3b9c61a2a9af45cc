/** JS values as lines of text. What has no faithful text is refused. */
import { isDate, isMap, isSet, isTypedArray, isUint8Array } from 'node:util/types';
import { DataError } from '../../../planner/errors.js';
import { describeValue } from '../../values/describe.js';
import { isPlainObject } from '../../values/serialize.js';
import { bufferOf } from '../../values/strings.js';

/** A value that stands alone has no quotes. */
export function printValue(value: unknown): string {
  return value === undefined ? 'undefined' : (textOf(value) ?? printJson(value, []));
}

export function unprintable(value: unknown, reason: string): DataError {
  const problem = `Cannot write ${describeValue(value)} as text: ${reason}. Turn it into a string with map.`;
  return new DataError('UNSTORABLE_VALUE', problem, { value });
}

/** The text of the values that JSON holds as strings. */
function textOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value !== 'object') return undefined;
  if (isUint8Array(value)) return bufferOf(value).toString('base64');
  return isDate(value) && !Number.isNaN(value.getTime()) ? value.toISOString() : undefined;
}

/** `JSON.stringify` would make `{}` of a set and null of NaN, and refuse a bigint. */
function printJson(value: unknown, parents: object[]): string {
  if (value === null || value === undefined) return 'null';
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  const text = textOf(value);
  if (text !== undefined) return JSON.stringify(text);
  if (typeof value !== 'object') throw unprintable(value, `it is a ${typeof value}`);
  if (parents.includes(value)) throw unprintable(value, 'it refers to itself');
  parents.push(value);
  const json = printContainer(value, (item) => printJson(item, parents));
  parents.pop();
  return json;
}

function printContainer(value: object, print: (item: unknown) => string): string {
  if (Array.isArray(value) || isSet(value) || isMap(value) || isTypedArray(value)) {
    return `[${Array.from(value as Iterable<unknown>, print).join(',')}]`;
  }
  if (!isPlainObject(value)) throw unprintable(value, 'it is not plain data');
  const properties = Object.keys(value).map(
    (name) => `${JSON.stringify(name)}:${print(value[name])}`,
  );
  return `{${properties.join(',')}}`;
}

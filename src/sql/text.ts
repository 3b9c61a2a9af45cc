/** Turns the arguments of `sql` and `execute` into unparsed SQL, checking them on the way. */
import type { Engine } from '../../exec/embedded/engine.js';
import { isPlainObject } from '../../exec/values/serialize.js';
import type { Argument, Arguments, Sql } from '../../planner/logical/sql.js';
import { invalid } from '../arguments.js';
import type { Scalar } from '../column/typing.js';
import { Actions } from '../dataset/actions.js';
import { surroundingsOf } from './names.js';

/** A value, a list of values for IN, or a dataset for FROM. */
export type SqlValue = Scalar | readonly Scalar[] | ReadonlySet<Scalar> | Actions<unknown>;
/** By name for `:name`, or in order for `?`. */
export type SqlParameters = Readonly<Record<string, SqlValue>> | readonly SqlValue[];

export function sqlOf(
  engine: Engine,
  method: string,
  text: unknown,
  rest: readonly unknown[],
): Sql {
  const argumentOf = (value: unknown): Argument => checkedArgument(value, engine, method);
  const surroundings = surroundingsOf(engine);
  if (isTemplate(text)) {
    let offset = -1;
    const offsets = rest.map((_, i) => (offset += text[i].length + 1));
    const parameters: Arguments = { by: 'position', values: rest.map(argumentOf), offsets };
    return { kind: 'sql', text: text.join('?'), parameters, surroundings };
  }
  if (typeof text !== 'string') throw invalid(method, 'SQL as a string or a template', text);
  const [given] = rest;
  let parameters: Arguments | undefined;
  if (Array.isArray(given)) parameters = { by: 'position', values: given.map(argumentOf) };
  else if (typeof given === 'object' && given !== null && isPlainObject(given)) {
    const entries = Object.entries(given).map(
      ([name, value]) => [name, argumentOf(value)] as const,
    );
    parameters = { by: 'name', values: new Map(entries) };
  } else if (given !== undefined)
    throw invalid(method, 'parameters as an object or an array', given);
  return { kind: 'sql', text, parameters, surroundings };
}

/** A part with an escape that JavaScript rejects has no text. */
function isTemplate(text: unknown): text is TemplateStringsArray {
  return Array.isArray(text) && 'raw' in text && text.every((part) => typeof part === 'string');
}

function checkedArgument(given: unknown, engine: Engine, method: string): Argument {
  if (given instanceof Actions) {
    if (given.engine === engine) return { table: given.query };
    throw invalid(method, 'datasets from the same session', given);
  }
  const isList = Array.isArray(given) || given instanceof Set;
  const values = (isList ? [...given] : [given]).map((value: unknown) => {
    if (value instanceof Date) return new Date(value);
    if (value instanceof Uint8Array) return Uint8Array.from(value);
    if (value === null || ['string', 'number', 'bigint', 'boolean'].includes(typeof value))
      return value;
    throw invalid(method, 'parameters that are values, lists of values or datasets', value);
  });
  return { value: { kind: 'literal', value: isList ? values : values[0] } };
}

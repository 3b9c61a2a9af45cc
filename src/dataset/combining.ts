/** Turns the arguments of the methods that take a second dataset into queries. */
import { z } from 'zod';
import type { Query, SetMethod } from '../../planner/logical/query.js';
import { checked, invalid, optionsOf } from '../arguments.js';
import { Column } from '../column/column.js';
import { Actions } from './actions.js';

/** What `unionByName` takes. */
export interface UnionOptions {
  /** A column that one side lacks is null in its rows, and not an error. */
  readonly allowMissingColumns?: boolean;
}

const How = z.enum(['inner', 'left', 'right', 'full', 'semi', 'anti', 'cross']).default('inner');
const Names = z.array(z.string());
const Union = z.strictObject({ allowMissingColumns: z.boolean().optional() });

function inputsOf(left: Actions<unknown>, right: unknown, method: string): Query[] {
  if (right instanceof Actions && right.engine === left.engine) return [left.query, right.query];
  throw invalid(method, 'a dataset from the same session', right);
}

export function join(left: Actions<unknown>, right: unknown, given: unknown, kind: unknown): Query {
  const inputs = inputsOf(left, right, 'join');
  const how = checked(How, kind, 'kind of join');
  const type = how === 'cross' ? 'inner' : how;
  if (given instanceof Column) return { kind: 'join', inputs, type, on: given.syntax };
  const on = Names.safeParse(typeof given === 'string' ? [given] : (given ?? [])).data;
  // Forgetting the condition must not quietly pair every row with every other.
  if (on && (on.length > 0 || how === 'cross')) return { kind: 'join', inputs, type, on };
  throw invalid('join', "a condition or column names, or else the kind 'cross'", given);
}

export function set(
  method: SetMethod,
  left: Actions<unknown>,
  right: unknown,
  options?: unknown,
): Query {
  return {
    kind: 'set',
    method,
    inputs: inputsOf(left, right, method),
    ...optionsOf(Union, options, method),
  };
}

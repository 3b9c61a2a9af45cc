/** Checks of what users pass, since not all of them have a compiler to do it. */
import { z } from 'zod';
import type { ActionOptions } from '../exec/runtime/job.js';
import { cloneWithMaps, valueMapsIn } from '../exec/values/by-value.js';
import { describeValue } from '../exec/values/describe.js';
import { findClassInstance } from '../exec/values/serialize.js';
import { AnalysisError, messageOf } from '../planner/errors.js';

/** Each partition has a cost of its own, even when it is empty. */
export const MAX_PARTITIONS = 100_000;

export const Count = z.int().min(0);
export const Partitions = z.int().min(1).max(MAX_PARTITIONS);

export const ACTION_OPTIONS = {
  signal: z
    .custom<AbortSignal>((value) => 'aborted' in Object(value), 'Expected an AbortSignal')
    .optional(),
  onProgress: z
    .custom<ActionOptions['onProgress']>(
      (value) => typeof value === 'function',
      'Expected a function',
    )
    .optional(),
};
const Action = z.strictObject(ACTION_OPTIONS);

export function invalid(method: string, expected: string, value: unknown): AnalysisError {
  const message = `${method} needs ${expected}, but got ${describeValue(value)}.`;
  return new AnalysisError('INVALID_ARGUMENT', message);
}

/** `what` names the argument, as in "The count of take". */
export function checked<T>(schema: z.ZodType<T>, value: unknown, what: string): T {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  const [{ path, message, code, input }] = result.error.issues;
  const where = path.length > 0 ? `${path.join('.')}: ` : '';
  const known = schema instanceof z.ZodObject ? Object.keys(schema.shape).join(', ') : '';
  const detail =
    code === 'unrecognized_keys' ? `The options are ${known}` : `Got ${describeValue(input)}`;
  throw new AnalysisError('INVALID_ARGUMENT', `Invalid ${what}. ${where}${message}. ${detail}.`);
}

export function optionsOf<T>(schema: z.ZodType<T>, options: unknown, method: string): T {
  return checked(schema, options === undefined ? {} : options, `options for ${method}`);
}

export function actionOptions(options: unknown, method: string): ActionOptions {
  return optionsOf(Action, options, method);
}

/** A copy that can go to other threads. `what` begins the message, as in "The zero of fold". */
export function clone<T>(value: T, what: string, code: string = 'INVALID_ARGUMENT'): T {
  const instance = findClassInstance(value);
  if (instance) {
    throw new AnalysisError(code, `${what} would lose its class: ${describeValue(instance)}.`);
  }
  try {
    return cloneWithMaps(value, valueMapsIn(value));
  } catch (cause) {
    throw new AnalysisError(code, `${what} cannot be cloned: ${messageOf(cause)}`, { cause });
  }
}

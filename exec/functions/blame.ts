/** Decides whose fault an error is, when it comes out of a user's function. */
import { CallbackError, DataError, messageOf } from '../../planner/errors.js';
import { isThenable } from '../stream.js';
import { Misfit } from '../values/builder.js';
import { describeValue } from '../values/describe.js';
import { placed } from '../values/row-builder.js';

/** A function returned this where an iterable was needed. */
export class NotIterable extends Error {
  constructor(readonly value: unknown) {
    super('Not iterable');
  }
}

class Promised extends Error {}

/** A promise is truthy, so an async predicate, for one, would silently keep every row. */
export function requireSynchronous(result: unknown): unknown {
  if (!isThenable(result)) return result;
  result.then(undefined, () => undefined);
  throw new Promised();
}

/** These arise while a row is made for the function or taken from it, and merely pass through. */
const INPUT_ERRORS = new Set([
  'UNSAFE_INTEGER',
  'VALUE_OUT_OF_RANGE',
  'NOT_A_PAIR',
  'INVALID_KEY',
  'INVALID_ELEMENT',
]);

class Blameless extends Error {}

/** For the engine's own work between calls of a function, such as spilling. */
export function unblamed<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw new Blameless('Not the fault of a function', { cause });
  }
}

export function blame(error: unknown, method: string, group?: { key: unknown }): unknown {
  if (error instanceof DataError && INPUT_ERRORS.has(error.code)) return error;
  if (error instanceof Blameless) return error.cause;
  const where = group ? ` for the key ${describeValue(group.key)}` : '';
  if (error instanceof Misfit) return placed(error, `A result of ${method}${where}`);
  const subject = `The function given to ${method}`;
  if (error instanceof Promised) {
    return new CallbackError(
      'INVALID_RESULT',
      `${subject} cannot be async. Use map or flatMap to wait.`,
      group,
    );
  }
  if (error instanceof NotIterable) {
    const message =
      `${subject} returned ${describeValue(error.value)}${where}. ` +
      'Return an array or another iterable, or use a generator.';
    return new CallbackError('INVALID_RESULT', message, group);
  }
  const message = `${subject} threw${where}: ${messageOf(error)}`;
  return new CallbackError('CALLBACK_THREW', message, { ...group, cause: error });
}

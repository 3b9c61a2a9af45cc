import type { UserFunction } from './user-function.js';

/**
 * One of the executor's own loops over JS values, such as a fold, and what it is to work with.
 * It is plain data, and can run on any thread if all its functions can.
 */
export interface Routine {
  /** Its name in the executor's tables. */
  readonly name: string;
  /** The API method, named in plans and errors. */
  readonly method: string;
  readonly functions: readonly UserFunction[];
  readonly args: readonly unknown[];
}

export function routine(
  name: string,
  method: string,
  functions: readonly UserFunction[] = [],
  args: readonly unknown[] = [],
): Routine {
  return { name, method, functions, args };
}

import { DataError, type DataPlace } from '../../planner/errors.js';

/** A problem met by code that does not know which file or column it is decoding. */
export class Fault extends Error {
  constructor(
    readonly code: string,
    problem: string,
    options?: ErrorOptions,
  ) {
    super(problem, options);
  }
}

export function damaged(detail: string, options?: ErrorOptions): Fault {
  return new Fault('MALFORMED_FILE', `The file is damaged or cut short: ${detail}.`, options);
}

/** Runs `action`, and turns its faults into errors that say where. */
export function within<T>(place: DataPlace, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw located(error, place);
  }
}

/** Gives a fault its place, and lets any other error through. */
export function located(error: unknown, place: DataPlace): unknown {
  if (!(error instanceof Fault)) return error;
  const options = error.cause === undefined ? undefined : { cause: error.cause };
  return new DataError(error.code, error.message, place, options);
}

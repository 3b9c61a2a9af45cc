import { DataError, type DataPlace } from '../../../planner/errors.js';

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

export function malformed(detail: string, options?: ErrorOptions): Fault {
  return new Fault('MALFORMED_FILE', `The Parquet file is damaged: ${detail}.`, options);
}

export function unsupported(feature: string): Fault {
  return new Fault('UNSUPPORTED_FILE', `Cannot read Parquet files that use ${feature}.`);
}

/** Runs `action`, and turns its faults into errors that say where. */
export function within<T>(place: DataPlace, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const options = error.cause === undefined ? undefined : { cause: error.cause };
    throw new DataError(error.code, error.message, place, options);
  }
}

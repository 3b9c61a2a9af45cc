import { Fault } from '../fault.js';

export function malformed(detail: string, options?: ErrorOptions): Fault {
  return new Fault('MALFORMED_FILE', `The Parquet file is damaged: ${detail}.`, options);
}

export function unsupported(feature: string): Fault {
  return new Fault('UNSUPPORTED_FILE', `Cannot read Parquet files that use ${feature}.`);
}

import type { Address } from './address.js';

/** What a session needs to use a Spark cluster. */
export interface Remote {
  readonly address: Address;
  /** Certificates to trust, as PEM, in place of Node's own. */
  readonly ca?: string;
  /** The path of Node on the executors. */
  readonly node?: string;
  /** The memory limit of each Node process there. */
  readonly taskMemory: number;
  readonly config?: Readonly<Record<string, string>>;
}

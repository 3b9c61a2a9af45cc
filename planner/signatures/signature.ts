import type { Expression } from '../expressions/expression.js';
import type { DataType } from '../types/data-type.js';

/** What a function makes of its arguments. */
export interface Typing {
  /** The types that the arguments are converted to. */
  readonly args: readonly DataType[];
  readonly returns: DataType;
  /** By default the result can be null when an argument can. */
  readonly nullable?: boolean;
}

/** Types one call, or returns what the function needs, to follow "needs" in a message. */
export type Signature = (args: readonly Expression[]) => Typing | string;

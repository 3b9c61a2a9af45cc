/** Signatures for functions that convert each argument on its own, as Spark does in ANSI mode. */
import {
  BINARY,
  type DataType,
  FLOAT64,
  INT32,
  isNested,
  isNumeric,
  STRING,
} from '../types/data-type.js';
import { type Parameter, positional } from './positional.js';
import type { Signature } from './signature.js';

function readsAsNumber(type: DataType): boolean {
  return isNumeric(type) || type.kind === 'string' || type.kind === 'null';
}

export const double: Parameter = (given) => (readsAsNumber(given) ? FLOAT64 : undefined);

export const integer: Parameter = (given) => (readsAsNumber(given) ? INT32 : undefined);

/** Any number, in the type that it has. */
export const number: Parameter = (given) =>
  isNumeric(given) && given.kind !== 'float64' ? given : double(given);

export const text: Parameter = (given) =>
  isNested(given) || given.kind === 'live' || given.kind === 'serialized' ? undefined : STRING;

export const bytes: Parameter = ({ kind }) =>
  kind === 'binary' || kind === 'string' || kind === 'null' ? BINARY : undefined;

export const textOrBytes: Parameter = (given) => (given.kind === 'binary' ? given : text(given));

/** `returns` may depend on the first argument, once converted. The last `optional` may be absent. */
export function taking(
  need: string,
  parameters: readonly Parameter[],
  returns: DataType | ((first: DataType) => DataType),
  optional: number = 0,
): Signature {
  const count = parameters.length - optional;
  return positional({
    needs: need,
    required: parameters.slice(0, count),
    optional: parameters.slice(count),
    returns: typeof returns === 'function' ? ([first]) => returns(first) : returns,
  });
}

/** For a function whose result is not null exactly when an argument is. */
export function withNullable(signature: Signature, nullable: boolean): Signature {
  return (args) => {
    const typing = signature(args);
    return typeof typing === 'string' ? typing : { ...typing, nullable };
  };
}

export function sharedBy(names: string, signature: Signature): Record<string, Signature> {
  return Object.fromEntries(names.split(' ').map((name) => [name, signature]));
}

/** Builds signatures whose arguments are each checked on their own. */
import type { Expression } from '../expressions/expression.js';
import { type DataType, INT32, isInteger, isNumeric, STRING } from '../types/data-type.js';
import type { Signature } from './signature.js';

/** The type that an argument is converted to, or nothing if it is not accepted. */
export type Parameter = (type: DataType) => DataType | undefined;

export interface Positional {
  /** What the function needs, in words. */
  readonly needs: string;
  readonly required: readonly Parameter[];
  readonly optional?: readonly Parameter[];
  readonly returns: DataType | ((types: readonly DataType[]) => DataType);
  readonly nullable?: boolean;
}

export function positional(shape: Positional): Signature {
  const { needs, required, optional = [], returns, nullable } = shape;
  const parameters = [...required, ...optional];
  return (given) => {
    if (given.length < required.length || given.length > parameters.length) return needs;
    const args = given.map(({ type }, i) => parameters[i](type));
    if (!args.every((type) => type !== undefined)) return needs;
    return { args, returns: typeof returns === 'function' ? returns(args) : returns, nullable };
  };
}

export function only(wanted: DataType): Parameter {
  return ({ kind }) => (kind === wanted.kind || kind === 'null' ? wanted : undefined);
}

export const text: Parameter = only(STRING);

/** An integer of any width, as it is. */
export const integer: Parameter = (type) => (isInteger(type) ? type : only(INT32)(type));

/** Any number, or text, converted as by a cast. */
export function numberAs(wanted: DataType): Parameter {
  return (type) => (isNumeric(type) || text(type) ? wanted : undefined);
}

export function literalText(argument: Expression | undefined): string | undefined {
  if (argument?.kind !== 'literal') return undefined;
  return typeof argument.value === 'string' ? argument.value : undefined;
}

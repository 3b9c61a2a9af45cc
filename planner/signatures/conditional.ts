import { commonType } from '../types/coercion.js';
import { BOOLEAN } from '../types/data-type.js';
import type { Signature } from './signature.js';

/** Conditions and values in turn, then perhaps the value for all other rows. */
const when: Signature = (args) => {
  const isCondition = (i: number): boolean => i % 2 === 0 && i < args.length - 1;
  const values = args.filter((_, i) => !isCondition(i));
  const type = commonType(values.map((value) => value.type));
  const testable = args.every(
    (arg, i) => !isCondition(i) || ['boolean', 'null'].includes(arg.type.kind),
  );
  if (args.length < 2 || !testable || !type) return 'boolean conditions, and values of one type';
  return {
    args: args.map((_, i) => (isCondition(i) ? BOOLEAN : type)),
    returns: type,
    nullable: args.length % 2 === 0 || values.some(({ nullable }) => nullable),
  };
};

const coalesce: Signature = (args) => {
  const type = commonType(args.map((arg) => arg.type));
  if (args.length === 0 || !type) return 'values of one type';
  return {
    args: args.map(() => type),
    returns: type,
    nullable: args.every(({ nullable }) => nullable),
  };
};

export const conditionalSignatures: Record<string, Signature> = { when, coalesce };

import { operandType } from '../types/coercion.js';
import { BOOLEAN, isOrderable, listOf } from '../types/data-type.js';
import type { Signature } from './signature.js';

/** Maps have no order, but grouping can tell whether two are equal, and so can this. */
function comparison(needsOrder: boolean, nullable?: boolean): Signature {
  return ([left, right]) => {
    const type = operandType(left.type, right.type);
    if (type === undefined || (needsOrder && !isOrderable(type)))
      return 'two values of comparable types';
    return { args: [type, type], returns: BOOLEAN, nullable };
  };
}

const logic: Signature = (args) =>
  args.every(({ type }) => type.kind === 'boolean' || type.kind === 'null')
    ? { args: args.map(() => BOOLEAN), returns: BOOLEAN }
    : 'booleans';

const nullTest: Signature = ([{ type }]) => ({ args: [type], returns: BOOLEAN, nullable: false });

/** The candidates are one list literal, so that a million of them are still one node. */
const membership: Signature = ([value, { type: list }]) => {
  const type = list.kind === 'list' ? operandType(value.type, list.element.type) : undefined;
  if (type === undefined || !isOrderable(type)) return 'values of comparable types';
  return { args: [type, listOf(type)], returns: BOOLEAN, nullable: true };
};

export const predicateSignatures: Record<string, Signature> = {
  '=': comparison(false),
  '!=': comparison(false),
  '<': comparison(true),
  '<=': comparison(true),
  '>': comparison(true),
  '>=': comparison(true),
  '<=>': comparison(false, false),
  and: logic,
  or: logic,
  not: logic,
  isNull: nullTest,
  isNotNull: nullTest,
  in: membership,
};

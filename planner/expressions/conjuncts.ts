import { call } from '../signatures/registry.js';
import { balanced } from '../tree.js';
import type { Expression } from './expression.js';

/** The parts of a condition that must all be true, in the order in which they are tried. */
export function conjunctsOf(condition: Expression | undefined): Expression[] {
  if (condition === undefined) return [];
  const isAnd = condition.kind === 'call' && condition.name === 'and';
  return isAnd ? condition.args.flatMap(conjunctsOf) : [condition];
}

export function conjunction(conjuncts: readonly Expression[]): Expression | undefined {
  return conjuncts.length > 0 ? balanced(conjuncts, (a, b) => call('and', [a, b])) : undefined;
}

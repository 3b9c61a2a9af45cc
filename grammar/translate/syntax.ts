/** Shorthands for the planner's unresolved expressions. */
import type { Syntax } from '../../planner/expressions/syntax.js';
import { balanced } from '../../planner/tree.js';
import type { DataType } from '../../planner/types/data-type.js';

export const ALL_COLUMNS: Syntax = { kind: 'star', path: [], except: [] };

export function call(name: string, ...args: Syntax[]): Syntax {
  return { kind: 'call', name, args };
}

/** As `call`, for a list that may be too long to spread. */
export function callWith(name: string, args: readonly Syntax[]): Syntax {
  return { kind: 'call', name, args };
}

export function constant(value: unknown, type?: DataType): Syntax {
  return type ? { kind: 'literal', value, type } : { kind: 'literal', value };
}

export function cast(operand: Syntax, type: DataType, orNull: boolean = false): Syntax {
  return { kind: 'cast', operand, type, orNull };
}

export function connected(name: 'and' | 'or', operands: readonly Syntax[]): Syntax {
  return balanced(operands, (left, right) => call(name, left, right));
}

export function struct(names: readonly string[], values: readonly Syntax[]): Syntax {
  return callWith(
    'named_struct',
    values.flatMap((value, i) => [constant(names[i]), value]),
  );
}

export function valueOf(syntax: Syntax | undefined): unknown {
  return syntax?.kind === 'literal' ? syntax.value : undefined;
}

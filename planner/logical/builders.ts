/** Shorthands for the nodes that analysis and rules make most often. */
import { conjunction } from '../expressions/conjuncts.js';
import {
  type Assignment,
  type Attribute,
  type Expression,
  keep,
  newColumn,
  type SortKey,
} from '../expressions/expression.js';
import { formatExpression } from '../expressions/format.js';
import { WHOLE_PARTITION } from '../expressions/syntax.js';
import { outputOf } from '../physical/plan.js';
import { field, INT32 } from '../types/data-type.js';
import type { Plan } from './plan.js';
import {
  type AggregateCall,
  type JoinType,
  keepsUnmatched,
  type WindowCall,
} from './relational.js';

/** Gives an expression a column of its own, named after its text unless a name is given. */
export function assign(value: Expression, name?: string): Assignment {
  const { type, nullable } = value;
  return { to: newColumn({ name: name ?? formatExpression(value, false), type, nullable }), value };
}

/** Keeps every column, and adds these. */
export function projected(input: Plan, added: readonly Assignment[]): Plan {
  return { kind: 'project', input, columns: [...outputOf(input).map(keep), ...added] };
}

export function filtered(input: Plan, conjuncts: readonly Expression[]): Plan {
  const condition = conjunction(conjuncts);
  return condition ? { kind: 'filter', input, condition } : input;
}

/** Emits all the columns that a join of its type can. */
export function joined(
  type: JoinType,
  left: Plan,
  right: Plan,
  conjuncts: readonly Expression[],
): Plan {
  const emitted = type === 'semi' || type === 'anti' ? [left] : [left, right];
  const output = emitted.flatMap((input, side) =>
    outputOf(input).map((c) => (keepsUnmatched(type, 1 - side) ? { ...c, nullable: true } : c)),
  );
  return { kind: 'join', inputs: [left, right], type, condition: conjunction(conjuncts), output };
}

export function aggregated(
  input: Plan,
  keys: readonly Attribute[],
  calls: readonly AggregateCall[] = [],
): Plan {
  return { kind: 'aggregate', input, keys, calls, order: [], step: 'whole' };
}

/**
 * Shuffles and sorts work on columns, so computed keys get columns of their own. These are in no
 * row binding, so users never see them and their names cannot clash.
 */
export function withColumnsFor(input: Plan, values: readonly Expression[]): [Plan, Attribute[]] {
  const all = values.map((value) => (value.kind === 'attribute' ? keep(value) : assign(value)));
  const computed = all.filter(({ to, value }) => to !== value);
  return [computed.length > 0 ? projected(input, computed) : input, all.map(({ to }) => to)];
}

/** Numbers the rows of each key from 1, in a new column. */
export function numbered(
  input: Plan,
  partitionBy: readonly Attribute[],
  order: readonly SortKey[] = [],
  others: readonly WindowCall[] = [],
): [Plan, Attribute] {
  const number = newColumn(field('row_number()', INT32, false));
  const call = {
    name: 'row_number',
    args: [],
    outputs: [number],
    frame: WHOLE_PARTITION,
    edges: [],
  };
  return [{ kind: 'window', input, partitionBy, order, calls: [call, ...others] }, number];
}

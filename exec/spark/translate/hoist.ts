/**
 * What only Node can compute moves into a projection below, so that Spark can still do the rest.
 *   before: Aggregate max(regexp_extract(s)) > Scan
 *   after:  Aggregate max(x) > Project [x = regexp_extract(s)] > Scan
 */
import { conjunction, conjunctsOf } from '../../../planner/expressions/conjuncts.js';
import {
  type Assignment,
  type Expression,
  keep,
  mapOperands,
  usesOnly,
} from '../../../planner/expressions/expression.js';
import { formatExpression } from '../../../planner/expressions/format.js';
import { assign, filtered, joined } from '../../../planner/logical/builders.js';
import { mapExpressions } from '../../../planner/logical/expressions.js';
import type { Plan } from '../../../planner/logical/plan.js';
import type { Join } from '../../../planner/logical/relational.js';
import { outputOf } from '../../../planner/physical/plan.js';
import { notOnSpark } from '../refusal.js';
import { expressionSql } from './expressions.js';

export function hoisted(node: Plan): Plan {
  if (node.kind === 'join') return hoistedJoin(node);
  if (node.kind !== 'aggregate') return node;
  const computed: Assignment[] = [];
  const rewritten = mapExpressions(node, (each) =>
    hasSql(each) ? each : columnFor(each, computed),
  );
  return { ...rewritten, input: extended(node.input, computed) };
}

function hoistedJoin(node: Join): Plan {
  if (!node.condition || hasSql(node.condition)) return node;
  const computed: Assignment[][] = [[], []];
  const onOneSide = (expression: Expression): Expression => {
    if (hasSql(expression)) return expression;
    const side = node.inputs.findIndex((input) => usesOnly(expression, outputOf(input)));
    return side < 0 ? mapOperands(expression, onOneSide) : columnFor(expression, computed[side]);
  };
  const conjuncts = conjunctsOf(node.condition).map(onOneSide);
  const [left, right] = node.inputs.map((input, side) => extended(input, computed[side]));
  const rest = conjuncts.filter((each) => !hasSql(each));
  if (rest.length === 0)
    return { ...node, inputs: [left, right], condition: conjunction(conjuncts) };
  if (node.type !== 'inner') {
    const what = `The condition ${formatExpression(rest[0], false)} of a ${node.type} join`;
    throw notOnSpark(what, 'Only Node can compute it, and it uses both sides. Use an inner join.');
  }
  const input = filtered(joined('inner', left, right, conjuncts.filter(hasSql)), rest);
  return { kind: 'project', input, columns: node.output.map(keep) };
}

function hasSql(expression: Expression): boolean {
  return expressionSql(expression) !== undefined;
}

function columnFor(value: Expression, computed: Assignment[]): Expression {
  return computed[computed.push(assign(value)) - 1].to;
}

function extended(input: Plan, computed: readonly Assignment[]): Plan {
  if (computed.length === 0) return input;
  return { kind: 'project', input, columns: [...outputOf(input).map(keep), ...computed] };
}

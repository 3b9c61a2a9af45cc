/** Takes the aggregates out of a step's expressions, and plans them below it. */
import { resultOf } from '../../aggregates/definitions.js';
import { AnalysisError } from '../../errors.js';
import {
  type Attribute,
  type Expression,
  includesColumn,
  mapOperands,
  newColumn,
  referencesOf,
  sameExpression,
  sameExpressions,
} from '../../expressions/expression.js';
import { aggregated, withColumnsFor } from '../../logical/builders.js';
import type { Plan } from '../../logical/plan.js';
import type { AggregateCall } from '../../logical/relational.js';
import { outputOf } from '../../physical/plan.js';
import { resolveExpression } from '../expressions/resolve.js';
import type { Scope, SyntaxOf } from '../expressions/scope.js';
import { outerColumnsOf } from '../subqueries/outer.js';

export class AggregateCollector {
  private readonly calls: AggregateCall[] = [];

  /** `scope` is what an aggregate's own arguments may use. */
  constructor(private readonly scope: Scope) {}

  /** Returns what stands for the aggregate in the expression that holds it. */
  add({ name, distinct, args: given }: SyntaxOf<'call'>): Attribute {
    const args = given.map((arg) => resolveExpression(arg, this.scope));
    refuseOuterAggregate(name, args);
    const found = this.calls.find(
      (c) => c.name === name && c.distinct === distinct && sameExpressions(c.args, args),
    );
    if (found) return found.outputs[0];
    const output = newColumn(resultOf(name, args, distinct));
    this.calls.push({ name, args, distinct, outputs: [output] });
    return output;
  }

  arguments(): Expression[] {
    return this.calls.flatMap(({ args }) => args);
  }

  outputs(): Attribute[] {
    return this.calls.flatMap(({ outputs }) => outputs);
  }

  /** Also says how to rewrite an expression over the input as one over the aggregate. */
  plan(
    input: Plan,
    keyValues: readonly Expression[],
  ): [Plan, (expression: Expression) => Expression] {
    const unique = keyValues.filter(
      (key, i) => keyValues.findIndex((other) => sameExpression(key, other)) === i,
    );
    const [keyed, keys] = withColumnsFor(input, unique);
    const before = outputOf(input);
    const adapt = (expression: Expression): Expression => {
      const position = unique.findIndex((key) => sameExpression(key, expression));
      if (position >= 0) return keys[position];
      if (expression.kind !== 'attribute' || !includesColumn(before, expression))
        return mapOperands(expression, adapt);
      const message =
        `The column ${JSON.stringify(expression.name)} is neither a grouping key nor inside an ` +
        'aggregate. Group by it, wrap it in one such as first(), or give the aggregate a window.';
      throw new AnalysisError('NOT_AGGREGATED', message);
    };
    return [aggregated(keyed, keys, this.calls), adapt];
  }
}

/** SQL gives such an aggregate to the enclosing query, so computing it here would be wrong. */
function refuseOuterAggregate(name: string, args: readonly Expression[]): void {
  const outer = args.flatMap(outerColumnsOf);
  if (outer.length === 0 || outer.length < args.flatMap(referencesOf).length) return;
  const message = `An aggregate of only the enclosing query's columns is not supported: ${name} in a subquery.`;
  throw new AnalysisError('UNSUPPORTED_SQL', message);
}

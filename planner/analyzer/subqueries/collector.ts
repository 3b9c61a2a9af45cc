/** Takes the subqueries out of a step's expressions, and plans them as joins below it. */
import { AnalysisError } from '../../errors.js';
import { conjunctsOf } from '../../expressions/conjuncts.js';
import {
  type Attribute,
  type Expression,
  keep,
  newColumn,
  referencesOf,
} from '../../expressions/expression.js';
import { filtered } from '../../logical/builders.js';
import type { Plan } from '../../logical/plan.js';
import { outputOf } from '../../physical/plan.js';
import { BOOLEAN, type Field, field } from '../../types/data-type.js';
import { type Context, type Resolved, withOuter } from '../context.js';
import { resolveExpression, scopeOf } from '../expressions/resolve.js';
import type { Scope, SyntaxOf } from '../expressions/scope.js';
import { appendResult, equalities, keepWhere, type Subquery } from './joins.js';
import { outerColumnsIn } from './outer.js';

/** `result` stands for the subquery in expressions. */
type Pending = Readonly<{ subquery: Subquery; result: Attribute }>;

export class Subqueries {
  private readonly pending = new Map<number, Pending>();

  constructor(private readonly context: Context) {}

  /** The scope of a step that reads `input`. */
  scopeOf(input: Resolved): Scope {
    return this.allowIn(scopeOf(input));
  }

  allowIn({ columns, hidden }: Scope): Scope {
    const rows: Scope = { columns, hidden, outer: this.context.outer };
    return { ...rows, subquery: (syntax, scope) => this.add(syntax, scope, rows) };
  }

  /** What stands in an expression for the subqueries that are still to be planned. */
  within(expression: Expression): Attribute[] {
    if (this.pending.size === 0) return [];
    return referencesOf(expression).filter(({ id }) => this.pending.has(id));
  }

  /** The columns that an expression reads, itself or in subqueries that are still to be planned. */
  reads(expression: Expression): Attribute[] {
    return referencesOf(expression).flatMap((column) => {
      const subquery = this.pending.get(column.id)?.subquery;
      if (!subquery) return [column];
      const operands = subquery.operands.flatMap((operand) => this.reads(operand));
      return [...operands, ...outerColumnsIn(subquery.plan)];
    });
  }

  /** Follows an aggregate. `rewrite` refuses a column that is not there after it. */
  adapt(rewrite: (expression: Expression) => Expression): void {
    for (const [id, { subquery, result }] of this.pending) {
      for (const column of outerColumnsIn(subquery.plan)) rewrite(column);
      const operands = subquery.operands.map(rewrite);
      this.pending.set(id, { subquery: { ...subquery, operands }, result });
    }
  }

  /** Appends the results of the subqueries that these expressions hold. */
  attach(input: Plan, expressions: readonly Expression[]): Plan {
    const results = expressions.flatMap((expression) => this.within(expression));
    return results.reduce((plan, { id }): Plan => {
      const found = this.pending.get(id);
      if (!found) return plan;
      this.pending.delete(id);
      const rows = this.attach(plan, found.subquery.operands);
      const [joined, value] = appendResult(rows, found.subquery, this.context.catalog);
      const columns = [...outputOf(rows).map(keep), { to: found.result, value }];
      return { kind: 'project', input: joined, columns };
    }, input);
  }

  /** The conditions with no subquery go first, since they may be those of a join below. */
  filter(input: Plan, condition: Expression): Plan {
    const isPlain = (e: Expression): boolean => this.within(e).length === 0;
    if (isPlain(condition)) return { kind: 'filter', input, condition };
    const conjuncts = conjunctsOf(condition);
    return conjuncts
      .filter((conjunct) => !isPlain(conjunct))
      .reduce(
        (plan, conjunct) => this.filterBy(plan, conjunct),
        filtered(input, conjuncts.filter(isPlain)),
      );
  }

  private filterBy(input: Plan, conjunct: Expression): Plan {
    const isNegated = conjunct.kind === 'call' && conjunct.name === 'not';
    const test = isNegated ? conjunct.args[0] : conjunct;
    const found = test.kind === 'attribute' ? this.pending.get(test.id) : undefined;
    // NOT IN is null, and so drops the row, wherever a null might have been the match.
    if (!found || found.subquery.test === 'value' || (isNegated && found.result.nullable)) {
      return filtered(this.attach(input, [conjunct]), [conjunct]);
    }
    const rows = this.attach(input, found.subquery.operands);
    return keepWhere(rows, found.subquery, !isNegated, this.context.catalog);
  }

  private add(syntax: SyntaxOf<'subquery'>, scope: Scope, rows: Scope): Attribute {
    const { context } = this;
    const { test } = syntax;
    const operands = syntax.args.map((arg) => resolveExpression(arg, scope));
    const { plan, row } = withOuter(context, rows, () => context.resolve(syntax.query, []));
    const subquery: Subquery = { test, plan, columns: row.fields, operands, syntax };
    const result = newColumn(resultOf(subquery));
    this.pending.set(result.id, { subquery, result });
    return result;
  }
}

function resultOf({ test, columns, operands }: Subquery): Field {
  if (test === 'exists') return field('exists()', BOOLEAN, false);
  const wanted = test === 'in' ? operands.length : 1;
  if (columns.length !== wanted) {
    const place = test === 'in' ? 'after IN' : 'that stands for a value';
    const message = `The subquery ${place} must have ${wanted} ${wanted === 1 ? 'column' : 'columns'}, but has ${columns.length}.`;
    throw new AnalysisError('COLUMN_MISMATCH', message);
  }
  if (test === 'value') return field('scalarsubquery()', columns[0].type);
  const nullable = equalities(operands, columns).some((equality) => equality.nullable);
  return field('in(subquery)', BOOLEAN, nullable);
}

import { isAggregate } from '../../aggregates/definitions.js';
import { isWindowOnly } from '../../aggregates/window-functions.js';
import { AnalysisError } from '../../errors.js';
import { castTo, type Expression, literal } from '../../expressions/expression.js';
import { formatExpression } from '../../expressions/format.js';
import type { Syntax } from '../../expressions/syntax.js';
import { canCast } from '../../types/coercion.js';
import { BOOLEAN, typeName } from '../../types/data-type.js';
import type { Resolved } from '../context.js';
import { resolveLiteral, withDateLiterals } from './literals.js';
import { findColumn, findQualified } from './names.js';
import { intervalCall, looseInterval, overloadedCall } from './overloads.js';
import { memberOf, resolveName, type Scope } from './scope.js';

export function scopeOf({ row, hidden }: Resolved): Scope {
  return { columns: row.fields, hidden };
}

export function resolveExpression(syntax: Syntax, scope: Scope): Expression {
  const resolveAll = (args: readonly Syntax[]): Expression[] =>
    args.map((arg) => resolveExpression(arg, scope));
  switch (syntax.kind) {
    case 'column':
      if (syntax.qualifier === undefined) return findColumn(syntax.name, scope.columns);
      return findQualified(syntax.qualifier, syntax.name, [
        ...scope.columns,
        ...(scope.hidden ?? []),
      ]);
    case 'literal':
      return syntax.type ? literal(syntax.value, syntax.type) : resolveLiteral(syntax.value);
    case 'call':
      if (isAggregate(syntax.name) && scope.aggregate) return scope.aggregate(syntax);
      requireScalar(syntax.name);
      if (syntax.args.some(({ kind }) => kind === 'interval')) {
        return intervalCall(syntax, (arg) => resolveExpression(arg, scope));
      }
      return overloadedCall(syntax.name, withDateLiterals(resolveAll(syntax.args)));
    case 'udf':
      return {
        ...syntax,
        kind: 'call',
        name: 'udf',
        args: resolveAll(syntax.args),
        nullable: true,
      };
    case 'over':
      if (scope.window) return scope.window(syntax, scope);
      throw misplaced(
        'A window function belongs in select, withColumn, agg or QUALIFY, and not in another.',
      );
    case 'cast': {
      const { type, orNull } = syntax;
      const operand = resolveExpression(syntax.operand, scope);
      if (!canCast(operand.type, type)) {
        const message = `Cannot cast ${describeTyped(operand)} to ${typeName(type)}.`;
        throw new AnalysisError('TYPE_MISMATCH', message);
      }
      return { kind: 'cast', operand, type, orNull, nullable: orNull || operand.nullable };
    }
    case 'alias':
      return resolveExpression(syntax.operand, scope);
    case 'order':
      throw new AnalysisError('MISPLACED_ORDER', 'asc() and desc() belong only on order columns.');
    case 'name':
      return resolveName(syntax.parts, scope);
    case 'member':
      return memberOf(resolveExpression(syntax.operand, scope), syntax.name);
    case 'subquery':
      if (scope.subquery) return scope.subquery(syntax, scope);
      throw misplaced('A subquery belongs in a SELECT, a filter or the condition of a join.');
    case 'interval':
      throw looseInterval();
    case 'star':
      throw misplaced('* must be a whole column of a SELECT, or stand in count(*).');
    case 'aliases':
      throw misplaced('Only explode and posexplode can be given several names.');
    case 'position':
    case 'sql':
      throw new RangeError(`Syntax of the kind ${syntax.kind} was left unresolved.`);
  }
}

export function isGenerator(name: string): boolean {
  return /^(pos)?explode(_outer)?$/.test(name);
}

function requireScalar(name: string): void {
  if (isAggregate(name)) {
    throw misplaced(
      `The aggregate ${name} belongs in agg, select or HAVING, or over a window, and not in another aggregate.`,
    );
  }
  if (isWindowOnly(name))
    throw misplaced(`${name} needs a window. Call over() on it, or add OVER in SQL.`);
  if (isGenerator(name))
    throw misplaced(
      `${name} must be a whole column of select or withColumn, and the only such one.`,
    );
}

export function misplaced(message: string): AnalysisError {
  return new AnalysisError('MISPLACED_FUNCTION', message);
}

export function resolveCondition(syntax: Syntax, scope: Scope): Expression {
  const condition = resolveExpression(syntax, scope);
  if (condition.type.kind !== 'boolean' && condition.type.kind !== 'null') {
    const message = `A condition must be boolean, but got ${describeTyped(condition)}.`;
    throw new AnalysisError('TYPE_MISMATCH', message);
  }
  return castTo(condition, BOOLEAN);
}

export function describeTyped(expression: Expression): string {
  return `${formatExpression(expression)} (${typeName(expression.type)})`;
}

import { AnalysisError } from '../errors.js';
import {
  type Assignment,
  type Attribute,
  castTo,
  type Expression,
} from '../expressions/expression.js';
import { formatExpression } from '../expressions/format.js';
import type { Syntax } from '../expressions/syntax.js';
import { call } from '../signatures/registry.js';
import { canCast } from '../types/coercion.js';
import { BOOLEAN, typeName } from '../types/data-type.js';
import type { Context } from './context.js';
import { resolveLiteral } from './literals.js';
import { findColumn } from './names.js';

export function resolveExpression(syntax: Syntax, columns: readonly Attribute[]): Expression {
  switch (syntax.kind) {
    case 'column':
      return findColumn(syntax.name, columns);
    case 'literal':
      return resolveLiteral(syntax.value);
    case 'call':
      return call(
        syntax.name,
        syntax.args.map((arg) => resolveExpression(arg, columns)),
      );
    case 'cast': {
      const { type, orNull } = syntax;
      const operand = resolveExpression(syntax.operand, columns);
      if (!canCast(operand.type, type)) {
        const message = `Cannot cast ${describeTyped(operand)} to ${typeName(type)}.`;
        throw new AnalysisError('TYPE_MISMATCH', message);
      }
      return { kind: 'cast', operand, type, orNull, nullable: orNull || operand.nullable };
    }
    case 'alias':
      return resolveExpression(syntax.operand, columns);
    case 'order':
      throw new AnalysisError('MISPLACED_ORDER', 'asc() and desc() belong only on order columns.');
  }
}

export function resolveCondition(syntax: Syntax, columns: readonly Attribute[]): Expression {
  const condition = resolveExpression(syntax, columns);
  if (condition.type.kind !== 'boolean' && condition.type.kind !== 'null') {
    const message = `A condition must be boolean, but got ${describeTyped(condition)}.`;
    throw new AnalysisError('TYPE_MISMATCH', message);
  }
  return castTo(condition, BOOLEAN);
}

/** Gives an expression a column of its own, named after its text unless a name is given. */
export function assign(value: Expression, context: Context, name?: string): Assignment {
  const { type, nullable } = value;
  const to = context.newColumn({ name: name ?? formatExpression(value, false), type, nullable });
  return { to, value };
}

export function describeTyped(expression: Expression): string {
  return `${formatExpression(expression)} (${typeName(expression.type)})`;
}

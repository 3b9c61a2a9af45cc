/** Expressions as text, for plans, messages and the names of unnamed columns. */
import { typeName } from '../types/data-type.js';
import type { Expression, SortKey } from './expression.js';

const INFIX = new Set('= != < <= > >= <=> + - * / % div and or in like'.split(' '));
const POSTFIX = new Map([
  ['isNull', 'IS NULL'],
  ['isNotNull', 'IS NOT NULL'],
]);
const MAX_LISTED = 10;

/** `showCasts: false` hides conversions, as the name of a computed column does. */
export function formatExpression(expression: Expression, showCasts: boolean = true): string {
  switch (expression.kind) {
    case 'attribute':
      return expression.name;
    case 'literal':
      return formatLiteral(expression.value);
    case 'cast': {
      const operand = formatExpression(expression.operand, showCasts);
      const verb = expression.orNull ? 'TRY_CAST' : 'CAST';
      return showCasts ? `${verb}(${operand} AS ${typeName(expression.type)})` : operand;
    }
    case 'call': {
      const { name } = expression;
      const args = expression.args.map((arg) => formatExpression(arg, showCasts));
      if (expression.fn) return `${expression.fn.name}(${args.join(', ')})`;
      return formatOperation(name, args);
    }
  }
}

export function formatOperation(name: string, args: readonly string[]): string {
  if (name === 'outer') return args[0];
  if (name === 'when') return formatWhen(args);
  if (INFIX.has(name)) return `(${args.join(` ${name.toUpperCase()} `)})`;
  if (POSTFIX.has(name)) return `(${args[0]} ${POSTFIX.get(name)})`;
  if (name === 'getField') return `${args[0]}.${args[1].slice(1, -1)}`;
  return name === 'not' ? `(NOT ${args[0]})` : `${name}(${args.join(', ')})`;
}

function formatWhen(args: readonly string[]): string {
  const word = (i: number): string =>
    i % 2 === 1 ? 'THEN' : i === args.length - 1 ? 'ELSE' : 'WHEN';
  return `CASE ${args.map((arg, i) => `${word(i)} ${arg}`).join(' ')} END`;
}

export function formatCall(
  name: string,
  args: readonly Expression[],
  distinct?: boolean,
  showCasts?: boolean,
): string {
  const list = args.map((arg) => formatExpression(arg, showCasts)).join(', ');
  return `${name}(${distinct ? 'DISTINCT ' : ''}${list || (name === 'count' ? '1' : '')})`;
}

export function formatSortKey({ column, descending, nullsFirst }: SortKey): string {
  const nulls = nullsFirst === descending ? ` nulls ${nullsFirst ? 'first' : 'last'}` : '';
  return `${column.name}${descending ? ' desc' : ''}${nulls}`;
}

export function formatLiteral(value: unknown): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return `'${value}'`;
  if (value instanceof Date) return value.toISOString();
  if (!Array.isArray(value)) return String(value);
  const items = value.slice(0, MAX_LISTED).map(formatLiteral);
  if (value.length > MAX_LISTED) items.push(`... ${value.length - MAX_LISTED} more`);
  return `(${items.join(', ')})`;
}

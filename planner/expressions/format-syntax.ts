/** An expression as the user wrote it, before any name is resolved. */
import { typeName } from '../types/data-type.js';
import { formatLiteral, formatOperation } from './format.js';
import type { Syntax, WindowSyntax } from './syntax.js';

/** Anything deeper is left out, so that no expression is too deep to print. */
const MAX_DEPTH = 12;

export function formatSyntax(syntax: Syntax, depth: number = 0): string {
  if (depth > MAX_DEPTH) return '...';
  const format = (operand: Syntax): string => formatSyntax(operand, depth + 1);
  switch (syntax.kind) {
    case 'column':
      return syntax.qualifier === undefined ? syntax.name : `${syntax.qualifier}.${syntax.name}`;
    case 'literal':
      return formatLiteral(syntax.value);
    case 'call': {
      const args = syntax.args.map(format);
      if (syntax.distinct) return `${syntax.name}(DISTINCT ${args.join(', ')})`;
      return formatOperation(syntax.name, args);
    }
    case 'udf':
      return `${syntax.fn.name}(${syntax.args.map(format).join(', ')})`;
    case 'over':
      return `${format(syntax.operand)} OVER (${formatWindow(syntax.window, format)})`;
    case 'cast': {
      const verb = syntax.orNull ? 'TRY_CAST' : 'CAST';
      return `${verb}(${format(syntax.operand)} AS ${typeName(syntax.type)})`;
    }
    case 'alias':
      return `${format(syntax.operand)} AS ${syntax.name}`;
    case 'order': {
      const { operand, descending, nullsFirst } = syntax;
      const nulls = nullsFirst === descending ? ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}` : '';
      return `${format(operand)} ${descending ? 'DESC' : 'ASC'}${nulls}`;
    }
    case 'sql':
      return syntax.text;
    case 'star':
      return [...syntax.path, '*'].join('.');
    default:
      // Only parsed SQL has the rest, and a dataset keeps its SQL as text.
      return '...';
  }
}

function formatWindow(
  { partitionBy, order, frame }: WindowSyntax,
  format: (operand: Syntax) => string,
): string {
  const clause = (words: string, list: readonly Syntax[]): string[] =>
    list.length > 0 ? [`${words} ${list.map(format).join(', ')}`] : [];
  const edges = frame ? [`${frame.unit.toUpperCase()} ${frame.start}..${frame.end}`] : [];
  return [...clause('PARTITION BY', partitionBy), ...clause('ORDER BY', order), ...edges].join(' ');
}

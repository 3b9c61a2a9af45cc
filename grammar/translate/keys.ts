/** What rows are grouped, partitioned or ordered by. */
import type * as ast from '../ast.js';
import type { Context } from './context.js';

/** Several keys may stand between parentheses. */
export function keysIn(node: ast.Expression): ast.Expression[] {
  return node.kind === 'row' && node.items.length > 1
    ? node.items.map(({ value }) => value)
    : [node];
}

/** In other dialects "a" is a name. Here it is a constant, and so as a key would do nothing. */
export function checkedKey(node: ast.Expression, { source }: Context): ast.Expression {
  if (node.kind !== 'constant' || !node.tokens[0].image.startsWith('"')) return node;
  const advice = "A column's name goes between backticks.";
  throw source.unsupported(
    node.tokens[0].startOffset,
    'A string in double quotes as a key',
    advice,
  );
}

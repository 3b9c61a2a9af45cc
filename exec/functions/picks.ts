/** Reads a function's text, to see whether all it does is return parts of its argument. */
import { type AnyNode, parseExpressionAt } from 'acorn';
import type { Path, Picks } from '../../planner/analyzer/lambdas.js';
import type { UserFunction } from '../../planner/logical/user-function.js';

/** The part of the argument that each of the function's variables stands for. */
type Variables = Map<string, Path>;

export function picksOf(user: UserFunction): Picks | undefined {
  if (user.kind === 'module') return undefined;
  const node = parsed(
    user.kind === 'source' ? user.source : Function.prototype.toString.call(user.fn),
  );
  if (node?.type !== 'ArrowFunctionExpression' && node?.type !== 'FunctionExpression')
    return undefined;
  if (node.async || node.generator || node.params.length !== 1) return undefined;

  const variables: Variables = new Map();
  const result = returnedBy(node.body);
  if (!result || !bind(node.params[0], [], variables)) return undefined;
  const isTuple = result.type === 'ArrayExpression';
  const paths = (isTuple ? result.elements : [result]).map((part) =>
    part ? pathOf(part, variables) : undefined,
  );
  if (paths.length === 0 || !paths.every((path) => path !== undefined)) return undefined;
  // Destructuring a part that is not returned could still throw.
  const isReturned = (bound: Path): boolean =>
    paths.some((path) => bound.every((step, i) => path[i] === step));
  const isHarmless = (bound: Path): boolean => bound.length <= 1 || isReturned(bound);
  return [...variables.values()].every(isHarmless)
    ? { form: isTuple ? 'tuple' : 'scalar', paths }
    : undefined;
}

function parsed(source: string): AnyNode | undefined {
  try {
    const node = parseExpressionAt(source, 0, { ecmaVersion: 'latest' });
    return node.end === source.length ? node : undefined;
  } catch {
    return undefined;
  }
}

function returnedBy(body: AnyNode): AnyNode | undefined {
  if (body.type !== 'BlockStatement') return body;
  const [only, extra] = body.body;
  return !extra && only?.type === 'ReturnStatement' ? (only.argument ?? undefined) : undefined;
}

/** Returns false for a pattern that does more than name parts: defaults, rests, computed keys. */
function bind(pattern: AnyNode, path: Path, variables: Variables): boolean {
  switch (pattern.type) {
    case 'Identifier':
      return Boolean(variables.set(pattern.name, path));
    case 'ArrayPattern':
      return pattern.elements.every((item, i) => !item || bind(item, [...path, i], variables));
    case 'ObjectPattern':
      return pattern.properties.every((property) => {
        if (property.type !== 'Property') return false;
        const name = nameOf(property.key, property.computed);
        return name !== undefined && bind(property.value, [...path, name], variables);
      });
    default:
      return false;
  }
}

function pathOf(node: AnyNode, variables: Variables): Path | undefined {
  if (node.type === 'Identifier') return variables.get(node.name);
  if (node.type === 'ChainExpression') return pathOf(node.expression, variables);
  if (node.type !== 'MemberExpression') return undefined;
  const [parent, name] = [pathOf(node.object, variables), nameOf(node.property, node.computed)];
  return parent && name !== undefined ? [...parent, name] : undefined;
}

function nameOf(key: AnyNode, computed: boolean): string | undefined {
  if (key.type === 'Identifier') return computed ? undefined : key.name;
  const isName = key.type === 'Literal' && ['string', 'number'].includes(typeof key.value);
  return isName ? String(key.value) : undefined;
}

/** SQL text to the planner's unresolved plans. */
import type { IToken } from 'chevrotain';
import { requireWithinLimits, STEP_SIZE, tooComplex } from '../planner/analyzer/limits.js';
import { operandsOfSyntax, type Syntax } from '../planner/expressions/syntax.js';
import { syntaxOf } from '../planner/logical/query-syntax.js';
import type { Query } from '../planner/logical/query.js';
import type { Sql } from '../planner/logical/sql.js';
import { inputsOf } from '../planner/tree.js';
import type * as ast from './ast.js';
import { parseFragment, parseScript } from './parser/queries.js';
import { Source } from './source.js';
import { Bindings, type Context, type Environment, nameOf } from './translate/context.js';
import { itemOf } from './translate/expressions.js';
import { definitionOf, queryOf } from './translate/queries.js';
import { ordered } from './translate/windows.js';

export type { Environment };

/** Generated code passes them on the stack. */
const MAX_ARGUMENTS = 30_000;

export type Statement =
  | Readonly<{ kind: 'query'; query: Query }>
  | Readonly<{ kind: 'createView'; name: string; query: Query; replace: boolean }>
  | Readonly<{ kind: 'dropView'; name: string; ifExists: boolean }>;

export function translateQuery(sql: Sql, environment: Environment): Query {
  const source = new Source(sql.text);
  const [[first, second], tokens] = parseScript(source);
  const other = first.kind === 'query' ? second : first;
  if (first.kind === 'query' && !other)
    return planOf(first, contextOf(sql, source, tokens)(environment));
  const problem =
    'sql() takes one query. Use await session.execute() for other statements, or for several.';
  throw source.malformed(other.token.startOffset, problem);
}

/** All are parsed at once. Each is translated in its turn, since it may use the views of those before. */
export function translateScript(sql: Sql): ((environment: Environment) => Statement)[] {
  const source = new Source(sql.text);
  const [statements, tokens] = parseScript(source);
  const contextFor = contextOf(sql, source, tokens);
  return statements.map((node) => (environment): Statement => {
    const context = contextFor(environment);
    if (node.kind === 'query') return { kind: 'query', query: planOf(node, context) };
    const name = nameOf(node.name);
    if (node.kind === 'dropView') return { kind: 'dropView', name, ifExists: node.ifExists };
    return {
      kind: 'createView',
      name,
      query: bounded(definitionOf(node, context)),
      replace: node.replace,
    };
  });
}

export function translateExpression(sql: Sql, environment: Environment): Syntax {
  const source = new Source(sql.text);
  const [fragment, tokens] = parseFragment(source);
  const syntax = bounded(itemOf(fragment, contextOf(sql, source, tokens)(environment)));
  return fragment.direction || fragment.nulls ? ordered(syntax, fragment) : syntax;
}

function contextOf(
  { parameters }: Sql,
  source: Source,
  tokens: readonly IToken[],
): (environment: Environment) => Context {
  const bindings = new Bindings(source, tokens, parameters);
  return (environment) => ({ source, environment, bindings, now: new Date(), query: queryOf });
}

function planOf(node: ast.Statement & { kind: 'query' }, context: Context): Query {
  const query = bounded(queryOf(node.query, context));
  return node.explain ? { kind: 'source', spec: { format: 'plan', query } } : query;
}

function bounded<Root extends Query | Syntax>(root: Root): Root {
  requireWithinLimits<Query | Syntax>(root, childrenOf, (node) => (isQuery(node) ? STEP_SIZE : 1));
  return root;
}

function isQuery(node: Query | Syntax): node is Query {
  return node.kind === 'source' || 'input' in node || 'inputs' in node;
}

function childrenOf(node: Query | Syntax): readonly (Query | Syntax)[] {
  if (isQuery(node)) return [...inputsOf(node), ...syntaxOf(node)];
  if ('args' in node && node.args.length > MAX_ARGUMENTS) {
    throw tooComplex(`A call or a CASE has more than ${MAX_ARGUMENTS} arguments.`);
  }
  return node.kind === 'subquery' ? [node.query, ...node.args] : operandsOfSyntax(node);
}

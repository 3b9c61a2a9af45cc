/** Replaces the SQL in a query by the plans that it stands for. */
import { formatOfPath } from '../../exec/formats/detect.js';
import type * as Grammar from '../../grammar/sql.js';
import {
  mapSyntaxOperands,
  operandsOfSyntax,
  type Syntax,
} from '../../planner/expressions/syntax.js';
import { mapSyntax, syntaxOf } from '../../planner/logical/query-syntax.js';
import type { Query } from '../../planner/logical/query.js';
import type { Surroundings } from '../../planner/logical/sql.js';
import { inputsOf, mapInputs } from '../../planner/tree.js';
import { pathIn } from '../io/paths.js';

/** Nodes are the keys of caches, so each must give the same result to every action. */
const results = new WeakMap<Query, Query>();

export function loadGrammar(): Promise<typeof Grammar> {
  return import('../../grammar/sql.js');
}

/** A query with no SQL is returned as it is, and the parser is not loaded. */
export async function parseSql(query: Query): Promise<Query> {
  return holdsSql(query) ? parsed(query, await loadGrammar()) : query;
}

/** What `parseSql` has made of a query, if it has met it. */
export function asParsed(query: Query): Query {
  return results.get(query) ?? query;
}

function holdsSql(root: Query): boolean {
  const nodes = new Set([root]);
  const syntax = new Set<Syntax>();
  for (const node of nodes) {
    if (node.kind === 'sql') return true;
    for (const input of inputsOf<Query>(node)) nodes.add(input);
    for (const each of syntaxOf(node)) syntax.add(each);
  }
  for (const each of syntax) {
    if (each.kind === 'sql') return true;
    for (const operand of operandsOfSyntax(each)) syntax.add(operand);
  }
  return false;
}

function parsed(query: Query, grammar: typeof Grammar): Query {
  let result = results.get(query);
  if (result) return result;
  if (query.kind === 'sql') {
    result = grammar.translateQuery(query, environmentOf(query.surroundings!, grammar));
  } else {
    const withInputs = mapInputs<Query>(query, (input) => parsed(input, grammar));
    result = mapSyntax(withInputs, (syntax) => parsedSyntax(syntax, grammar));
  }
  results.set(query, result).set(result, result);
  return result;
}

function parsedSyntax(syntax: Syntax, grammar: typeof Grammar): Syntax {
  if (syntax.kind !== 'sql')
    return mapSyntaxOperands(syntax, (operand) => parsedSyntax(operand, grammar));
  return grammar.translateExpression(syntax, environmentOf(syntax.surroundings!, grammar));
}

export function environmentOf(
  surroundings: Surroundings,
  grammar: typeof Grammar,
): Grammar.Environment {
  // A file that is named twice is opened once.
  const files = new Map<string, Query>();
  return {
    registry: surroundings,
    parsed: (query) => parsed(query, grammar),
    file: (given, named) => {
      const path = pathIn(surroundings, given, 'FROM', surroundings.directory);
      const format = named ?? formatOfPath(path);
      const key = `${format} ${path}`;
      const spec = { format, paths: [path], ...(format === 'text' && { column: 'value' }) };
      if (!files.has(key)) files.set(key, { kind: 'source', spec });
      return files.get(key)!;
    },
  };
}

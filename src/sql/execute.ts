/** Runs the statements of a script, one after another. */
import type { Engine } from '../../exec/embedded/engine.js';
import type { Statement } from '../../grammar/sql.js';
import { quote } from '../../planner/analyzer/expressions/names.js';
import { AnalysisError } from '../../planner/errors.js';
import type { Query } from '../../planner/logical/query.js';
import type { Sql } from '../../planner/logical/sql.js';
import { register, registryOf, surroundingsOf } from './names.js';
import { environmentOf, loadGrammar } from './parse.js';

const NO_ROWS: Query = {
  kind: 'select',
  input: { kind: 'source', spec: { format: 'range', count: 0 } },
  columns: [],
};

/** Returns the result of the last statement, checked but not run. */
export async function execute(sql: Sql, engine: Engine): Promise<Query> {
  const grammar = await loadGrammar();
  let result = NO_ROWS;
  for (const translate of grammar.translateScript(sql)) {
    const statement = translate(environmentOf(surroundingsOf(engine), grammar));
    if ('query' in statement) await engine.check(statement.query);
    if (statement.kind !== 'query') changeViews(statement, engine);
    result = statement.kind === 'query' ? statement.query : NO_ROWS;
  }
  return result;
}

function changeViews(statement: Exclude<Statement, { kind: 'query' }>, engine: Engine): void {
  const key = statement.name.toLowerCase();
  const exists = registryOf(engine).views.has(key);
  if (statement.kind === 'createView' && exists && !statement.replace) {
    const message = `The view ${quote(statement.name)} exists already. Use CREATE OR REPLACE.`;
    throw new AnalysisError('VIEW_EXISTS', message);
  }
  if (statement.kind === 'dropView' && !exists && !statement.ifExists) {
    throw new AnalysisError('UNKNOWN_TABLE', `There is no view ${quote(statement.name)} to drop.`);
  }
  register(engine, 'views', key, statement.kind === 'createView' ? statement.query : undefined);
}

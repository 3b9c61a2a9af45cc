/** What `console.log` prints of the API's objects. It opens no file, and shows no row or token. */
import type { Engine } from '../exec/embedded/engine.js';
import { formatBytes } from '../exec/units.js';
import { formatSyntax } from '../planner/expressions/format-syntax.js';
import type { Syntax } from '../planner/expressions/syntax.js';
import { syntaxOf } from '../planner/logical/query-syntax.js';
import type { Query, SourceSpec } from '../planner/logical/query.js';
import { consumerFunctions } from '../planner/logical/user-function.js';
import { printable } from '../planner/physical/explain.js';
import { inputsOf } from '../planner/tree.js';
import { typeName } from '../planner/types/data-type.js';

export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

const MAX_LINES = 20;
const MAX_WIDTH = 160;

/** The methods whose names differ from those of their steps. */
const METHODS: Partial<Record<Query['kind'], string>> = {
  filterRows: 'filter',
  rename: 'withColumnRenamed',
  aggregate: 'agg',
};

export function inspectSession({ settings, isRemote, isClosed }: Engine): string {
  const { threads, memoryLimit, timeZone } = settings;
  const limits = `threads: ${threads}, memoryLimit: ${formatBytes(memoryLimit)}`;
  const state = isClosed ? ', closed' : '';
  return `Session { ${isRemote ? 'on Spark' : limits}, timeZone: ${timeZone}${state} }`;
}

export function inspectColumn(syntax: Syntax): string {
  return `Column { ${printable(formatSyntax(syntax))} }`;
}

/** The steps of a query, the last first, as `toDebugString` lays them out. */
export function inspectQuery(root: Query, depth: number | null): string {
  const lines: string[] = [];
  const pending = [{ query: root, first: '', rest: '' }];
  for (let next = pending.pop(); next && lines.length <= MAX_LINES; next = pending.pop()) {
    const { query, first, rest } = next;
    lines.push(`${first}${describeStep(query)}${describeSchema(query)}`);
    const inputs = inputsOf(query);
    const [branch, margin] = inputs.length > 1 ? ['+- ', '   '] : ['', ''];
    for (const input of inputs.toReversed())
      pending.push({ query: input, first: rest + branch, rest: rest + margin });
  }
  return inspectLines('Dataset', lines, depth);
}

/** `depth` is negative within an object that is too deeply nested to be shown. */
export function inspectLines(
  title: string,
  lines: readonly string[],
  depth: number | null,
): string {
  if (depth !== null && depth < 0) return `[${title}]`;
  const shown = lines
    .slice(0, MAX_LINES)
    .map((line) =>
      line.length > MAX_WIDTH ? `${line.slice(0, MAX_WIDTH).toWellFormed()}...` : line,
    );
  if (lines.length > MAX_LINES) shown.push('...');
  return [`${title} {`, ...shown.map((line) => `  ${printable(line)}`), '}'].join('\n');
}

function describeStep(query: Query): string {
  if (query.kind === 'source') return describeSource(query.spec);
  const args = [...detailsOf(query), ...syntaxOf(query).map((syntax) => formatSyntax(syntax))];
  return `${methodOf(query)}(${args.join(', ')})`;
}

function methodOf(query: Query): string {
  if (query.kind === 'mapGroups') return query.consumer.method;
  if ('routine' in query) return query.routine.method;
  return 'method' in query ? query.method : (METHODS[query.kind] ?? query.kind);
}

/** The arguments of a step that are not expressions. */
function detailsOf(query: Query): readonly (string | number)[] {
  switch (query.kind) {
    case 'sql':
      return [query.text.trim().replace(/\s+/g, ' ')];
    case 'filterRows':
    case 'mapRows':
      return [query.fn.name];
    case 'mapGroups':
      return consumerFunctions(query.consumer).map(({ name }) => name);
    case 'withColumn':
    case 'alias':
      return [query.name];
    case 'toDF':
      return query.names;
    case 'rename':
      return [query.from, query.to];
    case 'join':
      return 'kind' in query.on ? [query.type] : [query.type, ...query.on];
    case 'limit':
      return query.offset > 0 ? [query.count, `offset ${query.offset}`] : [query.count];
    case 'sample':
      return [query.fraction];
    case 'repartition':
    case 'coalesce':
      return query.partitions === undefined ? [] : [query.partitions];
    default:
      return [];
  }
}

function describeSource(spec: SourceSpec): string {
  if ('paths' in spec) return `read.${spec.format}(${spec.paths.join(', ')})`;
  switch (spec.format) {
    case 'range':
      return `range(${spec.count})`;
    case 'rows':
      return `createDataset(${Array.isArray(spec.rows) ? `length ${spec.rows.length}` : ''})`;
    case 'items':
      return `parallelize(length ${spec.items.length})`;
    case 'batches':
      return 'fromArrow()';
    case 'plan':
      return 'EXPLAIN';
  }
}

function describeSchema(query: Query): string {
  const fields = 'schema' in query ? query.schema?.row.fields : undefined;
  const columns = fields?.map(({ name, type }) => `${name}: ${typeName(type)}`);
  return columns ? ` [${columns.join(', ')}]` : '';
}

/** Resolves a list of output columns, and plans the aggregates, windows and explode within it. */
import { resultOf } from '../aggregates/definitions.js';
import { AnalysisError } from '../errors.js';
import {
  type Assignment,
  type Attribute,
  type Expression,
  includesColumn,
  keep,
  mapOperands,
  newColumn,
  sameExpression,
  sameExpressions,
} from '../expressions/expression.js';
import type { Syntax } from '../expressions/syntax.js';
import { aggregated, assign, withColumnsFor } from '../logical/builders.js';
import type { Plan } from '../logical/plan.js';
import type { AggregateCall } from '../logical/relational.js';
import { outputOf } from '../physical/plan.js';
import { childFields, field, INT32, NULL } from '../types/data-type.js';
import { type Resolved } from './context.js';
import {
  describeTyped,
  isGenerator,
  resolveExpression,
  type Scope,
  scopeOf,
  type SyntaxOf,
} from './expressions.js';
import { WindowCollector } from './windows.js';

/** Without `keys`, rows are aggregated only if a column has an aggregate in it. */
export function resolveOutputs(
  input: Resolved,
  columns: readonly Syntax[],
  keys?: readonly Syntax[],
): Readonly<{ plan: Plan; outputs: Assignment[] }> {
  const plain = scopeOf(input);
  const calls: AggregateCall[] = [];
  const withAggregates = {
    ...plain,
    aggregate: (syntax: SyntaxOf<'call'>) => addAggregate(syntax, plain, calls),
  };
  const windows = new WindowCollector(withAggregates);
  const scope: Scope = { ...withAggregates, window: (syntax) => windows.add(syntax) };

  const generatorAt = columns.findIndex((syntax) => generatorIn(syntax) !== undefined);
  const generator = generatorAt < 0 ? undefined : generatorIn(columns[generatorAt]);
  const values = columns.map((syntax, i) =>
    resolveExpression(i === generatorAt ? generator!.args[0] : syntax, scope),
  );

  const isGrouped = keys !== undefined || calls.length > 0;
  const keyValues = keys?.map((key) => resolveExpression(key, plain)) ?? [];
  const [grouped, adapt] = isGrouped
    ? group(input.plan, keyValues, calls)
    : [input.plan, (e: Expression) => e];
  const plan = windows.plan(grouped, adapt);
  const outputs = values.map(adapt).map((_, i, all) => named(all, i, columns[i]));
  if (!generator) return { plan, outputs };

  const exploded = explode(plan, outputs[generatorAt].value, generator.name, columns[generatorAt]);
  return {
    plan: exploded,
    outputs: outputs.toSpliced(generatorAt, 1, ...exploded.outputs.map((c) => assign(c))),
  };
}

/** A column that is only passed on stays itself, qualifier and all, unless it is there twice. */
function named(values: readonly Expression[], i: number, syntax: Syntax): Assignment {
  const value = values[i];
  if (syntax.kind === 'alias') return assign(value, syntax.name);
  return value.kind === 'attribute' && values.indexOf(value) === i ? keep(value) : assign(value);
}

function addAggregate(syntax: SyntaxOf<'call'>, scope: Scope, calls: AggregateCall[]): Attribute {
  const { name, distinct } = syntax;
  const args = syntax.args.map((arg) => resolveExpression(arg, scope));
  const found = calls.find(
    (c) => c.name === name && c.distinct === distinct && sameExpressions(c.args, args),
  );
  if (found) return found.outputs[0];
  const output = newColumn(resultOf(name, args, distinct));
  calls.push({ name, args, distinct, outputs: [output] });
  return output;
}

/** Returns the aggregate, and how to rewrite an expression over its input as one over its output. */
function group(
  input: Plan,
  keyValues: readonly Expression[],
  calls: readonly AggregateCall[],
): [Plan, (expression: Expression) => Expression] {
  const unique = keyValues.filter(
    (key, i) => keyValues.findIndex((other) => sameExpression(key, other)) === i,
  );
  const [keyed, keys] = withColumnsFor(input, unique);
  const before = outputOf(input);
  const adapt = (expression: Expression): Expression => {
    const position = unique.findIndex((key) => sameExpression(key, expression));
    if (position >= 0) return keys[position];
    if (expression.kind !== 'attribute' || !includesColumn(before, expression))
      return mapOperands(expression, adapt);
    const message =
      `The column ${JSON.stringify(expression.name)} is neither a grouping key nor inside an ` +
      'aggregate. Group by it, wrap it in one such as first(), or give the aggregate a window.';
    throw new AnalysisError('NOT_AGGREGATED', message);
  };
  return [aggregated(keyed, keys, calls), adapt];
}

function generatorIn(syntax: Syntax): SyntaxOf<'call'> | undefined {
  if (syntax.kind === 'alias') return generatorIn(syntax.operand);
  return syntax.kind === 'call' && isGenerator(syntax.name) && syntax.args.length === 1
    ? syntax
    : undefined;
}

function explode(
  input: Plan,
  collection: Expression,
  name: string,
  syntax: Syntax,
): Plan & { kind: 'explode' } {
  const { type } = collection;
  if (!['list', 'map', 'null'].includes(type.kind)) {
    throw new AnalysisError(
      'TYPE_MISMATCH',
      `"${name}" needs an array or a map, but got ${describeTyped(collection)}.`,
    );
  }
  const [numbered, outer] = [name.startsWith('pos'), name.endsWith('outer')];
  const [element = field('', NULL)] = childFields(type);
  const parts = type.kind === 'map' ? childFields(type) : [{ ...element, name: 'col' }];
  const fields = numbered ? [field('pos', INT32, false), ...parts] : parts;
  if (syntax.kind === 'alias' && fields.length > 1) {
    const message = `${name} makes the columns ${fields.map((f) => f.name).join(', ')} here, so it cannot take one name. Use it in select.`;
    throw new AnalysisError('INVALID_ARGUMENT', message);
  }
  const outputs = fields.map((f) =>
    newColumn({
      ...f,
      name: syntax.kind === 'alias' ? syntax.name : f.name,
      nullable: f.nullable || outer,
    }),
  );
  return { kind: 'explode', input, collection, kept: outputOf(input), outputs, numbered, outer };
}

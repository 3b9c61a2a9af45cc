/** One SELECT of SQL, from its list of columns to its ORDER BY. */
import { AnalysisError } from '../../errors.js';
import {
  type Assignment,
  type Attribute,
  type Expression,
  includesColumn,
  keep,
  mapOperands,
  referencesOf,
  sameExpression,
} from '../../expressions/expression.js';
import type { Syntax } from '../../expressions/syntax.js';
import { aggregated } from '../../logical/builders.js';
import type { Plan } from '../../logical/plan.js';
import { namesUsedBy } from '../../logical/query-syntax.js';
import type { QueryOf } from '../../logical/query.js';
import { outputOf } from '../../physical/plan.js';
import type { Context, Resolved } from '../context.js';
import { resolveCondition, resolveExpression } from '../expressions/resolve.js';
import { type OrderExpression, resolveOrder, withKeyColumns } from '../keys.js';
import { quote } from '../expressions/names.js';
import type { Scope } from '../expressions/scope.js';
import { type Selected, Selection } from './select.js';
import { resolveColumns } from '../stored.js';

type Block = QueryOf<'block'>;

export function resolveBlock(
  query: Block,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const hasStar = query.columns.some(({ kind }) => kind === 'star');
  const names = [...namesUsedBy(query), ...(hasStar ? mentioned : [])];
  const input = resolveColumns(query.input, names, context);
  const selection = new Selection(input, query.columns, context);
  const keys = resolveKeys(query, selection);

  const scope = conditionScope(selection, keys ?? (query.having ? [] : undefined));
  const having = query.having && resolveCondition(query.having, scope);
  const qualify = query.qualify && resolveCondition(query.qualify, scope);
  const spread = (query.distributeBy ?? []).map((key) => resolveSortKey(key, selection).value);
  const order = (query.order ?? []).flatMap((key) => resolveSortKeys(key, selection));
  const extras = [...spread, ...order.map(({ value }) => value)];

  const selected = selection.plan({ keys, having, qualify, extras });
  const [projected, values] = projectWith(selected, query.distinct);
  const orderOverOutput = order.map((key, i) => ({ ...key, value: values[spread.length + i] }));
  return {
    plan: arrange(projected, values.slice(0, spread.length), orderOverOutput, query),
    row: {
      form: 'object',
      fields: selected.outputs.map(({ to }) => ({ ...to, qualifier: undefined })),
    },
    guessed: hasStar && input.guessed,
  };
}

/** An input column comes before an alias of the same name. */
function resolveKeys({ keys }: Block, selection: Selection): Expression[] | undefined {
  if (keys === 'all') {
    const values = selection.items.map(({ value }) => value);
    return values.filter((v) => !selection.hasAggregate(v) && referencesOf(v).length > 0);
  }
  const alias: Scope['alias'] = (name, column) => (column ? undefined : selection.named(name));
  return keys?.map((key) =>
    key.kind === 'position'
      ? itemAt(key.position, selection)
      : resolveExpression(key, { ...selection.rowScope, alias }),
  );
}

/** An input column comes before an alias only while it is still there, as a grouping key is. */
function conditionScope(selection: Selection, keys: readonly Expression[] | undefined): Scope {
  const survives = (column: Attribute): boolean =>
    keys?.some((key) => sameExpression(key, column)) ?? true;
  return {
    ...selection.scope,
    alias: (name, column) => (column && survives(column) ? undefined : selection.named(name)),
  };
}

function resolveSortKeys(syntax: Syntax, selection: Selection): OrderExpression[] {
  if (syntax.kind !== 'order' || syntax.operand.kind !== 'star') {
    return [resolveSortKey(syntax, selection)];
  }
  const { descending, nullsFirst } = syntax;
  return selection.items.map(({ value }) => ({ value, descending, nullsFirst }));
}

/** An output column comes before an input column of the same name. */
function resolveSortKey(syntax: Syntax, selection: Selection): OrderExpression {
  if (syntax.kind === 'order' && syntax.operand.kind === 'position') {
    const { descending, nullsFirst } = syntax;
    return { value: itemAt(syntax.operand.position, selection), descending, nullsFirst };
  }
  return resolveOrder(syntax, { ...selection.scope, alias: (name) => selection.named(name) });
}

function itemAt(position: number, { items }: Selection): Expression {
  if (position >= 1 && position <= items.length) return items[position - 1].value;
  const message = `There is no column at position ${position}. The SELECT list has ${items.length}.`;
  throw new AnalysisError('UNKNOWN_COLUMN', message);
}

/** Projects the outputs and what else `extras` read. Returns `extras` over that projection. */
function projectWith({ plan, outputs, extras }: Selected, distinct: boolean): [Plan, Expression[]] {
  const overOutputs = (expression: Expression): Expression =>
    outputs.find(({ value }) => sameExpression(value, expression))?.to ??
    mapOperands(expression, overOutputs);
  const values = extras.map(overOutputs);
  const visible = outputs.map(({ to }) => to);
  const read = values.flatMap(referencesOf);
  const carried: Assignment[] = outputOf(plan)
    .filter((column) => includesColumn(read, column) && !includesColumn(visible, column))
    .map(keep);
  const projected: Plan = { kind: 'project', input: plan, columns: [...outputs, ...carried] };
  if (!distinct) return [projected, values];
  if (carried.length === 0) return [aggregated(projected, visible), values];
  const message = `With SELECT DISTINCT, rows can be ordered only by what is selected, and ${quote(carried[0].to.name)} is not.`;
  throw new AnalysisError('UNKNOWN_COLUMN', message);
}

function arrange(
  input: Plan,
  spread: readonly Expression[],
  orderValues: readonly OrderExpression[],
  { sortsAll }: Block,
): Plan {
  const { plan, keys, order } = withKeyColumns(input, spread, orderValues);
  const spreadOut: Plan = keys.length > 0 ? { kind: 'repartition', input: plan, keys } : plan;
  if (order.length === 0) return spreadOut;
  return { kind: sortsAll ? 'orderBy' : 'sort', input: spreadOut, order };
}

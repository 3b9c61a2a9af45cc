import { AnalysisError } from '../errors.js';
import {
  type Attribute,
  castTo,
  type Expression,
  literal,
  newColumn,
} from '../expressions/expression.js';
import { ASCENDING, columnNames, DESCENDING } from '../expressions/syntax.js';
import type { GroupSide, Plan, RowBinding } from '../logical/plan.js';
import type { Grouping, GroupsQuery, Query } from '../logical/query.js';
import { call } from '../signatures/registry.js';
import { widerType } from '../types/coercion.js';
import {
  childFields,
  type DataType,
  field,
  isFloat,
  LIVE,
  NULL,
  STRING,
  tupleOf,
  typeName,
} from '../types/data-type.js';
import type { Context, Resolved } from './context.js';
import { resolveExpression, scopeOf } from './expressions/resolve.js';
import { visibleRow, withResults } from './functions.js';
import { type OrderExpression, resolveOrder, withKeyColumns } from './keys.js';
import { pickedColumns, type Picks, type Use } from './lambdas.js';
import { fieldOf, materialize, resolveColumns, spread } from './stored.js';

/** One input, before its keys are reconciled with those of the others. */
interface Side {
  readonly plan: Plan;
  readonly row: RowBinding;
  readonly key: Readonly<{ form: 'scalar' | 'tuple'; values: readonly Expression[] }>;
  /** A key function has returned nothing yet, so its key fits any other. */
  readonly untyped?: boolean;
  readonly order: readonly OrderExpression[];
}

const NO_PICKS: Picks = { form: 'tuple', paths: [] };

export function resolveGroups(query: GroupsQuery, context: Context): Resolved {
  const { consumer, groupings, schema } = query;
  const given = groupings.map((grouping, i) => {
    const input = query.inputs[i];
    if (grouping.by === 'columns') return sideByColumns(input, grouping, context);
    const picked = sideByPicks(
      input,
      grouping,
      groupings.length > 1 ? 'shared key' : 'key',
      context,
    );
    return picked ?? sideByFunctions(input, grouping, consumer.kind === 'batches', context);
  });
  const resolved = withOneKeyForm(given);
  const typed = resolved.filter(({ untyped }) => !untyped);
  const keyTypes = commonKeyTypes(typed);
  const form = typed.at(0)?.key.form ?? 'scalar';

  const inputs: Plan[] = [];
  const sides = resolved.map((side): GroupSide => {
    const values = keyTypes.map((type, i) => castTo(side.key.values[side.untyped ? 0 : i], type));
    const { plan, keys, order } = withKeyColumns(side.plan, values, side.order);
    inputs.push(plan);
    return { key: { form, fields: keys }, order, row: side.row };
  });
  const partitions = groupings.find((grouping) => grouping.partitions)?.partitions;
  return withResults(schema, (result) => ({
    kind: 'mapGroups',
    inputs,
    sides,
    partitions,
    consumer,
    result,
  }));
}

function sideByColumns(
  query: Query,
  { keys, order }: Extract<Grouping, { by: 'columns' }>,
  context: Context,
): Side {
  const input = resolveColumns(query, [...keys, ...order].flatMap(columnNames), context);
  const scope = scopeOf(input);
  const values = keys.map((key) => resolveExpression(key, scope));
  return {
    plan: input.plan,
    row: visibleRow(input),
    key: { form: values.length === 1 ? 'scalar' : 'tuple', values },
    order: order.map((key) => resolveOrder(key, scope)),
  };
}

/** Nothing, unless both functions are as good as columns. */
function sideByPicks(
  query: Query,
  grouping: Extract<Grouping, { by: 'functions' }>,
  use: Use,
  context: Context,
): Side | undefined {
  const { catalog } = context;
  const keyPicks = catalog.picks(grouping.key);
  const orderPicks = grouping.order ? catalog.picks(grouping.order) : NO_PICKS;
  // Once the functions have run, their results stand, so that nothing upstream runs twice.
  if (!keyPicks || !orderPicks || catalog.stored(grouping)) return undefined;
  const input = context.resolve(query, []);
  const values = pickedColumns(keyPicks, input, use);
  const order = pickedColumns(orderPicks, input, 'order');
  if (!values || !order) return undefined;
  const direction = grouping.reverse ? DESCENDING : ASCENDING;
  return {
    plan: input.plan,
    row: visibleRow(input),
    key: { form: keyPicks.form, values },
    order: order.map((value) => ({ value, ...direction })),
  };
}

/** The functions' results are spooled beside the rows, since their types must be inferred. */
function sideByFunctions(
  query: Query,
  grouping: Extract<Grouping, { by: 'functions' }>,
  needsColumns: boolean,
  context: Context,
): Side {
  const functions = grouping.order ? [grouping.key, grouping.order] : [grouping.key];
  const withKeys = (): Resolved => {
    const input = context.resolve(query, []);
    const row = visibleRow(input);
    const keys = functions.map((fn, i) => ({
      to: newColumn(field(i === 0 ? 'key' : 'order', LIVE)),
      fn,
    }));
    return {
      plan: { kind: 'computeKeys', input: input.plan, row, keys },
      row: { ...row, fields: [...row.fields, ...keys.map(({ to }) => to)] },
    };
  };
  const stored = materialize(
    grouping,
    'spool',
    (position, width) =>
      needsColumns || position >= width - functions.length ? 'infer' : 'preserve',
    withKeys,
    context,
  );

  const [key, order] = stored.row.fields.slice(-functions.length);
  const fields = stored.row.fields.slice(0, -functions.length);
  const rows = { ...stored, row: { ...stored.row, fields } };
  const { plan, row } = needsColumns ? spread(rows, []) : rows;
  const direction = grouping.reverse ? DESCENDING : ASCENDING;
  return {
    plan,
    row,
    key: keyParts(key),
    untyped: stored.unseen,
    order: grouping.order ? [{ value: order, ...direction }] : [],
  };
}

/** A tuple becomes one key for each item, so that it matches a grouping by several columns. */
function keyParts(key: Attribute): Side['key'] {
  const { type, nullable } = key;
  if (type.kind !== 'struct' || !type.tuple || nullable) return { form: 'scalar', values: [key] };
  return { form: 'tuple', values: type.fields.map(({ name }) => fieldOf(key, name)) };
}

/** A tuple that can be null cannot be taken apart, so then the other sides' are put together. */
function withOneKeyForm(sides: readonly Side[]): readonly Side[] {
  const isTuple = ({ type }: Expression): boolean => type.kind === 'struct' && type.tuple === true;
  if (!sides.some(({ key }) => key.form === 'scalar' && isTuple(key.values[0]))) return sides;
  return sides.map((side) => {
    const { key } = side;
    if (key.form === 'scalar') return side;
    const parts = key.values.flatMap((value, i) => [literal(`_${i + 1}`, STRING), value]);
    const value = { ...call('named_struct', parts), type: tupleOf(key.values) };
    return { ...side, key: { form: 'scalar', values: [value] } };
  });
}

/** Equal keys must hash alike on every side, so all sides are widened to the same types. */
function commonKeyTypes(sides: readonly Side[]): DataType[] {
  const keys = sides.map(({ key }) => key.values.map(({ type }) => type));
  return keys.reduce(
    (common, types) => {
      const wider = common.map((type, i) =>
        i < types.length ? exactWider(type, types[i]) : undefined,
      );
      if (types.length === common.length && wider.every((type) => type !== undefined)) return wider;
      const [a, b] = [common, types].map((side) => `(${side.map(typeName).join(', ')})`);
      const message = `cogroupSorted needs the same key type on every side, but got ${a} and ${b}.`;
      throw new AnalysisError('TYPE_MISMATCH', message);
    },
    keys.at(0) ?? [NULL],
  );
}

/** Refuses to widen where two keys could round to one double, or a time zone would move a date. */
function exactWider(a: DataType, b: DataType): DataType | undefined {
  return changesValues(a, b) || changesValues(b, a) ? undefined : widerType(a, b);
}

function changesValues(from: DataType, to: DataType): boolean {
  const rounds = (from.kind === 'int64' && from.js === 'bigint') || from.kind === 'decimal';
  if ((rounds && isFloat(to)) || (from.kind === 'date' && to.kind === 'timestamp')) return true;
  const targets = childFields(to);
  return childFields(from).some(
    ({ type }, i) => i < targets.length && changesValues(type, targets[i].type),
  );
}

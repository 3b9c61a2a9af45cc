/** Steps that put elements in order, by themselves or by what a function makes of them. */
import {
  type Attribute,
  type Expression,
  literal,
  newColumn,
  sameExpression,
} from '../../expressions/expression.js';
import { ASCENDING, DESCENDING } from '../../expressions/syntax.js';
import { assign, projected } from '../../logical/builders.js';
import type { SortBy } from '../../logical/collection-query.js';
import type { Plan, RowBinding } from '../../logical/plan.js';
import type { Query, QueryOf } from '../../logical/query.js';
import type { UserFunction } from '../../logical/user-function.js';
import { call } from '../../signatures/registry.js';
import { field, LIVE, STRING } from '../../types/data-type.js';
import type { Context, Resolved } from '../context.js';
import { visibleRow } from '../functions.js';
import { type OrderExpression, withKeyColumns } from '../keys.js';
import { pickedColumns } from '../lambdas.js';
import { fieldOf } from '../stored.js';
import { asPairs, movable, movablePairs } from './elements.js';
import { comparable, withSharedKeyType } from './keys.js';

/** Rows that can be shuffled, and what to order them by. */
type Sortable = Readonly<{ input: Resolved; values: readonly Expression[] }>;

/** Where a sort function's argument comes from: the rows as they are or as stored, and its part. */
interface Subject {
  live(): Resolved;
  stored(): Resolved;
  argument(row: RowBinding): RowBinding;
}

export function resolveSortElements(query: QueryOf<'sortElements'>, context: Context): Resolved {
  const { by, partitions } = query;
  const live = (): Resolved => context.resolve(query.input, []);
  const stored = (): Resolved => movable([query.input, 'elements'], live, context);
  const { input, values } = query.ofKeys
    ? byColumn(movablePairs(query.input, context), 0)
    : byFunction(query, by.fn!, { live, stored, argument: (row) => row }, context);
  const { plan, order } = withKeyColumns(input.plan, [], directed(values, by));
  return {
    plan: { kind: 'orderBy', input: plan, order, partitions, keepsCount: true },
    row: input.row,
  };
}

export function resolveArrange(query: QueryOf<'arrange'>, context: Context): Resolved {
  const { placement, keys, values: by } = query;
  const { input, values } = sortableValues(query, context);
  const [{ plan: keyed, row }] = withSharedKeyType([input]);
  const [key, value] = row.fields;
  const arranged = (rows: Plan, orderValues: readonly Expression[]): Plan => {
    const { plan, order } = withKeyColumns(rows, [], by ? directed(orderValues, by) : []);
    return { kind: 'arrange', input: plan, key, placement, keys, order };
  };
  const fields = value.nullable || value.type.kind !== 'struct' ? [] : value.type.fields;
  const parts = fields.map(({ name }) => assign(fieldOf(value, name), name));
  const picked = values.map((one) => parts.find((part) => sameExpression(part.value, one))?.to);
  if (!picked.some(Boolean)) return { plan: arranged(keyed, values), row };

  // A field that is sorted by would be shuffled twice, so the value travels as its fields.
  const apart = projected(keyed, parts);
  const plan = arranged(
    apart,
    picked.map((column, i) => column ?? values[i]),
  );
  const named = parts.flatMap(({ to }) => [literal(to.name, STRING), to]);
  const whole = assign({ ...call('named_struct', named), type: value.type }, value.name);
  return { plan: projected(plan, [whole]), row: { ...row, fields: [key, whole.to] } };
}

function sortableValues(query: QueryOf<'arrange'>, context: Context): Sortable {
  const stored = (): Resolved => movablePairs(query.input, context);
  if (!query.values) return { input: stored(), values: [] };
  if (!query.values.fn) return byColumn(stored(), 1);
  const live = (): Resolved => asPairs(context.resolve(query.input, []));
  const argument = ({ fields }: RowBinding): RowBinding => ({
    form: 'scalar',
    fields: [fields[1]],
  });
  return byFunction(query, query.values.fn, { live, stored, argument }, context);
}

function directed(values: readonly Expression[], { descending }: SortBy): OrderExpression[] {
  return values.map((value) => ({ value, ...(descending ? DESCENDING : ASCENDING) }));
}

function byColumn(input: Resolved, position: number): Sortable {
  return { input, values: [comparable(input.row.fields[position], input.plan)] };
}

/** A function that only picks columns is never called. Any other's results are stored beside the rows. */
function byFunction(query: Query, fn: UserFunction, subject: Subject, context: Context): Sortable {
  const picks = context.catalog.picks(fn);
  const source = picks ? subject.stored : subject.live;
  if (picks) {
    const input = source();
    const values = pickedColumns(picks, { ...input, row: subject.argument(input.row) }, 'order');
    if (values) return { input, values };
  }
  const withResult = (): Resolved => {
    const input = source();
    const row = visibleRow(input);
    const to: Attribute = newColumn(field('order', LIVE));
    const keys = [{ to, fn, method: query.kind === 'arrange' ? 'groupSort' : 'sortBy' }];
    return {
      plan: { kind: 'computeKeys', input: input.plan, row: subject.argument(row), keys },
      row: { ...row, fields: [...row.fields, to] },
    };
  };
  const both = movable([query, 'order'], withResult, context);
  const { fields } = both.row;
  return {
    input: { plan: both.plan, row: { ...both.row, fields: fields.slice(0, -1) } },
    values: byColumn(both, fields.length - 1).values,
  };
}

/** The points where a query's rows are stored: caches, and spools that find out their types. */
import { DataError } from '../errors.js';
import { type Assignment, type Expression, keep, literal } from '../expressions/expression.js';
import { assign } from '../logical/builders.js';
import type { Materialize, Plan, Storage } from '../logical/plan.js';
import type { Query } from '../logical/query.js';
import { outputOf } from '../physical/plan.js';
import { call } from '../signatures/registry.js';
import { type Field, NULL, STRING } from '../types/data-type.js';
import type { RowType } from '../types/row-type.js';
import { bindRow, type Context, type Resolved, scanOf } from './context.js';

export interface Stored extends Resolved {
  /** No value has been seen, because there are none or they are still to be computed. */
  readonly unseen: boolean;
}

/** A loop that reads each round's result twice doubles its plan each round, until rounds are stored. */
const MAX_REPEATS = 100;

/** Ends an analysis that should begin again once its first pending step has been stored. */
export class StoreFirst extends Error {}

/** The scan of what is stored under `key`, or the node that will store `input()` there. */
export function materialize(
  key: object,
  purpose: Materialize<Plan>['purpose'],
  storageOf: (position: number, width: number) => Storage,
  input: () => Resolved,
  context: Context,
): Stored {
  const relation = context.catalog.stored(key);
  if (relation) return { ...scanOf(relation), unseen: relation.rows === 0 };

  const { plan, row, guessed } = input();
  // Live values get their type when stored. Until then the null type stands in: it fits anywhere.
  const fields = row.fields.map((f) => (holdsValues(f.type.kind) ? { ...f, type: NULL } : f));
  const stored = bindRow({ ...row, fields });
  const storage = fields.map((_, position) => storageOf(position, fields.length));
  const pending: Stored = {
    plan: { kind: 'materialize', input: plan, key, purpose, row, storage, output: stored.fields },
    row: stored,
    guessed,
    unseen: true,
  };
  if (row.fields.length === 1 && holdsValues(row.fields[0].type.kind)) context.unknown ??= pending;
  if (!context.pending.has(key)) context.pending.set(key, pending);
  else if (++context.repeats > MAX_REPEATS) throw new StoreFirst();
  return pending;
}

/** Resolves the input of a step that needs columns, spooling plain values to infer them. */
export function resolveColumns(
  query: Query,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const isUntyped = ({ fields }: RowType): boolean => holdsValues(fields.at(0)?.type.kind);
  const resolved = spoolIf(isUntyped, 'infer', query, mentioned, context);
  const { form, fields } = resolved.row;
  const hasNullRows = form === 'scalar' && fields[0].type.kind === 'struct';
  if (!hasNullRows || mentioned.includes(fields[0].name)) return resolved;
  const problem =
    'Some rows are null or undefined, and others have columns. Filter those out with a function.';
  throw new DataError('NULL_ROW', problem);
}

/** Spools rows that may be pairs, if only their values can tell of what, or whether any is null. */
export function resolvePairs(
  query: Query,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  return spoolIf(mayHidePairs, 'preserve', query, mentioned, context);
}

function mayHidePairs({ form, fields }: RowType): boolean {
  if (form === 'scalar') return holdsValues(fields[0].type.kind);
  const isOpen = ({ type, nullable }: Field): boolean =>
    holdsValues(type.kind) || (nullable && type.kind !== 'null');
  return form === 'tuple' && fields.length === 2 && fields.some(isOpen);
}

function spoolIf(
  isNeeded: (row: RowType) => boolean,
  storage: Storage,
  query: Query,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const key = spoolKey(query);
  const input = context.catalog.stored(key) ? undefined : context.resolve(query, mentioned);
  if (input && !isNeeded(input.row)) return input;
  const stored = materialize(
    key,
    'spool',
    () => storage,
    () => input as Resolved,
    context,
  );
  return spread(stored, mentioned);
}

export function holdsValues(kind: string | undefined): boolean {
  return kind === 'live' || kind === 'serialized';
}

/** Makes columns of stored JS values: the fields of their struct, or a guess if there are none. */
export function spread(stored: Stored, mentioned: readonly string[]): Resolved {
  const { plan, row } = stored;
  if (row.form !== 'scalar') return stored;
  const [value] = row.fields;
  const project = (columns: Assignment[], form: 'object' | 'tuple'): Resolved => ({
    plan: { kind: 'project', input: plan, columns: [...outputOf(plan).map(keep), ...columns] },
    row: { form, fields: columns.map(({ to }) => to) },
  });

  if (value.type.kind === 'null' && stored.unseen) {
    // With no value to go by, the rows are taken to have the columns that the query asks for.
    const columns = [...new Set(mentioned)].map((name) => assign(literal(null, NULL), name));
    return { ...(columns.length > 0 ? project(columns, 'object') : stored), guessed: true };
  }
  if (value.type.kind !== 'struct' || value.nullable) return stored;
  const columns = value.type.fields.map(({ name }) => assign(fieldOf(value, name), name));
  return project(columns, value.type.tuple ? 'tuple' : 'object');
}

export function fieldOf(struct: Expression, name: string): Expression {
  return call('getField', [struct, literal(name, STRING)]);
}

const spoolKeys = new WeakMap<Query, object>();

/** A query node is itself the key of its cache, so its spool needs another. */
function spoolKey(query: Query): object {
  const key = spoolKeys.get(query) ?? {};
  spoolKeys.set(query, key);
  return key;
}

/** Lets a plan be read twice, with the same rows both times. */
import { mostRows } from '../../estimates.js';
import { type Attribute, includesColumn, newColumn } from '../../expressions/expression.js';
import type { Plan } from '../../logical/plan.js';
import type { Relation } from '../../logical/relation.js';
import { functionsOf, outputOf } from '../../physical/plan.js';
import { inputsOf } from '../../tree.js';
import type { Catalog } from '../context.js';
import { requireWithinLimits, STEP_SIZE } from '../limits.js';
import { outerColumnsIn } from './outer.js';

export class Shared {
  /** The first reading. Take it after the last call of `again`, which may replace it. */
  plan: Plan;
  private relation: Relation | undefined;

  /** `owner` is what stays the same from one analysis of a query to the next. */
  constructor(
    plan: Plan,
    private readonly owner: object,
    private readonly catalog: Catalog,
  ) {
    this.plan = plan;
  }

  /** Another reading, and what it calls `columns`. */
  again(columns: readonly Attribute[]): [Plan, Attribute[]] {
    const original = outputOf(this.plan);
    const copy = this.copy(original);
    const output = outputOf(copy);
    return [copy, columns.map(({ id }) => output[original.findIndex((c) => c.id === id)])];
  }

  /** Most steps may pick other rows a second time, as LIMIT does among ties, so they are stored. */
  private copy(output: readonly Attribute[]): Plan {
    if (!this.relation) {
      const free = outerColumnsIn(this.plan);
      // What depends on an enclosing query's row cannot be stored.
      if (free.length > 0 || onlyReads(this.plan)) return withNewIds(this.plan, free);
      this.relation = this.spool(output);
    }
    return scanAs(this.relation, output.map(newColumn));
  }

  private spool(output: readonly Attribute[]): Relation {
    const key = spoolKey(this.owner, output);
    const stored = this.catalog.stored(key);
    const input = this.plan;
    if (stored) {
      this.plan = scanAs(stored, output);
      return stored;
    }
    const row = { form: 'object', fields: output } as const;
    const storage = output.map(() => 'preserve' as const);
    this.plan = { kind: 'materialize', input, key, purpose: 'spool', row, storage, output };
    // It is never read: the query is analysed again once the rows have been stored.
    return { label: 'spool', row, rows: mostRows(input), partitions: 1, source: { kind: 'none' } };
  }
}

function scanAs(relation: Relation, output: readonly Attribute[]): Plan {
  return { kind: 'scan', relation, positions: [...output.keys()], output };
}

function onlyReads(node: Plan): boolean {
  if (node.kind === 'scan' || node.kind === 'materialize') return true;
  const isRowByRow = node.kind === 'project' || node.kind === 'filter' || node.kind === 'validate';
  return isRowByRow && functionsOf(node).length === 0 && onlyReads(node.input);
}

const spoolKeys = new WeakMap<object, Map<string, object>>();

/** Columns that are a guess can differ between two uses of one subquery. */
function spoolKey(owner: object, columns: readonly Attribute[]): object {
  const keys = spoolKeys.get(owner) ?? new Map<string, object>();
  const names = JSON.stringify(columns.map(({ name }) => name));
  spoolKeys.set(owner, keys.set(names, keys.get(names) ?? {}));
  return keys.get(names)!;
}

/** The properties of nodes that hold no column, and whose identity may matter. */
const OPAQUE = new Set(['relation', 'fn', 'consumer', 'check', 'type']);

/** The optimizer relies on an id meaning one column, so a copy has its own, but for the `free` ones. */
function withNewIds(plan: Plan, free: readonly Attribute[]): Plan {
  requireWithinLimits(plan, inputsOf, () => STEP_SIZE * 10);
  const ids = new Map<number, number>();
  const renumbered = (column: Attribute): Attribute => {
    if (includesColumn(free, column)) return column;
    if (!ids.has(column.id)) ids.set(column.id, newColumn(column).id);
    return { ...column, id: ids.get(column.id)! };
  };
  const copy = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(copy);
    const kind = 'kind' in value ? value.kind : undefined;
    if (kind === 'literal') return value;
    if (kind === 'attribute') return renumbered(value as Attribute);
    const isKept = (name: string): boolean =>
      OPAQUE.has(name) || (kind === 'materialize' && name === 'key');
    const entries = Object.entries(value);
    return Object.fromEntries(entries.map(([name, v]) => [name, isKept(name) ? v : copy(v)]));
  };
  return copy(plan) as Plan;
}

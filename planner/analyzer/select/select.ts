/** Resolves output columns, and plans the aggregates, windows, subqueries and explode in them. */
import { AnalysisError } from '../../errors.js';
import {
  type Assignment,
  type Attribute,
  type Expression,
  includesColumn,
  keep,
} from '../../expressions/expression.js';
import type { Syntax } from '../../expressions/syntax.js';
import { assign } from '../../logical/builders.js';
import type { Plan } from '../../logical/plan.js';
import { outputOf } from '../../physical/plan.js';
import { AggregateCollector } from './aggregates.js';
import type { Context, Resolved } from '../context.js';
import { type Generator, generatorIn, resolveGenerator } from './explode.js';
import { describeTyped, misplaced, resolveExpression } from '../expressions/resolve.js';
import { requireModestSize } from '../limits.js';
import { matching, quote } from '../expressions/names.js';
import {
  columnsOfTable,
  memberOf,
  resolveName,
  type Scope,
  type SyntaxOf,
} from '../expressions/scope.js';
import { Subqueries } from '../subqueries/collector.js';
import { WindowCollector } from './windows.js';

/** An output column. `name` is set where the user's words give it one. */
export type Item = Readonly<{ value: Expression; name?: string }>;

/** What a step has besides its output columns, all resolved against its input. */
export interface Clauses {
  /** Without them, rows are aggregated only if there is an aggregate. */
  readonly keys?: readonly Expression[];
  readonly having?: Expression;
  readonly qualify?: Expression;
  /** Further values that the caller needs, such as those to sort by. */
  readonly extras?: readonly Expression[];
}

export type Selected = Readonly<{ plan: Plan; outputs: Assignment[]; extras: Expression[] }>;

export class Selection {
  readonly items: Item[] = [];
  /** For what is computed from each input row. */
  readonly rowScope: Scope;
  /** Also allows aggregates and windows. */
  readonly scope: Scope;
  private readonly subqueries: Subqueries;
  private readonly aggregates: AggregateCollector;
  private readonly windows = new WindowCollector();
  private generator: Generator | undefined;

  constructor(
    private readonly input: Resolved,
    columns: readonly Syntax[],
    context: Context,
  ) {
    this.subqueries = new Subqueries(context);
    this.rowScope = this.subqueries.scopeOf(input);
    this.aggregates = new AggregateCollector(this.rowScope);
    this.scope = {
      ...this.rowScope,
      aggregate: (syntax) => this.aggregates.add(syntax),
      window: (syntax, scope) => this.windows.add(syntax, scope),
    };
    this.add(columns);
  }

  /** In SQL a column may use the alias of an earlier one, if no input column has that name. */
  add(columns: readonly Syntax[]): void {
    const alias: Scope['alias'] = (name, column) => (column ? undefined : this.named(name));
    for (const syntax of columns) this.addOne(syntax, { ...this.scope, alias });
  }

  /** The value of the output column that has this name. */
  named(name: string): Expression | undefined {
    const candidates = this.items.map(({ value, name }) => ({
      value,
      name: name ?? (value.kind === 'attribute' ? value.name : ''),
    }));
    const [first, ...others] = matching(name, candidates);
    if (others.some(({ value }) => value !== first.value)) {
      throw new AnalysisError('AMBIGUOUS_COLUMN', `Several outputs are named ${quote(name)}.`);
    }
    return first && requireModestSize(first.value);
  }

  hasAggregate(value: Expression): boolean {
    return this.usesAny(value, this.aggregates.outputs());
  }

  /** Whether a value needs a window or explode, which come after grouping. */
  comesLate(value: Expression): boolean {
    return this.usesAny(value, [...this.windows.outputs(), ...(this.generator?.outputs ?? [])]);
  }

  /** Clauses run in SQL's order: grouping, HAVING, windows, QUALIFY. */
  plan({ keys, having, qualify, extras = [] }: Clauses = {}): Selected {
    const { aggregates, windows, subqueries, generator } = this;
    this.checkOrderOfClauses(keys ?? [], having);
    let { plan } = this.input;
    let adapt = (expression: Expression): Expression => expression;
    if (keys || having || aggregates.outputs().length > 0) {
      plan = subqueries.attach(plan, [...(keys ?? []), ...aggregates.arguments()]);
      [plan, adapt] = aggregates.plan(plan, keys ?? []);
      subqueries.adapt(adapt);
    }
    if (having) plan = subqueries.filter(plan, adapt(having));
    plan = windows.plan(subqueries.attach(plan, windows.arguments().map(adapt)), adapt);
    if (qualify) plan = subqueries.filter(plan, adapt(qualify));
    if (generator) {
      const collection = adapt(generator.collection);
      const input = subqueries.attach(plan, [collection]);
      plan = { ...generator, collection, input, kept: outputOf(input) };
    }
    const [values, others] = [this.items.map(({ value }) => adapt(value)), extras.map(adapt)];
    const outputs = values.map((value, i) => {
      const { name } = this.items[i];
      // A column that is only passed on stays itself, qualifier and all, unless it is there twice.
      const staysItself = name === undefined && values.indexOf(value) === i;
      return staysItself && value.kind === 'attribute' ? keep(value) : assign(value, name);
    });
    return { plan: subqueries.attach(plan, [...values, ...others]), outputs, extras: others };
  }

  private addOne(syntax: Syntax, scope: Scope): void {
    const generator = this.generator ? undefined : generatorIn(syntax);
    if (syntax.kind === 'star') {
      for (const item of expandStar(syntax, this.rowScope)) this.items.push(item);
    } else if (generator) {
      this.generator = resolveGenerator(generator, syntax, scope);
      for (const value of this.generator.outputs) this.items.push({ value, name: value.name });
    } else {
      const value = resolveExpression(syntax, scope);
      this.items.push({ value, name: nameGiven(syntax, value) });
    }
  }

  private usesAny(value: Expression, columns: readonly Attribute[]): boolean {
    return this.subqueries.reads(value).some((column) => includesColumn(columns, column));
  }

  /** An alias can bring into a clause what is computed only after it. */
  private checkOrderOfClauses(keys: readonly Expression[], having: Expression | undefined): void {
    const key = keys.find((value) => this.hasAggregate(value) || this.comesLate(value));
    if (key) throw misplaced(`Rows cannot be grouped by ${describeTyped(key)}.`);
    if (having && this.comesLate(having)) {
      throw misplaced('HAVING cannot use a window function or explode. Use QUALIFY or a subquery.');
    }
    if (this.windows.arguments().some((value) => this.comesLate(value))) {
      throw misplaced('A window cannot use the result of another, or of explode. Use a subquery.');
    }
  }
}

function nameGiven(syntax: Syntax, value: Expression): string | undefined {
  if (syntax.kind === 'alias') return syntax.name;
  if (syntax.kind === 'member') return fieldNameOf(value);
  if (syntax.kind !== 'name') return undefined;
  const written = syntax.parts.at(-1)!;
  const own = value.kind === 'attribute' ? value.name : fieldNameOf(value);
  if (own?.toLowerCase() !== written.toLowerCase()) return written;
  return value.kind === 'attribute' ? undefined : own;
}

function fieldNameOf(value: Expression): string | undefined {
  const name = value.kind === 'call' && value.name.startsWith('get') ? value.args[1] : undefined;
  return name?.kind === 'literal' ? String(name.value) : undefined;
}

function expandStar({ path, except }: SyntaxOf<'star'>, scope: Scope): Item[] {
  const table = path.length === 1 ? columnsOfTable(path[0], scope) : [];
  if (path.length > 0 && table.length === 0) return fieldsOf(path, except, scope);
  const columns = path.length > 0 ? table : scope.columns;
  const dropped = except.map((parts) => resolveName(parts, { columns }));
  if (dropped.some(({ kind }) => kind !== 'attribute')) {
    throw new AnalysisError('UNSUPPORTED_SQL', '* EXCEPT of a nested field is not supported.');
  }
  return columns.filter((column) => !dropped.includes(column)).map((value) => ({ value }));
}

function fieldsOf(
  path: readonly string[],
  except: SyntaxOf<'star'>['except'],
  scope: Scope,
): Item[] {
  const struct = resolveName(path, scope);
  if (struct.type.kind !== 'struct' || except.length > 0) {
    const message = `${path.join('.')}.* needs a table, or a struct with no EXCEPT, but got ${describeTyped(struct)}.`;
    throw new AnalysisError('TYPE_MISMATCH', message);
  }
  return struct.type.fields.map(({ name }) => ({ value: memberOf(struct, name), name }));
}

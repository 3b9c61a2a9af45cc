/**
 * Rewrites a subquery that depends on the enclosing query's row as one that does not, so that it
 * can be joined to all those rows at once.
 *
 * Conditions on the outer row rise through the subquery to become the join's. A step that looks at
 * several rows lets only equalities pass, and groups by their inner side as well:
 *   before: Aggregate [max(x)] > Filter (k = outer.k) > Scan
 *   after:  Aggregate key=[k] [max(x)] > Scan, joined on (k = outer.k)
 *
 * Any other use of the outer row is turned into such an equality, by joining the subquery to the
 * distinct outer values that it uses: its domain.
 */
import { AnalysisError } from '../../errors.js';
import { conjunctsOf } from '../../expressions/conjuncts.js';
import {
  type Attribute,
  type Expression,
  includesColumn,
  keep,
  literal,
  newColumn,
  referencesOf,
} from '../../expressions/expression.js';
import { aggregated, filtered, joined, numbered, withColumnsFor } from '../../logical/builders.js';
import { expressionsOf, mapExpressions } from '../../logical/expressions.js';
import type { Plan } from '../../logical/plan.js';
import type { Aggregate, AggregateCall, Join, Limit, Union } from '../../logical/relational.js';
import { outputOf } from '../../physical/plan.js';
import { call } from '../../signatures/registry.js';
import { INT64 } from '../../types/data-type.js';
import { outerReference } from '../expressions/scope.js';
import { bindOuter, distinctColumns, outerColumnsIn, outerColumnsOf } from './outer.js';
import type { Shared } from './shared.js';

/** For an outer row, the subquery's rows are those of `plan` that meet the `conditions`. */
type Lifted = Readonly<{ plan: Plan; conditions: readonly Expression[] }>;

/** Its conditions only fix the values of `keys`. `bind` rewrites outer references as those. */
type Pinned = Lifted &
  Readonly<{ keys: readonly Attribute[]; bind: (expression: Expression) => Expression }>;

export class Decorrelator {
  private readonly columns: readonly Attribute[];

  constructor(private readonly outer: Shared) {
    this.columns = outputOf(outer.plan);
  }

  /** The outer rows for which the subquery has a row that meets `tests`, or for which it has none. */
  keepRows(type: 'semi' | 'anti', subquery: Plan, tests: readonly Expression[]): Plan {
    const { plan, conditions } = this.lift(subquery);
    const bound = conditions.map((condition) => bindOuter(condition, this.columns));
    return joined(type, this.outer.plan, plan, [...bound, ...tests]);
  }

  /** Appends to each outer row the one row of an aggregate that has no keys. */
  appendTotals(node: Aggregate<Plan>): Plan {
    const input = this.pin(node);
    return withTotals(this.outer.plan, node, input, (e) => bindOuter(e, this.columns));
  }

  private lift(node: Plan): Lifted {
    if (this.own(outerColumnsIn(node)).length === 0) return { plan: node, conditions: [] };
    switch (node.kind) {
      case 'filter':
        return this.liftConditions(this.lift(node.input), conjunctsOf(node.condition));
      case 'sort':
      case 'orderBy':
      case 'repartition': {
        const { plan, conditions } = this.lift(node.input);
        return { plan: { ...node, input: plan }, conditions };
      }
      case 'project':
      case 'explode':
        return this.liftRowByRow(node);
      case 'aggregate':
        return this.liftAggregate(node);
      case 'window': {
        const { plan, conditions, keys, bind } = this.pin(node);
        const partitionBy = distinctColumns([...keys, ...node.partitionBy]);
        return { plan: { ...mapExpressions(node, bind), input: plan, partitionBy }, conditions };
      }
      case 'limit':
        return this.liftLimit(node);
      case 'join':
        return this.liftJoin(node);
      case 'union':
        return this.liftUnion(node);
      default:
        throw new AnalysisError('UNSUPPORTED_SQL', `A subquery cannot correlate ${node.kind}.`);
    }
  }

  private liftConditions({ plan, conditions }: Lifted, conjuncts: readonly Expression[]): Lifted {
    const correlated = conjuncts.filter((conjunct) => this.usedBy([conjunct]).length > 0);
    const plain = conjuncts.filter((conjunct) => !correlated.includes(conjunct));
    return { plan: filtered(plan, plain), conditions: [...conditions, ...correlated] };
  }

  private liftRowByRow(node: Plan & { kind: 'project' | 'explode' }): Lifted {
    const pinned = this.usedBy(expressionsOf(node)).length > 0 ? this.pin(node) : undefined;
    const { plan: input, conditions } = pinned ?? this.lift(node.input);
    const bound = pinned ? mapExpressions(node, pinned.bind) : node;
    const carried = missing(conditions, input, node);
    const plan: Plan =
      bound.kind === 'project'
        ? { ...bound, input, columns: [...bound.columns, ...carried.map(keep)] }
        : { ...bound, input, kept: [...bound.kept, ...carried] };
    return { plan, conditions };
  }

  private liftAggregate(node: Aggregate<Plan>): Lifted {
    const input = this.pin(node);
    if (node.keys.length > 0) return { plan: grouped(node, input), conditions: input.conditions };
    // It has a row even where its input has none, so every outer value must be there.
    const { plan, conditions, bind } = this.domain(this.usedBy(input.conditions));
    return { plan: withTotals(plan, node, input, bind), conditions };
  }

  private liftLimit(node: Limit<Plan>): Lifted {
    const { plan, conditions, keys } = this.pin(node);
    const [counted, number] = numbered(plan, keys);
    const last = Math.min(node.offset + node.count, Number.MAX_SAFE_INTEGER);
    const within = [
      call('>', [number, literal(node.offset, INT64)]),
      call('<=', [number, literal(last, INT64)]),
    ];
    return { plan: filtered(counted, within), conditions };
  }

  private liftJoin(node: Join): Lifted {
    const [left, right] = node.inputs.map((input) => this.lift(input));
    const conjuncts = conjunctsOf(node.condition);
    if (node.type === 'inner') {
      const conditions = [...left.conditions, ...right.conditions];
      const plan = joined('inner', left.plan, right.plan, []);
      return this.liftConditions({ plan, conditions }, conjuncts);
    }
    const mustAnchor = right.conditions.length > 0 || this.usedBy(conjuncts).length > 0;
    if (mustAnchor || node.type === 'right' || node.type === 'full') {
      return this.anchorJoin(node, [left, right]);
    }
    return { ...left, plan: joined(node.type, left.plan, right.plan, conjuncts) };
  }

  /** Rows match only where they are there for the same outer values. */
  private anchorJoin(node: Join, sides: readonly Lifted[]): Lifted {
    const conjuncts = conjunctsOf(node.condition);
    const used = this.usedBy([...sides.flatMap(({ conditions }) => conditions), ...conjuncts]);
    const [left, right] = sides.map((side) => this.anchor(side, used));
    const same = left.keys.map((key, i) => call('<=>', [key, right.keys[i]]));
    const plan = joined(node.type, left.plan, right.plan, [...same, ...conjuncts.map(left.bind)]);
    if (node.type === 'right') return { plan, conditions: right.conditions };
    if (node.type !== 'full') return { plan, conditions: left.conditions };
    const either = left.keys.map((key, i) =>
      call('coalesce', [orNull(key), orNull(right.keys[i])]),
    );
    const [merged, keys] = withColumnsFor(plan, either);
    return { plan: merged, conditions: matches(keys, used) };
  }

  private liftUnion(node: Union<Plan>): Lifted {
    const used = this.own(outerColumnsIn(node));
    const sides = node.inputs.map((input) => this.anchor(this.lift(input), used));
    const keys = used.map(newColumn);
    const plan: Plan = {
      ...node,
      inputs: sides.map((side) => side.plan),
      columns: sides.map((side, i) => [...node.columns[i], ...side.keys]),
      output: [...node.output, ...keys],
    };
    return { plan, conditions: matches(keys, used) };
  }

  /** Lifts a node's input, such that the node can work on each outer row's share separately. */
  private pin(node: Plan & { input: Plan }): Pinned {
    const input = this.lift(node.input);
    const own = expressionsOf(node);
    const pairs = input.conditions.map((condition) => this.equalityIn(condition));
    if (this.usedBy(own).length > 0 || !pairs.every((pair) => pair !== undefined)) {
      return this.anchor(input, this.usedBy([...input.conditions, ...own]));
    }
    const [plan, keys] = withColumnsFor(
      input.plan,
      pairs.map(({ inner }) => inner),
    );
    const conditions = pairs.map(({ name, outer }, i) => call(name, [keys[i], outer]));
    return { plan, conditions, keys: distinctColumns(keys), bind: (expression) => expression };
  }

  private equalityIn(
    condition: Expression,
  ): Readonly<{ name: string; inner: Expression; outer: Expression }> | undefined {
    if (condition.kind !== 'call' || !['=', '<=>'].includes(condition.name)) return undefined;
    const inner = condition.args.find((arg) => this.usedBy([arg]).length === 0);
    const outer = condition.args.find(
      (arg) => arg !== inner && referencesOf(arg).length === outerColumnsOf(arg).length,
    );
    return inner && outer && { name: condition.name, inner, outer };
  }

  private anchor({ plan, conditions }: Lifted, used: readonly Attribute[]): Pinned {
    const domain = this.domain(used);
    return { ...domain, plan: joined('inner', domain.plan, plan, conditions.map(domain.bind)) };
  }

  private domain(used: readonly Attribute[]): Pinned {
    const [rows, keys] = this.outer.again(used);
    return {
      plan: aggregated(rows, keys),
      conditions: matches(keys, used),
      keys,
      bind: (expression) => bindOuter(expression, used, keys),
    };
  }

  private usedBy(expressions: readonly Expression[]): Attribute[] {
    return this.own(expressions.flatMap(outerColumnsOf));
  }

  /** The columns of queries further out count as constants, until their own turn comes. */
  private own(columns: readonly Attribute[]): Attribute[] {
    return distinctColumns(columns.filter((column) => includesColumn(this.columns, column)));
  }
}

function matches(keys: readonly Attribute[], outer: readonly Attribute[]): Expression[] {
  return keys.map((key, i) => call('<=>', [key, outerReference(outer[i])]));
}

function orNull(column: Attribute): Attribute {
  return { ...column, nullable: true };
}

/** The columns of `input` that the conditions read, and that `node` would drop. */
function missing(conditions: readonly Expression[], input: Plan, node: Plan): Attribute[] {
  const [read, kept] = [conditions.flatMap(referencesOf), outputOf(node)];
  return outputOf(input).filter((c) => includesColumn(read, c) && !includesColumn(kept, c));
}

function grouped(node: Aggregate<Plan>, { plan, keys, bind }: Pinned): Aggregate<Plan> {
  const bound = mapExpressions(node, bind);
  return { ...bound, input: plan, keys: distinctColumns([...keys, ...node.keys]) };
}

/** A row with no match gets what each aggregate gives for no rows, which for a count is not null. */
function withTotals(
  rows: Plan,
  node: Aggregate<Plan>,
  input: Pinned,
  bind: (expression: Expression) => Expression,
): Plan {
  const calls = node.calls.map((each) => ({ ...each, outputs: each.outputs.map(newColumn) }));
  const totals = grouped({ ...node, calls }, input);
  const results = node.calls.map(({ outputs: [to] }, i) => ({ to, value: orEmpty(calls[i]) }));
  return {
    kind: 'project',
    input: joined('left', rows, totals, input.conditions.map(bind)),
    columns: [...outputOf(rows).map(keep), ...results],
  };
}

function orEmpty({ name, outputs: [output] }: AggregateCall): Expression {
  if (output.nullable) return output;
  return call('coalesce', [orNull(output), literal(name === 'count' ? 0 : [], output.type)]);
}

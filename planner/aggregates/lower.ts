/**
 * Rewrites aggregates and windows so that they call only primitives. Distinct values and
 * percentiles have no small state, so they are found by sorting, which can spill.
 */
import {
  type Assignment,
  type Attribute,
  type Expression,
  keep,
  literal,
  newColumn,
  sameExpression,
  sameExpressions,
} from '../expressions/expression.js';
import { formatCall } from '../expressions/format.js';
import { WHOLE_PARTITION } from '../expressions/syntax.js';
import { aggregated, numbered, withColumnsFor } from '../logical/builders.js';
import type { Plan } from '../logical/plan.js';
import type { Aggregate, AggregateCall, Window, WindowCall } from '../logical/relational.js';
import { ascending } from '../physical/contracts.js';
import { outputOf } from '../physical/plan.js';
import { call } from '../signatures/registry.js';
import { transformUp } from '../tree.js';
import { type Field, field, FLOAT64, INT32, INT64 } from '../types/data-type.js';
import {
  collect,
  count,
  define,
  dependsOnOrder,
  double,
  extreme,
  isAggregate,
  type Parts,
} from './definitions.js';

export function lowerAggregates(plan: Plan): Plan {
  return transformUp(plan, (node) => {
    if (node.kind === 'aggregate') return lowerAggregate(node);
    return node.kind === 'window' ? lowerWindow(node) : node;
  });
}

/** Gathers the primitives of one node, each once, and the windows that they need below it. */
class Lowering implements Parts {
  readonly calls: AggregateCall[] = [];
  private readonly ranked: { value: Expression; x: Attribute; rank: Attribute; size: Attribute }[] =
    [];

  constructor(
    public input: Plan,
    private readonly keys: readonly Attribute[],
    /** False for a frame that slides, whose rows have no one rank. */
    private readonly isWholeGroup: boolean,
  ) {}

  primitive(
    name: string,
    args: readonly Expression[],
    fields: readonly Field[],
  ): readonly Attribute[] {
    const found = this.calls.find(
      (other) => other.name === name && sameExpressions(other.args, args),
    );
    if (found) return found.outputs;
    const label = formatCall(name, args, false, false);
    const outputs = fields.map((output) =>
      newColumn({ ...output, name: fields.length === 1 ? label : `${label}.${output.name}` }),
    );
    this.calls.push({ name, args, outputs });
    return outputs;
  }

  /** Interpolates between the greatest value at or before the position and the least at or after. */
  percentile(value: Expression, fraction: number): Expression {
    if (!this.isWholeGroup) {
      const args = [collect(value, this), double(fraction)];
      return { kind: 'call', name: 'list_percentile', args, type: FLOAT64, nullable: true };
    }
    const { x, rank, size } = this.rankBy(value);
    const positionIn = (rows: Expression): Expression =>
      call('*', [double(fraction), call('-', [rows, double(1)])]);
    const index = call('-', [rank, double(1)]);
    const nearest = (name: 'min' | 'max', test: string): Expression =>
      extreme(name, [call('when', [call(test, [index, positionIn(size)]), x])], this);
    const [low, high] = [nearest('max', '<='), nearest('min', '>=')];
    const weight = call('%', [positionIn(count([x], this)), double(1)]);
    const blend = call('+', [
      call('*', [call('-', [double(1), weight]), low]),
      call('*', [weight, high]),
    ]);
    return call('when', [call('=', [low, high]), low, blend]);
  }

  /** The arguments, made null in every row but the first of its group to have them. */
  firstOfEach(args: readonly Expression[]): Expression[] {
    const [input, columns] = withColumnsFor(this.input, args);
    const [plan, number] = numbered(input, [...this.keys, ...columns]);
    this.input = plan;
    return columns.map((column) => call('when', [call('=', [number, literal(1, INT32)]), column]));
  }

  private rankBy(value: Expression): (typeof this.ranked)[number] {
    const found = this.ranked.find((other) => sameExpression(other.value, value));
    if (found) return found;
    const [input, [x]] = withColumnsFor(this.input, [value]);
    const size = newColumn(field(`count(${x.name})`, INT64, false));
    const counting = {
      name: 'count',
      args: [x],
      outputs: [size],
      frame: WHOLE_PARTITION,
      edges: [],
    };
    const order = [{ column: x, descending: false, nullsFirst: false }];
    const [plan, rank] = numbered(input, this.keys, order, [counting]);
    this.input = plan;
    return this.ranked[this.ranked.push({ value, x, rank, size }) - 1];
  }
}

function lowerAggregate(node: Aggregate<Plan>): Plan {
  const { keys, calls } = node;
  const [first] = calls;
  if (first && calls.every(({ distinct, args }) => distinct && sameExpressions(args, first.args))) {
    // When every call wants the same distinct values, a hash table can find them.
    const [input, args] = withColumnsFor(node.input, first.args);
    const unique = aggregated(input, [
      ...new Map([...keys, ...args].map((c) => [c.id, c])).values(),
    ]);
    return lowerAggregate({
      ...node,
      input: unique,
      calls: calls.map((c) => ({ ...c, args, distinct: false })),
    });
  }

  const sorts = calls.some(
    ({ name, distinct }) => distinct || name === 'median' || name === 'percentile',
  );
  const restoresOrder = sorts && calls.some((each) => dependsOnOrder(each) && !each.distinct);
  const [input, ordinal] = restoresOrder ? numbered(node.input, keys) : [node.input];
  const lowering = new Lowering(input, keys, true);
  const results = calls.map(({ name, args, distinct, outputs: [to] }) => ({
    to,
    value: define(name, distinct ? lowering.firstOfEach(args) : args, lowering),
  }));
  const order = ordinal ? ascending([ordinal]) : [];
  const lowered: Plan = { ...node, input: lowering.input, calls: lowering.calls, order };
  return { kind: 'project', input: lowered, columns: [...keys.map(keep), ...results] };
}

function lowerWindow(node: Window<Plan>): Plan {
  let { input } = node;
  const calls: WindowCall[] = [];
  const results = node.calls.map((original): Assignment => {
    const { name, args, distinct, frame, edges, outputs } = original;
    if (!isAggregate(name)) return keep(calls[calls.push(original) - 1].outputs[0]);
    const isWhole = frame.start === -Infinity && frame.end === Infinity;
    const lowering = new Lowering(input, node.partitionBy, isWhole);
    const value = define(name, distinct && isWhole ? lowering.firstOfEach(args) : args, lowering);
    input = lowering.input;
    calls.push(...lowering.calls.map((primitive) => ({ ...primitive, frame, edges })));
    return {
      to: outputs[0],
      value: distinct && !isWhole ? call('array_distinct', [value]) : value,
    };
  });
  const columns = [...outputOf(node.input).map(keep), ...results];
  return { kind: 'project', input: { ...node, input, calls }, columns };
}

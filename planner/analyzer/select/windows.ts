/** Takes the window functions out of a step's expressions, and plans them below it. */
import { isAggregate, resultOf } from '../../aggregates/definitions.js';
import { isWindowOnly, windowResultOf } from '../../aggregates/window-functions.js';
import { AnalysisError } from '../../errors.js';
import {
  type Attribute,
  castTo,
  type Expression,
  newColumn,
  sameExpression,
  sameExpressions,
} from '../../expressions/expression.js';
import { type Frame, WHOLE_PARTITION } from '../../expressions/syntax.js';
import type { Plan } from '../../logical/plan.js';
import type { WindowCall } from '../../logical/relational.js';
import { call } from '../../signatures/registry.js';
import { MICROS_PER_DAY } from '../../time/units.js';
import { BIGINT, INT32, isFloat, isNumeric } from '../../types/data-type.js';
import { describeTyped, misplaced, resolveExpression } from '../expressions/resolve.js';
import { type OrderExpression, resolveOrder, withKeyColumns } from '../keys.js';
import { resolveLiteral } from '../expressions/literals.js';
import type { Scope, SyntaxOf } from '../expressions/scope.js';

interface Spec {
  readonly partitionBy: readonly Expression[];
  readonly order: readonly OrderExpression[];
  readonly calls: WindowCall[];
}

const UP_TO_PEERS: Frame = { unit: 'range', start: -Infinity, end: 0 };

export class WindowCollector {
  private readonly specs: Spec[] = [];

  /** Returns what stands for the function in the expression that holds it. */
  add({ operand, window }: SyntaxOf<'over'>, around: Scope): Expression {
    const scope = { ...around, window: undefined };
    if (operand.kind !== 'call' || !(isAggregate(operand.name) || isWindowOnly(operand.name))) {
      throw misplaced('over() must directly follow an aggregate or a window function.');
    }
    const { name, distinct } = operand;
    const args = operand.args.map((arg) => resolveExpression(arg, scope));
    const spec = this.specOf(
      window.partitionBy.map((key) => resolveExpression(key, scope)),
      window.order.map((key) => resolveOrder(key, scope)),
    );
    if (isWindowOnly(name)) return this.addWindowOnly(name, args, spec);
    if (distinct && name !== 'collect_list') {
      throw misplaced(
        'A distinct aggregate cannot go over a window. Try size(collectSet(...)), or collect_set in SQL.',
      );
    }
    const frame = window.frame ?? (spec.order.length > 0 ? UP_TO_PEERS : WHOLE_PARTITION);
    const output = newColumn(resultOf(name, args, distinct));
    spec.calls.push({
      name,
      args,
      distinct,
      outputs: [output],
      frame,
      edges: edgesOf(frame, spec.order),
    });
    return output;
  }

  /** Everything that the windows read. */
  arguments(): Expression[] {
    return this.specs.flatMap(({ partitionBy, order, calls }) => [
      ...partitionBy,
      ...order.map(({ value }) => value),
      ...calls.flatMap(({ args }) => args),
    ]);
  }

  outputs(): Attribute[] {
    return this.specs.flatMap(({ calls }) => calls.flatMap(({ outputs }) => outputs));
  }

  /** `adapt` rewrites expressions over the step's input as ones over `input`. */
  plan(input: Plan, adapt: (expression: Expression) => Expression): Plan {
    // A longer order goes first, since it often serves the shorter ones too.
    const specs = this.specs.toSorted((a, b) => b.order.length - a.order.length);
    return specs.reduce((below, spec): Plan => {
      const values = spec.order.map((key) => ({ ...key, value: adapt(key.value) }));
      const { plan, keys, order } = withKeyColumns(below, spec.partitionBy.map(adapt), values);
      const calls = spec.calls.map((c) => ({
        ...c,
        args: c.args.map(adapt),
        edges: c.edges.map(adapt),
      }));
      return { kind: 'window', input: plan, partitionBy: keys, order, calls };
    }, input);
  }

  private addWindowOnly(name: string, args: readonly Expression[], spec: Spec): Expression {
    if (spec.order.length === 0)
      throw misplaced(`${name} needs a window with orderBy(), or ORDER BY in SQL.`);
    if ((name === 'lag' || name === 'lead') && args.length === 3) {
      // The default stands in for a missing row, and not for a null in a row that is there.
      const [value, distance, otherwise] = args;
      const [exists, found] = [resolveLiteral(true), value].map((shifted) =>
        this.addWindowOnly(name, [shifted, distance], spec),
      );
      return call('when', [exists, found, otherwise]);
    }
    const output = newColumn(windowResultOf(name, args));
    spec.calls.push({ name, args, outputs: [output], frame: WHOLE_PARTITION, edges: [] });
    return output;
  }

  private specOf(partitionBy: readonly Expression[], order: readonly OrderExpression[]): Spec {
    const sameKey = (a: OrderExpression, b: OrderExpression): boolean =>
      a.descending === b.descending &&
      a.nullsFirst === b.nullsFirst &&
      sameExpression(a.value, b.value);
    const found = this.specs.find(
      (spec) =>
        sameExpressions(spec.partitionBy, partitionBy) &&
        spec.order.length === order.length &&
        spec.order.every((key, i) => sameKey(key, order[i])),
    );
    return found ?? this.specs[this.specs.push({ partitionBy, order, calls: [] }) - 1];
  }
}

function edgesOf(frame: Frame, order: readonly OrderExpression[]): Expression[] {
  const offsets = [frame.start, frame.end].map((offset) => (Number.isFinite(offset) ? offset : 0));
  if (frame.unit === 'rows' || offsets.every((offset) => offset === 0)) return [];
  const number = order.length === 1 ? asNumber(order[0].value, frame) : undefined;
  if (!number) {
    const got = order.map(({ value }) => describeTyped(value)).join(', ') || 'none';
    const message = frame.inTime
      ? `RANGE with an INTERVAL needs one order column, a date or a timestamp, but got ${got}.`
      : `rangeBetween with an offset needs one order column, a number or a date, but got ${got}. ` +
        "For a timestamp, order by unixMillis() of it, or use SQL's INTERVAL.";
    throw new AnalysisError('TYPE_MISMATCH', message);
  }
  const value =
    isFloat(number.type) || number.type.kind === 'decimal' ? number : castTo(number, BIGINT);
  const sign = order[0].descending ? '-' : '+';
  const edges = offsets.map((offset) => call(sign, [value, resolveLiteral(offset)]));

  const { type } = call('coalesce', [value, ...edges]);
  return [value, ...edges].map((edge) => castTo(edge, type));
}

/** An order value, in the unit of a frame's offsets. */
function asNumber(value: Expression, { inTime }: Frame): Expression | undefined {
  const { kind } = value.type;
  if (kind === 'date') {
    const days: Expression = { ...value, kind: 'call', name: 'days', args: [value], type: INT32 };
    return inTime ? call('*', [days, resolveLiteral(MICROS_PER_DAY)]) : days;
  }
  if (inTime && kind === 'timestamp') return call('unix_micros', [value]);
  return kind === 'null' || (!inTime && isNumeric(value.type)) ? value : undefined;
}

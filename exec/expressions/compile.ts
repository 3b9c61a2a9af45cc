/** Turns an expression into a function of a batch, made of one kernel for each node. */
import {
  type Attribute,
  type Call,
  type Expression,
  type Literal,
} from '../../planner/expressions/expression.js';
import { canFail } from '../../planner/expressions/failure.js';
import { formatExpression } from '../../planner/expressions/format.js';
import { field } from '../../planner/types/data-type.js';
import { type Allocator, HEAP } from '../columns/allocator.js';
import type { Batch, Column } from '../columns/column.js';
import { slice } from '../columns/slice.js';
import { take } from '../columns/take.js';
import { masked } from '../columns/validity.js';
import { buildColumn } from '../values/builder.js';
import { arithmeticKernels } from './numbers/arithmetic.js';
import { castKernel } from './casts/cast.js';
import { coalesce, nanvl, when } from './conditional.js';
import { internalKernels } from './internal.js';
import { collectionKernels } from './nested/nested.js';
import type { Environment, KernelFactory } from './kernel.js';
import { connect, type Decisive, unsettled } from './logic.js';
import { mathKernels } from './numbers/math.js';
import { placementKernels } from './placement.js';
import { membership, predicateKernels } from './predicates.js';
import { conformed, udf } from './user.js';
import { timeKernels } from './time/time.js';
import { regexpKernels } from './strings/regexp.js';
import { stringKernels } from './strings/strings.js';

/**
 * Where `active` is 0 the result is not needed, and must not raise an error. That is how
 * `b != 0 and a / b > 1` is safe. The result is good until the next call.
 */
export type Evaluator = (batch: Batch, allocator: Allocator, active: Uint8Array | null) => Column;

const KERNELS: ReadonlyMap<string, KernelFactory> = new Map(
  Object.entries({
    ...arithmeticKernels,
    ...predicateKernels,
    ...internalKernels,
    ...placementKernels,
    ...timeKernels,
    ...collectionKernels,
    ...mathKernels,
    ...stringKernels,
    ...regexpKernels,
  }),
);
const ONE_ROW: Batch = { length: 1, columns: [] };

export function positionOf(column: Attribute, input: readonly Attribute[]): number {
  const position = input.findIndex(({ id }) => id === column.id);
  if (position < 0) throw new RangeError(`The plan has lost the column ${column.name}.`);
  return position;
}

export function compile(
  expression: Expression,
  input: readonly Attribute[],
  environment: Environment,
): Evaluator {
  switch (expression.kind) {
    case 'attribute': {
      const position = positionOf(expression, input);
      return (batch) => batch.columns[position];
    }
    case 'literal':
      return repeated(expression);
    case 'cast': {
      const { operand, type, orNull } = expression;
      const evaluate = compile(operand, input, environment);
      const name = formatExpression(operand, false);
      const convert = castKernel(operand.type, type, orNull, name, environment);
      return (batch, allocator, active) =>
        convert(masked(evaluate(batch, allocator, active), active, allocator), allocator);
    }
    case 'call':
      return compileCall(expression, input, environment);
  }
}

function compileCall(call: Call, input: readonly Attribute[], environment: Environment): Evaluator {
  const args = call.args.map((arg) => compile(arg, input, environment));
  if (call.name === 'and' || call.name === 'or') {
    return connective(args, call.name === 'or' ? 1 : 0, canFail(call.args[1]));
  }
  if (call.name === 'when') return when(args);
  if (call.name === 'coalesce') return coalesce(args);
  if (call.name === 'nanvl') return nanvl(args);
  if (call.name === 'conform') return conformed(call, args);
  if (call.fn && call.name !== 'partition_of') return udf(call, args, environment);
  // The candidates of `in` are evaluated once, and not for every row.
  const kernel =
    call.name === 'in'
      ? membership(args.pop()!(ONE_ROW, HEAP, null))
      : KERNELS.get(call.name)!(call, environment);
  return (batch, allocator, active) => {
    const columns = args.map((arg) => masked(arg(batch, allocator, active), active, allocator));
    return kernel(columns, batch.length, allocator, active);
  };
}

function connective([left, right]: Evaluator[], decisive: Decisive, guard: boolean): Evaluator {
  return (batch, allocator, active) => {
    const first = left(batch, allocator, active);
    const open = guard ? unsettled(first, decisive, allocator) : active;
    if (guard && active) for (let i = 0; i < active.length; i++) open![i] &= active[i];
    return connect(first, right(batch, allocator, open), decisive, allocator);
  };
}

function repeated({ value, type }: Literal): Evaluator {
  const single = buildColumn(field('', type), [value]);
  let column = single;
  return ({ length }) => {
    if (column.length < length) column = take(single, new Int32Array(length), HEAP);
    return slice(column, 0, length);
  };
}

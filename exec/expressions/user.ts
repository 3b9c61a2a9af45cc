/** The expressions that answer to what the user declared: a function's type, or a schema. */
import type { Call } from '../../planner/expressions/expression.js';
import { formatExpression } from '../../planner/expressions/format.js';
import { field } from '../../planner/types/data-type.js';
import { conform } from '../formats/conform.js';
import { blame, requireSynchronous } from '../functions/blame.js';
import { builderFor } from '../values/builder.js';
import { valueReader } from '../values/reader.js';
import { placed } from '../values/row-builder.js';
import type { Evaluator } from './compile.js';
import type { Environment } from './kernel.js';

/** The function sees nulls too, but no row that a condition around it has ruled out. */
export function udf(call: Call, args: readonly Evaluator[], { functions }: Environment): Evaluator {
  const fn = functions.get(call.fn!)!;
  const names = call.args.map((arg) => formatExpression(arg, false));
  const builder = builderFor(field(formatExpression(call, false), call.type));
  return (batch, allocator, active) => {
    const readers = args.map((arg, i) => valueReader(arg(batch, allocator, active), names[i]));
    try {
      for (let row = 0; row < batch.length; row++) {
        if (active?.[row] === 0) builder.appendNull();
        else builder.append(requireSynchronous(fn(...readers.map((read) => read(row)))));
      }
    } catch (error) {
      throw blame(error, 'udf');
    }
    return builder.finish();
  };
}

export function conformed(
  { type, nullable, args }: Call,
  [source]: readonly Evaluator[],
): Evaluator {
  const declared = field(formatExpression(args[0], false), type, nullable);
  return (batch, allocator, active) => {
    const column = source(batch, allocator, active);
    try {
      return conform(column, declared, allocator, active);
    } catch (error) {
      throw placed(error, 'A row');
    }
  };
}

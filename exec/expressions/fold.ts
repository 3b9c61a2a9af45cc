import { type Expression, literal, type Literal } from '../../planner/expressions/expression.js';
import { field } from '../../planner/types/data-type.js';
import { HEAP } from '../columns/allocator.js';
import { rangeBytes } from '../columns/slice.js';
import { buildColumn } from '../values/builder.js';
import { valuesOf } from '../values/reader.js';
import type { TimeZone } from '../values/time/zone.js';
import { compile } from './compile.js';
import { areEqual } from './predicates.js';

/** A larger constant would only weigh down the plan. */
const MAX_BYTES = 64 * 1024;

/** The optimizer's `Evaluate`, with the kernels that would otherwise run for each row. */
export function evaluateConstant(constant: Expression, zone: TimeZone): Literal | undefined {
  try {
    const column = compile(constant, [], { zone, functions: new Map() })(
      { length: 1, columns: [] },
      HEAP,
      null,
    );
    if (rangeBytes({ batch: { length: 1, columns: [column] }, start: 0, end: 1 }) > MAX_BYTES)
      return undefined;
    const [value] = valuesOf(column, '');
    // A literal holds a JS value, which has no room for microseconds.
    const isExact = areEqual(column, buildColumn(field('', constant.type), [value]));
    return isExact ? literal(value, constant.type) : undefined;
  } catch {
    return undefined;
  }
}

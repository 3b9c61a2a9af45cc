/** Decides from summaries of some rows whether a condition can be true of any. In doubt, it can. */
import {
  type ColumnTest,
  columnTestOf,
  type Comparison,
  type Relationship,
} from '../../planner/expressions/column-test.js';
import { ASCENDING } from '../../planner/expressions/syntax.js';
import type { Scan } from '../../planner/logical/plan.js';
import { fixedOffset } from '../../planner/time/zone-names.js';
import { type DataType, field, FLOAT64, isFloat } from '../../planner/types/data-type.js';
import { HEAP } from '../columns/allocator.js';
import { type Column, makeColumn } from '../columns/column.js';
import type { RowsTest } from '../formats/format.js';
import { compareKeys, gallop, type Key } from '../keys/key.js';
import { normalize } from '../keys/normalize.js';
import { sortedOrder } from '../sort/radix.js';
import { buildColumn } from '../values/builder.js';
import { castKernel } from './casts/cast.js';
import { positionOf } from './compile.js';
import type { Environment } from './kernel.js';

/** The rows of a pair of bounds. */
const [LOW, HIGH] = [0, 1];
const NAN_BOUNDS = keyOf(makeColumn(FLOAT64, 2, { values: Float64Array.of(NaN, NaN) }));
/** Midnights this many days apart are in order whatever a zone does, as offsets are under a day. */
const ZONE_MARGIN_DAYS = 2;

/** Whether a value within the bounds can pass. The bounds need not be values that occur. */
type BoundsTest = (bounds: Key) => boolean;

/** Undefined if the scan has nothing to skip by. */
export function rowsTestOf(scan: Scan, environment: Environment): RowsTest | undefined {
  const tests = scan.skip?.flatMap((conjunct) => columnTestOf(conjunct) ?? []);
  return tests && compileTest({ kind: 'and', tests }, scan, environment);
}

function compileTest(test: ColumnTest, scan: Scan, environment: Environment): RowsTest {
  if ('tests' in test) {
    const tests = test.tests.map((inner) => compileTest(inner, scan, environment));
    const quantifier = test.kind === 'and' ? 'every' : 'some';
    return (summaryOf) => tests[quantifier]((inner) => inner(summaryOf));
  }
  const position = scan.positions[positionOf(test.column, scan.output)];
  if (test.kind !== 'compare') {
    const possibility = test.kind === 'isNull' ? 'mayHaveNulls' : 'mayHaveValues';
    return (summaryOf) => summaryOf(position)[possibility];
  }
  const admits = boundsTest(test);
  const cast = boundsCast(test, environment);
  const admitsNaN = isFloat(test.column.type) && admits(NAN_BOUNDS);
  return (summaryOf) => {
    const { mayHaveValues, mayHaveNaN, bounds } = summaryOf(position);
    if (!mayHaveValues) return false;
    if (mayHaveNaN && admitsNaN) return true;
    const converted = bounds && cast(bounds);
    return converted === undefined || admits(keyOf(converted));
  };
}

function keyOf(column: Column): Key {
  return normalize(column, ASCENDING, HEAP);
}

const ORDERINGS: Record<Exclude<Relationship, 'in'>, (low: number, high: number) => boolean> = {
  '=': (low, high) => low <= 0 && high >= 0,
  '!=': (low, high) => low !== 0 || high !== 0,
  '<': (low) => low < 0,
  '<=': (low) => low <= 0,
  '>': (_, high) => high > 0,
  '>=': (_, high) => high >= 0,
};

function boundsTest({ relationship, constant }: Comparison): BoundsTest {
  const column = buildColumn(field('', constant.type), [constant.value]);
  if (relationship === 'in') return includesAny(column.children[0]);
  const key = keyOf(column);
  const holds = ORDERINGS[relationship];
  return (bounds) => holds(compareKeys(bounds, LOW, key, 0), compareKeys(bounds, HIGH, key, 0));
}

/** A null among the candidates sorts below any bound, so it matches nothing. */
function includesAny(candidates: Column): BoundsTest {
  const key = keyOf(candidates);
  const order = sortedOrder(key, candidates.length, HEAP);
  return (bounds) => {
    const at = gallop(0, order.length, (i) => compareKeys(key, order[i], bounds, LOW) >= 0);
    return at < order.length && compareKeys(key, order[at], bounds, HIGH) <= 0;
  };
}

/** Its result is undefined if a bound does not convert. */
function boundsCast(
  { column, casts }: Comparison,
  environment: Environment,
): (bounds: Column) => Column | undefined {
  const types: DataType[] = [column.type, ...casts];
  const steps = casts.map((to, i) => castKernel(types[i], to, true, column.name, environment));
  const needsMargin =
    column.type.kind === 'date' &&
    casts.length > 0 &&
    fixedOffset(environment.zone.name) === undefined;
  return (bounds) => {
    const start = needsMargin ? widenedDates(bounds) : bounds;
    const result = start && steps.reduce((current, step) => step(current, HEAP), start);
    return result?.validity?.includes(0) ? undefined : result;
  };
}

function widenedDates({ type, values: days }: Column): Column | undefined {
  const wider = [days[LOW] - ZONE_MARGIN_DAYS, days[HIGH] + ZONE_MARGIN_DAYS];
  const overflows = wider.some((day) => day !== (day | 0));
  return overflows ? undefined : makeColumn(type, 2, { values: Int32Array.from(wider) });
}

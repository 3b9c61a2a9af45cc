/** Operators and functions whose meaning depends on the types of their arguments. */
import { AnalysisError } from '../../errors.js';
import { castTo, type Expression, literal } from '../../expressions/expression.js';
import type { IntervalUnit, Syntax } from '../../expressions/syntax.js';
import { call } from '../../signatures/registry.js';
import { MICROS_PER_DAY } from '../../time/units.js';
import { INT64, isInteger, isTemporal, STRING, TIMESTAMP } from '../../types/data-type.js';
import type { SyntaxOf } from './scope.js';

type Resolve = (syntax: Syntax) => Expression;

const COMPARISONS = ['=', '!=', '<', '<=', '>', '>=', '<=>'];

export function overloadedCall(name: string, args: readonly Expression[]): Expression {
  const [first, second] = args.map(({ type }) => type);
  if (name === '||') {
    return call(args.some(({ type }) => type.kind === 'list') ? 'array_concat' : 'concat', args);
  }
  if (name === 'getItem' && first?.kind === 'struct') return call('getField', args);
  if (name === '+' || name === '-') {
    const shift = name === '+' ? 'date_add' : 'date_sub';
    if (first.kind === 'date' && isInteger(second)) return call(shift, args);
    if (name === '+' && second.kind === 'date' && isInteger(first)) {
      return call(shift, args.toReversed());
    }
    if (name === '-' && isTemporal(first) && isTemporal(second)) {
      const message =
        'The difference of two times is an interval, which cannot be a value here. ' +
        'Use datediff or timestampdiff.';
      throw new AnalysisError('TYPE_MISMATCH', message);
    }
  }
  return call(name, args);
}

/** No column holds an interval, so one must move a time or be compared with a difference. */
export function intervalCall({ name, args }: SyntaxOf<'call'>, resolve: Resolve): Expression {
  if (COMPARISONS.includes(name)) {
    return call(
      name,
      args.map((arg) => lengthOf(arg, resolve)),
    );
  }
  const [time, interval] = name === '+' && args[0].kind === 'interval' ? args.toReversed() : args;
  if ((name !== '+' && name !== '-') || interval.kind !== 'interval') throw looseInterval();
  const counts = countsOf(interval, resolve);
  const signed = name === '+' ? counts : counts.map((count) => call('negative', [count]));
  return shifted(resolve(time), interval.units, signed);
}

export function looseInterval(): AnalysisError {
  const message =
    'An INTERVAL is not supported as a value. It can be added to or taken from a date or a ' +
    'timestamp, be compared with the difference of two, or bound a RANGE frame.';
  return new AnalysisError('UNSUPPORTED_SQL', message);
}

function countsOf({ args }: SyntaxOf<'interval'>, resolve: Resolve): Expression[] {
  return args.map(resolve).map((count) => {
    if (isInteger(count.type) || count.type.kind === 'null') return count;
    throw new AnalysisError('TYPE_MISMATCH', 'An INTERVAL can be multiplied only by an integer.');
  });
}

/** A date stays a date unless it moves by hours or less. */
function shifted(
  time: Expression,
  units: readonly IntervalUnit[],
  counts: readonly Expression[],
): Expression {
  const staysDate = time.type.kind === 'date' && !units.includes('microsecond');
  return units.reduce((moved, unit, i) => {
    if (!staysDate) return call('timestampadd', [literal(unit, STRING), counts[i], moved]);
    return call(unit === 'month' ? 'add_months' : 'date_add', [moved, counts[i]]);
  }, time);
}

/** In microseconds. */
function lengthOf(syntax: Syntax, resolve: Resolve): Expression {
  if (syntax.kind === 'call' && syntax.name === '-') {
    const [end, start] = syntax.args
      .map(resolve)
      .map((time) => (time.type.kind === 'date' ? castTo(time, TIMESTAMP) : time));
    return call('timestampdiff', [literal('microsecond', STRING), start, end]);
  }
  if (syntax.kind !== 'interval') throw looseInterval();
  if (syntax.units.includes('month')) {
    const message = 'An INTERVAL of months or years has no fixed length to compare with.';
    throw new AnalysisError('TYPE_MISMATCH', message);
  }
  const day = literal(MICROS_PER_DAY, INT64);
  return countsOf(syntax, resolve)
    .map((count, i) => (syntax.units[i] === 'day' ? call('*', [count, day]) : count))
    .reduce((a, b) => call('+', [a, b]));
}

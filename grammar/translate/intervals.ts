/** Interval literals, as counts of months, days and microseconds. */
import type { IToken } from 'chevrotain';
import type { IntervalUnit, Syntax } from '../../planner/expressions/syntax.js';
import { INT64 } from '../../planner/types/data-type.js';
import type { Source } from '../source.js';
import { call, constant, valueOf } from './syntax.js';

export type Interval = Extract<Syntax, { kind: 'interval' }>;
/** An amount is a number, or text that holds one or, with `to`, several. */
export type Amount = Readonly<{ amount: unknown; unit: string; to?: string }>;

const UNITS: ReadonlyMap<string, readonly [IntervalUnit, number]> = new Map([
  ['year', ['month', 12]],
  ['month', ['month', 1]],
  ['week', ['day', 7]],
  ['day', ['day', 1]],
  ['hour', ['microsecond', 3_600_000_000]],
  ['minute', ['microsecond', 60_000_000]],
  ['second', ['microsecond', 1_000_000]],
  ['millisecond', ['microsecond', 1000]],
  ['microsecond', ['microsecond', 1]],
]);
/** The fields that one text can hold, as in `'1 12:30' DAY TO MINUTE`, and what comes before each. */
const SPANS = [
  { units: ['year', 'month'], separators: ['', '-'] },
  { units: ['day', 'hour', 'minute', 'second'], separators: ['', ' +', ':', ':'] },
];

const singular = (word: string): string => word.toLowerCase().replace(/s$/, '');

export function isIntervalUnit(word: string): boolean {
  return UNITS.has(singular(word));
}

/** `'1 day 2 hours'` */
export function amountsIn(text: string): Amount[] {
  const words = text
    .trim()
    .replace(/^interval\s+/i, '')
    .split(/\s+/);
  return words.flatMap((amount, i) => (i % 2 === 0 ? [{ amount, unit: words[i + 1] ?? '' }] : []));
}

export function intervalOf(amounts: readonly Amount[], token: IToken, source: Source): Interval {
  const refuse = (problem: string): never => {
    throw source.malformed(token.startOffset, problem);
  };
  const totals = new Map<IntervalUnit, number>();
  for (const { amount, unit } of amounts.flatMap(
    (each) => fieldsOf(each) ?? refuse(spanProblem(each)),
  )) {
    const [base, factor] =
      UNITS.get(singular(unit)) ??
      refuse(`Expected one of the units ${[...UNITS.keys()].join(', ')} in this INTERVAL.`);
    const pattern = singular(unit) === 'second' ? /^[+-]?(\d+(\.\d*)?|\.\d+)$/ : /^[+-]?\d+$/;
    const text = String(amount).trim();
    if (!pattern.test(text))
      refuse(`Expected a whole number of ${singular(unit)}s in this INTERVAL.`);
    totals.set(base, (totals.get(base) ?? 0) + Math.round(Number(text) * factor));
  }
  if (![...totals.values()].every(Number.isSafeInteger)) refuse('This INTERVAL is too long.');
  const units = (['month', 'day', 'microsecond'] as const).filter((unit) => totals.has(unit));
  return { kind: 'interval', units, args: units.map((unit) => constant(totals.get(unit), INT64)) };
}

function spanProblem({ unit, to }: Amount): string {
  return `Expected an INTERVAL such as '1-6' YEAR TO MONTH or '1 12:30:05' DAY TO SECOND, with the fields from ${unit} to ${to}.`;
}

function fieldsOf(given: Amount): Amount[] | undefined {
  if (given.to === undefined) return [given];
  const [from, to] = [singular(given.unit), singular(given.to)];
  const span = SPANS.find(
    ({ units }) => units.includes(from) && units.indexOf(to) > units.indexOf(from),
  );
  if (!span) return undefined;
  const [first, last] = [from, to].map((unit) => span.units.indexOf(unit));
  const rest = span.separators
    .slice(first + 1, last + 1)
    .map((separator) => `${separator}([\\d.]+)`);
  const match = new RegExp(`^([+-]?)(\\d+)${rest.join('')}$`).exec(String(given.amount).trim());
  return match
    ?.slice(2)
    .map((digits, i) => ({ amount: match[1] + digits, unit: span.units[first + i] }));
}

export function scaled(interval: Interval, factor: Syntax): Interval {
  const times = (count: Syntax): Syntax =>
    valueOf(factor) === -1 && count.kind === 'literal'
      ? constant(0 - (count.value as number), INT64)
      : call('*', count, factor);
  return { ...interval, args: interval.args.map(times) };
}

/** An operator whose result is an interval is worked out here, since the planner has no such type. */
export function combined(operator: string, left: Syntax, right: Syntax): Syntax | undefined {
  if (operator === '*' && left.kind === 'interval') return scaled(left, right);
  if (operator === '*' && right.kind === 'interval') return scaled(right, left);
  if (left.kind !== 'interval' || right.kind !== 'interval') return undefined;
  if (operator !== '+' && operator !== '-') return undefined;
  const added = operator === '+' ? right : scaled(right, constant(-1));
  return {
    kind: 'interval',
    units: [...left.units, ...added.units],
    args: [...left.args, ...added.args],
  };
}

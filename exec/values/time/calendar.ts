/** The proleptic Gregorian calendar in integer arithmetic. A date is its days since 1970. */
import type { DateField, DateUnit } from '../../../planner/time/units.js';

export const SECONDS_PER_DAY = 86_400;

/** Years are counted from March here, so that a leap day ends its year. This is March of year 0. */
const ORIGIN = -719_468;
const MARCH = 2;
const MEAN_YEAR = 365.2425;

export function floorMod(value: number, divisor: number): number {
  return value - Math.floor(value / divisor) * divisor;
}

export function dayOfClock(clock: number): number {
  return Math.floor(clock / SECONDS_PER_DAY);
}

function marchFirst(year: number): number {
  return (
    ORIGIN + year * 365 + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400)
  );
}

/** The first day of a month, where months are counted from January of year 0. */
export function monthStart(months: number): number {
  const year = Math.floor((months - MARCH) / 12);
  // From March on, every five months take 153 days.
  return marchFirst(year) + Math.floor((153 * (months - MARCH - year * 12) + 2) / 5);
}

/** The month that holds a date, counted from January of year 0. */
export function monthsOf(days: number): number {
  // Leap days run less than two days off their mean, so the guess is right or one too high.
  let year = Math.floor((days - ORIGIN + 2) / MEAN_YEAR);
  if (marchFirst(year) > days) year--;
  return year * 12 + MARCH + Math.floor((5 * (days - marchFirst(year)) + 2) / 153);
}

export function yearOf(days: number): number {
  return Math.floor(monthsOf(days) / 12);
}

export function monthOfYear(days: number): number {
  return floorMod(monthsOf(days), 12) + 1;
}

export function dayOfMonth(days: number): number {
  return days - monthStart(monthsOf(days)) + 1;
}

function dayOfYear(days: number): number {
  return days - monthStart(yearOf(days) * 12) + 1;
}

/** Monday is 0. */
export function weekdayOf(days: number): number {
  return floorMod(days + 3, 7);
}

/** An ISO week belongs to the year of its Thursday. */
function thursdayOf(days: number): number {
  return days - weekdayOf(days) + 3;
}

export function lastDayOf(days: number): number {
  return monthStart(monthsOf(days) + 1) - 1;
}

/** A day that the new month lacks becomes its last. */
export function addMonths(days: number, count: number): number {
  const months = monthsOf(days) + count;
  return Math.min(monthStart(months) + dayOfMonth(days), monthStart(months + 1)) - 1;
}

/** Null when there is no such date. */
export function dateFrom(year: number, month: number, day: number): number | null {
  if (month < 1 || month > 12 || day < 1) return null;
  const months = year * 12 + month - 1;
  const days = monthStart(months) + day - 1;
  return days < monthStart(months + 1) ? days : null;
}

export const DATE_FIELDS: Record<DateField, (days: number) => number> = {
  year: yearOf,
  yearofweek: (days) => yearOf(thursdayOf(days)),
  quarter: (days) => floorMod(Math.floor(monthsOf(days) / 3), 4) + 1,
  month: monthOfYear,
  week: (days) => Math.ceil(dayOfYear(thursdayOf(days)) / 7),
  day: dayOfMonth,
  dayofweek: (days) => weekdayOf(days + 1) + 1,
  dayofweek_iso: (days) => weekdayOf(days) + 1,
  doy: dayOfYear,
};

export const CLOCK_FIELDS = {
  hour: (clock: number): number => floorMod(Math.floor(clock / 3600), 24),
  minute: (clock: number): number => floorMod(Math.floor(clock / 60), 60),
  second: (clock: number): number => floorMod(clock, 60),
};

export function truncateDate(days: number, unit: DateUnit): number {
  if (unit === 'week') return days - weekdayOf(days);
  const months = monthsOf(days);
  if (unit === 'month') return monthStart(months);
  return monthStart(months - floorMod(months, unit === 'year' ? 12 : 3));
}

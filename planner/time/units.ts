/** The names of units and fields of time. The analyzer checks them, and kernels look them up. */

export const MICROS_PER_DAY = 86_400_000_000;

/** Maps each spelling, in any case, to the first of its line. */
export class Spellings<Name extends string> {
  private readonly names = new Map<string, Name>();
  /** For messages. */
  readonly choices: string;

  constructor(lines: readonly (readonly [Name, ...string[]])[]) {
    for (const line of lines) for (const spelling of line) this.names.set(spelling, line[0]);
    this.choices = lines.map(([name]) => name).join(', ');
  }

  find(spelling: string): Name | undefined {
    return this.names.get(spelling.toLowerCase());
  }
}

export type DateUnit = 'year' | 'quarter' | 'month' | 'week';
export type Unit = DateUnit | 'day' | 'hour' | 'minute' | 'second' | 'millisecond' | 'microsecond';

const LONG_UNITS = [['year', 'yyyy', 'yy'], ['quarter'], ['month', 'mon', 'mm'], ['week']] as const;
const SHORT_UNITS = [['hour'], ['minute'], ['second'], ['millisecond'], ['microsecond']] as const;

export const DATE_UNITS = new Spellings<DateUnit>(LONG_UNITS);
export const TRUNCATION_UNITS = new Spellings<Unit>([...LONG_UNITS, ['day', 'dd'], ...SHORT_UNITS]);
export const STEP_UNITS = new Spellings<Unit>([
  ...LONG_UNITS.map(([name]) => [name] as const),
  ['day', 'dayofyear'],
  ...SHORT_UNITS,
]);

export type DateField = DateUnit | 'yearofweek' | 'day' | 'dayofweek' | 'dayofweek_iso' | 'doy';
export type TimeField = DateField | 'hour' | 'minute' | 'second';

export const FIELDS = new Spellings<TimeField>([
  ['year', 'y', 'years', 'yr', 'yrs'],
  ['yearofweek'],
  ['quarter', 'qtr'],
  ['month', 'mon', 'mons', 'months'],
  ['week', 'w', 'weeks'],
  ['day', 'd', 'days'],
  ['dayofweek', 'dow'],
  ['dayofweek_iso', 'dow_iso'],
  ['doy'],
  ['hour', 'h', 'hours', 'hr', 'hrs'],
  ['minute', 'm', 'min', 'mins', 'minutes'],
  ['second', 's', 'sec', 'seconds', 'secs'],
]);

export function isDateField(name: TimeField): name is DateField {
  return name !== 'hour' && name !== 'minute' && name !== 'second';
}

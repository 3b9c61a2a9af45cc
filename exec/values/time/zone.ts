import { fixedOffset } from '../../../planner/time/zone-names.js';

const DAY = 86_400;
/** The last second that `Date`, and so `Intl`, can take. */
const MAX_SECONDS = 8.64e12;
const MAX_CACHED_DAYS = 100_000;

/** Converts between instants and wall clocks, both in seconds since 1970. */
export class TimeZone {
  private static readonly known = new Map<string, TimeZone>();
  private readonly format: Intl.DateTimeFormat | undefined;
  private readonly fixed: number | undefined;
  private readonly offsetsByDay = new Map<number, number>();

  /** Throws a RangeError for a name that is no offset, and that `Intl` does not know. */
  static named(name: string): TimeZone {
    const zone = TimeZone.known.get(name) ?? new TimeZone(name);
    TimeZone.known.set(name, zone);
    return zone;
  }

  private constructor(readonly name: string) {
    // Making a formatter takes tens of milliseconds, which a fixed offset can do without.
    this.fixed = fixedOffset(name);
    if (this.fixed !== undefined) return;
    this.format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
  }

  /** How many seconds the wall clock is ahead of UTC. */
  offsetAt(instant: number): number {
    if (this.fixed !== undefined) return this.fixed;
    const day = Math.floor(instant / DAY);
    const offset = this.offsetOnDay(day);
    return offset === this.offsetOnDay(day + 1) ? offset : this.lookUp(instant);
  }

  /** As in Spark, a repeated time is the earlier one, and a skipped time moves forward. */
  instantOf(clock: number): number {
    const before = this.offsetAt(clock - DAY);
    if (this.offsetAt(clock - before) === before) return clock - before;
    const after = this.offsetAt(clock + DAY);
    return clock - (this.offsetAt(clock - after) === after ? after : before);
  }

  /** The wall clock at an instant. */
  clockAt(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** As `instantOf`, but a repeated time keeps the offset that `origin` has, if it can. */
  instantFrom(origin: number, clock: number): number {
    const offset = this.offsetAt(origin);
    return this.offsetAt(clock - offset) === offset ? clock - offset : this.instantOf(clock);
  }

  private offsetOnDay(day: number): number {
    let offset = this.offsetsByDay.get(day);
    if (offset === undefined) {
      if (this.offsetsByDay.size === MAX_CACHED_DAYS) this.offsetsByDay.clear();
      offset = this.lookUp(day * DAY);
      this.offsetsByDay.set(day, offset);
    }
    return offset;
  }

  private lookUp(instant: number): number {
    const clamped = Math.max(-MAX_SECONDS, Math.min(instant, MAX_SECONDS));
    const match = /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(this.format!.format(clamped * 1000));
    if (!match) return 0;
    const [, sign, hours, minutes, seconds = '0'] = match;
    const offset = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    return sign === '-' ? -offset : offset;
  }
}

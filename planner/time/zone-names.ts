const OFFSET = /^(?:UTC|GMT|UT)?([+-])(\d\d?)(?::?(\d\d)(?::?(\d\d))?)?$/;
const MAX_OFFSET = 18 * 3600;

/** Follows "needs" or "Expected" in a message. */
export const ZONE_NEEDED = "a time zone like 'Europe/Paris' or '+01:00'";

/** The seconds ahead of UTC of a zone named by its offset, such as `+05:30` or `GMT-8`. */
export function fixedOffset(name: string): number | undefined {
  if (name === 'UTC' || name === 'Z') return 0;
  const match = OFFSET.exec(name);
  if (!match) return undefined;
  const [hours, minutes, seconds] = match.slice(2).map((digits) => Number(digits ?? 0));
  const offset = hours * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || offset > MAX_OFFSET) return undefined;
  return match[1] === '-' ? 0 - offset : offset;
}

export function isZoneName(name: string): boolean {
  if (fixedOffset(name) !== undefined) return true;
  try {
    new Intl.DateTimeFormat('en-US', { timeZone: name });
    return true;
  } catch {
    return false;
  }
}

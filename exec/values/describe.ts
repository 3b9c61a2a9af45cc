import { inspect } from 'node:util';

const MAX_LENGTH = 120;

/** A value as messages show it: on one short line, with control codes escaped. */
export function describeValue(value: unknown): string {
  const text = inspect(value, {
    depth: 2,
    compact: true,
    breakLength: Infinity,
    maxArrayLength: 8,
    maxStringLength: 60,
  }).replace(/\p{Cc}+ */gu, ' ');
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}...` : text;
}

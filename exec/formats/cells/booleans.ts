import { type Evidence, NO, NOTHING, YES } from './evidence.js';
import type { Kernel } from './numbers.js';

const TRUE = new TextEncoder().encode('true');
const FALSE = new TextEncoder().encode('false');
const LOWER_CASE = 0x20;

/** Y and N are left out, as they are as often codes. With the words of spreadsheets in German, French, Spanish, Italian, Portuguese and Dutch. */
const TRUE_WORDS = new Set('yes t wahr vrai verdadero vero verdadeiro waar'.split(' '));
const FALSE_WORDS = new Set('no f falsch faux falso onwaar'.split(' '));

/** `true` and `false`, in any case. */
export const plainBoolean: Kernel = (bytes, start, end, values, row) => {
  const word = end - start === TRUE.length ? TRUE : FALSE;
  if (end - start !== word.length) return false;
  for (let i = 0; i < word.length; i++) {
    if ((bytes[start + i] | LOWER_CASE) !== word[i]) return false;
  }
  values[row] = word === TRUE ? 1 : 0;
  return true;
};

export function booleanWord(text: string): Evidence {
  const word = text.toLowerCase();
  return TRUE_WORDS.has(word) ? YES : FALSE_WORDS.has(word) ? NO : NOTHING;
}

/** The bytes that mean something in JSON, beyond those of CSV. */
import { CR, LF, SPACE, TAB } from '../csv/syntax.js';

export const OPEN_ARRAY = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_ARRAY = 0x5d;
export const LETTER_N = 0x6e;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;

export function isSpace(byte: number): boolean {
  return byte === SPACE || byte === LF || byte === CR || byte === TAB;
}

/** The text of a string whose escapes are known to be well-formed. */
export function unescaped(raw: string): string {
  if (!raw.includes('\\')) return raw;
  // The scanner lets control codes through, and JSON.parse does not.
  const strict = raw.replace(/[^ -\uffff]/g, (code) => JSON.stringify(code).slice(1, -1));
  return JSON.parse(`"${strict}"`) as string;
}

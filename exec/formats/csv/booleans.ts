import type { Kernel } from './numbers.js';

const TRUE = new TextEncoder().encode('true');
const FALSE = new TextEncoder().encode('false');
const LOWER_CASE = 0x20;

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

/** The bytes that mean something in CSV, and what the reader and the writer agree on. */
import { AnalysisError } from '../../../planner/errors.js';
import { describeValue } from '../../values/describe.js';

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const ZERO = 0x30;
export const COLON = 0x3a;
export const SEMICOLON = 0x3b;
const PIPE = 0x7c;

/** The delimiters that the reader finds by itself. */
export const USUAL_DELIMITERS: readonly number[] = [COMMA, SEMICOLON, TAB, PIPE];

export function delimiterByte(delimiter: string): number {
  const byte = delimiter.charCodeAt(0);
  if (delimiter.length === 1 && byte < 0x80 && byte !== QUOTE && !isLineEnd(byte)) return byte;
  const message =
    'A CSV delimiter is one ASCII character other than a quote or a line end, ' +
    `but got ${describeValue(delimiter)}.`;
  throw new AnalysisError('INVALID_ARGUMENT', message);
}

/** The byte that may stand outside a cell's quotes: a space, unless spaces part the cells. */
export function paddingFor(delimiter: number): number {
  return delimiter === SPACE ? -1 : SPACE;
}

export function isLineEnd(byte: number): boolean {
  return byte === LF || byte === CR;
}

export function isBlank(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}

export function trimmedStart(bytes: Uint8Array, start: number, end: number): number {
  while (start < end && isBlank(bytes[start])) start++;
  return start;
}

export function trimmedEnd(bytes: Uint8Array, start: number, end: number): number {
  while (end > start && isBlank(bytes[end - 1])) end--;
  return end;
}

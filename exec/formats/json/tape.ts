/**
 * Checks JSON and notes where each value lies, so that later steps can hop from value to value.
 * It follows RFC 8259 with three allowances: a comma after the last item, NaN and the infinities,
 * and control codes other than line ends in a string.
 */
import { HEAP } from '../../columns/allocator.js';
import { withRoom } from '../../columns/grow.js';
import { isQuoted } from '../cells/cells.js';
import { digitsEnd } from '../csv/search.js';
import {
  COLON,
  COMMA,
  CR,
  DOT,
  isLineEnd,
  MINUS,
  PLUS,
  QUOTE,
  SPACE,
  ZERO,
} from '../csv/syntax.js';
import type { TextWindow } from '../text/window.js';
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  isSpace,
  LETTER_N,
  OPEN_ARRAY,
  OPEN_OBJECT,
} from './syntax.js';

export const FAULT = -1;
export const MAX_DEPTH = 100;

/** A token is its start, its end, and the token after all that it holds. */
const TOKEN = 3;
const LETTER_E = 0x65;
const LETTER_U = 0x75;
const LOWER_CASE = 0x20;
const ESCAPED = new Set(Buffer.from('"\\/bfnrt'));
const HEX_DIGITS = new Set(Buffer.from('0123456789abcdefABCDEF'));
/** By their first byte. */
const WORDS = new Map(
  ['true', 'false', 'null', 'NaN', 'Infinity'].map((word) => [
    word.charCodeAt(0),
    Buffer.from(word),
  ]),
);

export type TokenKind = 'object' | 'array' | 'string' | 'null' | 'literal';

/** A token is named by its index. An object holds each of its keys, followed by that key's value. */
export class Tape {
  length: number = 0;
  /** Where the last fault was met, and what should have stood there. */
  faultAt: number = 0;
  expected: string = '';
  private tokens: Int32Array = new Int32Array(256 * TOKEN);

  constructor(readonly text: TextWindow) {}

  /** A string's bounds leave out its quotes. */
  start(token: number): number {
    return this.tokens[token];
  }

  end(token: number): number {
    return this.tokens[token + 1];
  }

  /** The next item of the same container. For a container's last item, what follows that. */
  after(token: number): number {
    return this.tokens[token + 2];
  }

  /** A container's first item, or `after(token)` if it is empty. */
  inside(token: number): number {
    return token + TOKEN;
  }

  kind(token: number): TokenKind {
    const { bytes } = this.text;
    const start = this.tokens[token];
    if (isQuoted(bytes, start)) return 'string';
    if (bytes[start] === OPEN_OBJECT) return 'object';
    if (bytes[start] === OPEN_ARRAY) return 'array';
    return bytes[start] === LETTER_N ? 'null' : 'literal';
  }

  /** Returns the position after the value at `at`, or `FAULT`. */
  value(at: number, depth: number): number {
    const first = this.text.bytes[at];
    if (first === QUOTE) return this.string(at);
    const token = this.open(at);
    let end: number;
    if (first === OPEN_OBJECT) end = this.items(at, CLOSE_OBJECT, depth + 1);
    else if (first === OPEN_ARRAY) end = this.items(at, CLOSE_ARRAY, depth + 1);
    else end = this.literal(at);
    this.close(token, end);
    return end;
  }

  skipSpace(from: number): number {
    const { bytes, length } = this.text;
    let at = from;
    while (bytes[at] <= SPACE && at < length && isSpace(bytes[at])) at++;
    return at;
  }

  fail(at: number, expected: string): number {
    this.faultAt = at;
    this.expected = expected;
    return FAULT;
  }

  private open(start: number): number {
    const token = this.length;
    this.length += TOKEN;
    if (this.length > this.tokens.length) this.tokens = withRoom(this.tokens, this.length, HEAP);
    this.tokens[token] = start;
    return token;
  }

  private close(token: number, end: number): void {
    this.tokens[token + 1] = end;
    this.tokens[token + 2] = this.length;
  }

  private items(start: number, closer: number, depth: number): number {
    if (depth > MAX_DEPTH) return this.fail(start, `at most ${MAX_DEPTH} levels of nesting`);
    const { bytes } = this.text;
    let at = this.skipSpace(start + 1);
    while (bytes[at] !== closer) {
      if (closer === CLOSE_OBJECT && (at = this.key(at)) === FAULT) return FAULT;
      if ((at = this.value(at, depth)) === FAULT) return FAULT;
      at = this.skipSpace(at);
      if (bytes[at] === COMMA) at = this.skipSpace(at + 1);
      else if (bytes[at] !== closer)
        return this.fail(at, `a comma or ${String.fromCharCode(closer)}`);
    }
    return at + 1;
  }

  /** Returns where the key's value starts. */
  private key(start: number): number {
    const { bytes } = this.text;
    if (bytes[start] !== QUOTE) return this.fail(start, 'a name in double quotes');
    const end = this.string(start);
    if (end === FAULT) return FAULT;
    const colon = this.skipSpace(end);
    return bytes[colon] === COLON ? this.skipSpace(colon + 1) : this.fail(colon, 'a colon');
  }

  /** The line feed after the window's text stops this, and every other loop here. */
  private string(quote: number): number {
    const { bytes } = this.text;
    let at = quote + 1;
    for (let byte = bytes[at]; byte !== QUOTE; byte = bytes[++at]) {
      if (byte === BACKSLASH && (at = this.escape(at + 1)) === FAULT) return FAULT;
      if (byte <= CR && isLineEnd(byte)) return this.fail(at, 'a closing quote');
    }
    this.close(this.open(quote + 1), at);
    return at + 1;
  }

  /** Returns the position of the escape's last byte. */
  private escape(at: number): number {
    const { bytes } = this.text;
    if (ESCAPED.has(bytes[at])) return at;
    if (bytes[at] !== LETTER_U) return this.fail(at, 'an escape such as \\n or \\\\');
    for (let i = 1; i <= 4; i++) {
      if (!HEX_DIGITS.has(bytes[at + i])) return this.fail(at + i, 'four hex digits');
    }
    return at + 4;
  }

  private literal(start: number): number {
    const { bytes } = this.text;
    const first = bytes[start] === MINUS ? start + 1 : start;
    if ((bytes[first] - ZERO) >>> 0 <= 9) return this.number(first);
    const word = WORDS.get(bytes[first]);
    const mayHaveSign = word?.length === 'Infinity'.length;
    if (word === undefined || (first > start && !mayHaveSign)) return this.fail(first, 'a value');
    for (let i = 1; i < word.length; i++) {
      if (bytes[first + i] !== word[i])
        return this.fail(first + i, `the rest of ${word.toString()}`);
    }
    return first + word.length;
  }

  private number(first: number): number {
    const { bytes } = this.text;
    let at = bytes[first] === ZERO ? first + 1 : this.digits(first);
    if (bytes[at] === DOT && (at = this.digits(at + 1)) === FAULT) return FAULT;
    if ((bytes[at] | LOWER_CASE) !== LETTER_E) return at;
    return this.digits(bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? at + 2 : at + 1);
  }

  private digits(start: number): number {
    const end = digitsEnd(this.text.words, start, this.text.length);
    return end > start ? end : this.fail(start, 'a digit');
  }
}

/** Functions of strings. Positions count from 1, and a character is a code point. */
import { SHA2_BITS } from '../../planner/signatures/strings.js';
import { invalid } from '../arguments.js';
import type { AnyColumn, ColumnLike, NullIn, ValueOf } from '../column/typing.js';
import { apply, type From, type Strict } from './apply.js';
import {
  type BytesOperand,
  given,
  type Given,
  type IntOperand,
  optional,
  type TextOperand,
} from './scalar-operands.js';

/** The number of characters in a string, or of bytes in a binary. */
export function length<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('length', [column]);
}

/** The number of bytes, in UTF-8 for a string. */
export function octetLength<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('octet_length', [column]);
}

/** The string in upper case. */
export function upper<C extends ColumnLike>(column: C): Strict<string, C> {
  return apply('upper', [column]);
}

/** The string in lower case. */
export function lower<C extends ColumnLike>(column: C): Strict<string, C> {
  return apply('lower', [column]);
}

/** Starts each word with a capital and lowers the rest. Only spaces separate words. */
export function initcap<C extends ColumnLike>(column: C): Strict<string, C> {
  return apply('initcap', [column]);
}

/** Removes spaces, or any of `characters`, from both ends. */
export function trim<C extends ColumnLike, T extends TextOperand = never>(
  column: C,
  characters?: T,
): Strict<string, C | Given<T>> {
  return apply('trim', [...optional(characters).map(given), column]);
}

/** Removes spaces, or any of `characters`, from the start. */
export function ltrim<C extends ColumnLike, T extends TextOperand = never>(
  column: C,
  characters?: T,
): Strict<string, C | Given<T>> {
  return apply('ltrim', [...optional(characters).map(given), column]);
}

/** Removes spaces, or any of `characters`, from the end. */
export function rtrim<C extends ColumnLike, T extends TextOperand = never>(
  column: C,
  characters?: T,
): Strict<string, C | Given<T>> {
  return apply('rtrim', [...optional(characters).map(given), column]);
}

/** Pads on the left, with spaces by default, or cuts to `length` characters. */
export function lpad<C extends ColumnLike, L extends IntOperand, P extends BytesOperand = never>(
  column: C,
  length: L,
  pad?: P,
): Strict<string, C | Given<L | P>> {
  return apply('lpad', [column], length, ...optional(pad));
}

/** Pads on the right, with spaces by default, or cuts to `length` characters. */
export function rpad<C extends ColumnLike, L extends IntOperand, P extends BytesOperand = never>(
  column: C,
  length: L,
  pad?: P,
): Strict<string, C | Given<L | P>> {
  return apply('rpad', [column], length, ...optional(pad));
}

/** Up to `length` characters from `position`, which counts from the end if it is negative. */
export function substring<C extends ColumnLike, P extends IntOperand, L extends IntOperand = never>(
  column: C,
  position: P,
  length?: L,
): Strict<string, C | Given<P | L>> {
  return apply('substring', [column], position, ...optional(length));
}

/** What precedes delimiter number `count`, or follows it if `count` is negative. */
export function substringIndex<C extends ColumnLike, D extends TextOperand, N extends IntOperand>(
  column: C,
  delimiter: D,
  count: N,
): Strict<string, C | Given<D | N>> {
  return apply('substring_index', [column], delimiter, count);
}

/** The first `length` characters. */
export function left<C extends ColumnLike, L extends IntOperand>(
  column: C,
  length: L,
): Strict<string, C | Given<L>> {
  return apply('left', [column], length);
}

/** The last `length` characters. */
export function right<C extends ColumnLike, L extends IntOperand>(
  column: C,
  length: L,
): Strict<string, C | Given<L>> {
  return apply('right', [column], length);
}

/** Joins strings, or binaries, end to end. Null if any is null. */
export function concat<Cs extends ColumnLike[]>(...columns: Cs): Strict<string, Cs[number]> {
  return apply('concat', columns);
}

/** Joins strings and arrays of strings with a separator, skipping nulls. */
export function concatWs<S extends TextOperand, Cs extends ColumnLike[]>(
  separator: S,
  ...columns: Cs
): From<NullIn<string, ValueOf<Given<S>>>, Given<S> | Cs[number]> {
  return apply('concat_ws', [given(separator), ...columns]);
}

/** Whether `part` occurs in the string. */
export function contains<C extends ColumnLike, P extends BytesOperand>(
  column: C,
  part: P,
): Strict<boolean, C | Given<P>> {
  return apply('contains', [column], part);
}

/** Whether the string starts with `prefix`. */
export function startsWith<C extends ColumnLike, P extends BytesOperand>(
  column: C,
  prefix: P,
): Strict<boolean, C | Given<P>> {
  return apply('startswith', [column], prefix);
}

/** Whether the string ends with `suffix`. */
export function endsWith<C extends ColumnLike, S extends BytesOperand>(
  column: C,
  suffix: S,
): Strict<boolean, C | Given<S>> {
  return apply('endswith', [column], suffix);
}

/** The position at which `part` first occurs, or 0. */
export function instr<C extends ColumnLike, P extends TextOperand>(
  column: C,
  part: P,
): Strict<number, C | Given<P>> {
  return apply('instr', [column], part);
}

/** Replaces every occurrence of the text `search`, by default with nothing. */
export function replace<C extends ColumnLike, S extends TextOperand, R extends TextOperand = never>(
  column: C,
  search: S,
  replacement?: R,
): Strict<string, C | Given<S | R>> {
  return apply('replace', [column], search, ...optional(replacement));
}

/** Replaces each character of `from` with the one at its place in `to`, or deletes it. */
export function translate<C extends ColumnLike, F extends TextOperand, T extends TextOperand>(
  column: C,
  from: F,
  to: T,
): Strict<string, C | Given<F | T>> {
  return apply('translate', [column], from, to);
}

/** The string, `times` times over. */
export function repeat<C extends ColumnLike, N extends IntOperand>(
  column: C,
  times: N,
): Strict<string, C | Given<N>> {
  return apply('repeat', [column], times);
}

/** The characters in reverse order. */
export function reverse<C extends ColumnLike>(column: C): Strict<string, C> {
  return apply('reverse', [column]);
}

/** One of the parts between delimiters, or the empty string. -1 is the last. */
export function splitPart<C extends ColumnLike, D extends TextOperand, P extends IntOperand>(
  column: C,
  delimiter: D,
  position: P,
): Strict<string, C | Given<D | P>> {
  return apply('split_part', [column], delimiter, position);
}

/** An integer, or the bytes of a string or binary, in upper-case hexadecimal. */
export function hex<C extends ColumnLike>(column: C): Strict<string, C> {
  return apply('hex', [column]);
}

/** The bytes in base64, in lines of 76 characters. */
export function base64<C extends ColumnLike>(column: C): Strict<string, C> {
  return apply('base64', [column]);
}

/** The bytes that a base64 string stands for. */
export function unbase64<C extends ColumnLike>(column: C): Strict<Uint8Array, C> {
  return apply('unbase64', [column]);
}

/** The MD5 digest, in hexadecimal. */
export function md5<C extends ColumnLike>(column: C): Strict<string, C> {
  return apply('md5', [column]);
}

/** The SHA-2 digest, in hexadecimal. Null where a column of `bits` holds no such size. */
export function sha2<C extends ColumnLike, B extends AnyColumn | 0 | 224 | 256 | 384 | 512>(
  column: C,
  bits: B,
): Strict<B extends number ? string : string | null, C | Given<B>> {
  if (typeof bits === 'number' && !SHA2_BITS.includes(bits)) {
    throw invalid('sha2', '224, 256, 384 or 512 bits', bits);
  }
  return apply('sha2', [column], bits);
}

/** Numbers, strings and types, from their spelling. */
import type { IToken } from 'chevrotain';
import { AnalysisError } from '../../planner/errors.js';
import type { Syntax } from '../../planner/expressions/syntax.js';
import * as types from '../../planner/types/data-type.js';
import type { DataType } from '../../planner/types/data-type.js';
import { parseType } from '../../planner/types/parse-type.js';
import type { Source } from '../source.js';
import * as T from '../tokens.js';
import { K } from '../tokens.js';
import { cast, constant } from './syntax.js';

const NUMERAL = /^(\d*)(\.\d*)?(e[+-]?\d+)?(\w*)$/;
const INTEGERS: ReadonlyMap<string, readonly [DataType, bits: number]> = new Map([
  ['y', [types.INT8, 8]],
  ['s', [types.INT16, 16]],
  ['l', [types.INT64, 64]],
]);
const ESCAPES: Readonly<Record<string, string>> = {
  '0': '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  // These keep their backslash, for LIKE.
  '%': '\\%',
  _: '\\_',
};
const LACKING_TYPES = /^(timestamp_ntz|time|interval|variant)$/i;

export function constantOf(tokens: readonly IToken[], source: Source): Syntax {
  const [token] = tokens;
  if (token.tokenType === T.Numeral) return numberOf(token, '', source);
  if (token.tokenType === K.NULL) return constant(null);
  if (token.tokenType !== T.Text) return constant(token.tokenType === K.TRUE);
  if (tokens.length === 1 && /^x/i.test(token.image)) return constant(bytesOf(token, source));
  return constant(tokens.map((each) => textOf(each, source)).join(''));
}

/** The sign comes with it, since the least integer of a type has no positive twin. */
export function numberOf(token: IToken, sign: '' | '-', source: Source): Syntax {
  const [, whole, fraction = '', exponent = '', suffix] = NUMERAL.exec(token.image.toLowerCase())!;
  const text = sign + whole + fraction + exponent;
  const isWhole = fraction + exponent === '';
  let result: Syntax | undefined;
  if (suffix === 'bd' && exponent === '') result = decimalOf(text, whole, fraction.slice(1));
  else if (suffix === 'f' || suffix === 'd' || (suffix === '' && !isWhole))
    result = floatOf(text, suffix);
  else if (isWhole && (suffix === '' || INTEGERS.has(suffix)))
    result = integerOf(text, whole, suffix);
  else {
    const problem = 'This is not a number. A name that begins with a digit goes between backticks.';
    throw source.malformed(token.startOffset, problem);
  }
  if (result) return result;
  throw source.malformed(token.startOffset, 'This number is too large for its type.');
}

function floatOf(text: string, suffix: string): Syntax | undefined {
  const value = suffix === 'f' ? Math.fround(Number(text)) : Number(text);
  if (!Number.isFinite(value)) return undefined;
  if (suffix === 'f') return constant(value, types.FLOAT32);
  return Number.isInteger(value) ? constant(value, types.FLOAT64) : constant(value);
}

function integerOf(text: string, digits: string, suffix: string): Syntax | undefined {
  if (digits.length > types.MAX_PRECISION) return undefined;
  const value = BigInt(text);
  const [type, bits = 64] = INTEGERS.get(suffix) ?? [];
  if (BigInt.asIntN(bits, value) !== value) return type ? undefined : decimalOf(text, digits, '');
  return Number.isSafeInteger(Number(value)) ? constant(Number(value), type) : constant(value);
}

function decimalOf(text: string, whole: string, fraction: string): Syntax | undefined {
  const precision = Math.max(whole.replace(/^0+/, '').length + fraction.length, 1);
  if (precision > types.MAX_PRECISION) return undefined;
  return cast(constant(text), types.decimal(precision, fraction.length));
}

export function textOf({ image, startOffset }: IToken, source: Source): string {
  if (/^x/i.test(image)) throw source.malformed(startOffset, 'Expected a string, but found bytes.');
  const quote = image.at(-1)!;
  if (/^r/i.test(image)) return image.slice(2, -1).replaceAll(quote + quote, quote);
  const text = image
    .slice(1, -1)
    .replace(
      /\\(u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[01][0-7]{2}|[^])|''|""/g,
      (match, escape?: string) => {
        if (escape === undefined) return match[0] === quote ? quote : match;
        if (escape.length === 1) return ESCAPES[escape] ?? escape;
        return String.fromCodePoint(
          escape.length === 3 ? parseInt(escape, 8) : parseInt(escape.slice(1), 16),
        );
      },
    );
  if (text.isWellFormed()) return text;
  throw source.malformed(startOffset, 'This string holds half of a surrogate pair.');
}

function bytesOf({ image, startOffset }: IToken, source: Source): Uint8Array {
  const digits = image.slice(2, -1);
  if (/[^\da-f]/i.test(digits)) throw source.malformed(startOffset, 'Expected hexadecimal digits.');
  const pairs = digits.padStart(digits.length + (digits.length % 2), '0').match(/../g) ?? [];
  return Uint8Array.from(pairs, (pair) => parseInt(pair, 16));
}

/** `DATE '2024-01-31'` */
export function typedOf(type: IToken, text: IToken, source: Source): Syntax {
  if (/^(date|timestamp|timestamp_ltz)$/i.test(type.image) || LACKING_TYPES.test(type.image)) {
    return cast(constant(textOf(text, source)), typeOf([type], source));
  }
  const problem =
    'Expected an operator or a comma, but found a string. An alias goes between backticks.';
  throw source.malformed(text.startOffset, problem);
}

export function typeOf(tokens: readonly IToken[], source: Source): DataType {
  const isField = (i: number): boolean => tokens[i + 1]?.tokenType === T.Colon;
  const lacking = tokens.find(({ image }, i) => LACKING_TYPES.test(image) && !isField(i));
  try {
    return parseType(tokens.map(({ image }) => image).join(' '));
  } catch (error) {
    if (lacking)
      throw source.unsupported(lacking.startOffset, `The type ${lacking.image.toUpperCase()}`);
    if (!(error instanceof AnalysisError)) throw error;
    throw source.invalid(error.code, tokens[0].startOffset, error.message);
  }
}

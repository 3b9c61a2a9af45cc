import type { Expression } from '../expressions/expression.js';
import {
  BINARY,
  BOOLEAN,
  type DataType,
  INT32,
  INT64,
  isNumeric,
  listOf,
  STRING,
} from '../types/data-type.js';
import { type Parameter } from './positional.js';
import { bytes, integer, sharedBy, taking, text, textOrBytes } from './scalar-parameters.js';
import type { Signature } from './signature.js';

/** 0 stands for 256. */
export const SHA2_BITS: readonly unknown[] = [0, 224, 256, 384, 512];

const same = (type: DataType): DataType => type;

/** Bytes stay bytes only when no argument is text. */
function commonKind(args: readonly Expression[]): Parameter {
  const typed = args.filter(({ type }) => type.kind !== 'null');
  return typed.length > 0 && typed.every(({ type }) => type.kind === 'binary') ? bytes : text;
}

const search: Signature = (args) => {
  const kind = commonKind(args);
  return taking('two strings', [kind, kind], BOOLEAN)(args);
};

const pad: Signature = (args) => {
  const kind = commonKind(args.filter((_, i) => i !== 1));
  return taking('a string, a length and optional padding', [kind, integer, kind], same, 1)(args);
};

const concat: Signature = (args) => {
  const kind = commonKind(args);
  const parameters = args.map(() => kind);
  return taking('strings', parameters, kind === bytes ? BINARY : STRING)(args);
};

const textOrList: Parameter = (given) =>
  given.kind === 'list' ? text(given.element.type) && listOf(STRING) : text(given);

const concatWs: Signature = (args) => {
  const parameters = [text, ...args.slice(1).map(() => textOrList)];
  const typing = taking('a separator, then strings or arrays of strings', parameters, STRING)(args);
  return typeof typing === 'string' ? typing : { ...typing, nullable: args[0].nullable };
};

const integerOrBytes: Parameter = (given) => (isNumeric(given) ? INT64 : textOrBytes(given));

const sha2: Signature = (args) => {
  const typing = taking('a string or binary, and a number of bits', [bytes, integer], STRING)(args);
  if (typeof typing === 'string') return typing;
  const [, bits] = args;
  const isKnown = bits.kind === 'literal' && SHA2_BITS.includes(bits.value);
  return isKnown ? typing : { ...typing, nullable: true };
};

export const stringSignatures: Record<string, Signature> = {
  ...sharedBy('length octet_length', taking('one string or binary', [textOrBytes], INT32)),
  ...sharedBy('upper lower initcap reverse', taking('one string', [text], STRING)),
  // The characters come first, as in Spark SQL's `trim(characters, string)`.
  ...sharedBy(
    'trim ltrim rtrim',
    taking('a string, or the characters to remove and a string', [text, text], STRING, 1),
  ),
  ...sharedBy('lpad rpad', pad),
  ...sharedBy('contains startswith endswith', search),
  ...sharedBy('base64 md5', taking('one string or binary', [bytes], STRING)),
  substring: taking(
    'a string, a position and an optional length',
    [textOrBytes, integer, integer],
    same,
    1,
  ),
  substring_index: taking('a string, a delimiter and a count', [text, text, integer], STRING),
  split_part: taking('a string, a delimiter and a position', [text, text, integer], STRING),
  ...sharedBy('left right', taking('a string and a length', [textOrBytes, integer], same)),
  concat,
  concat_ws: concatWs,
  instr: taking('two strings', [text, text], INT32),
  replace: taking('two or three strings', [text, text, text], STRING, 1),
  translate: taking('three strings', [text, text, text], STRING),
  repeat: taking('a string and a count', [text, integer], STRING),
  hex: taking('one integer, string or binary', [integerOrBytes], STRING),
  unbase64: taking('one string', [text], BINARY),
  sha2,
};

/** The functions that raise no error on any row. Those that can multiply a size are not here. */
export const totalStringFunctions: readonly string[] = [
  'length octet_length upper lower initcap reverse trim ltrim rtrim contains startswith endswith',
  'substring substring_index left right concat instr translate hex base64 md5 sha2',
].flatMap((names) => names.split(' '));

import { AnalysisError } from '../errors.js';
import type { Expression } from '../expressions/expression.js';
import {
  checkGroup,
  parseLike,
  parsePattern,
  parseReplacement,
  type Reject,
} from '../expressions/patterns.js';
import { BOOLEAN, type DataType, listOf, STRING } from '../types/data-type.js';
import { literalText } from './positional.js';
import { integer, sharedBy, taking, text } from './scalar-parameters.js';
import type { Signature } from './signature.js';

/** Throws if a literal pattern is bad, or does not suit the argument after it. */
type Check = (pattern: string, next: Expression | undefined) => void;

const reject: Reject = (problem) => new AnalysisError('INVALID_PATTERN', problem);

function literalValue(expression: Expression | undefined): unknown {
  return expression?.kind === 'literal' ? expression.value : undefined;
}

function checking(check: Check, signature: Signature): Signature {
  return (args) => {
    const typing = signature(args);
    const pattern = literalText(args[1]);
    if (typeof typing !== 'string' && pattern !== undefined) check(pattern, args[2]);
    return typing;
  };
}

const checkLike: Check = (pattern) => parseLike(pattern, reject);

const checkPattern: Check = (pattern) => parsePattern(pattern, reject);

const checkExtraction: Check = (source, next) => {
  const pattern = parsePattern(source, reject);
  const group = next === undefined ? 1 : literalValue(next);
  if (typeof group === 'number') checkGroup(pattern, Math.trunc(group), reject);
};

const checkReplacement: Check = (source, next) => {
  const pattern = parsePattern(source, reject);
  const replacement = literalValue(next);
  if (typeof replacement === 'string') parseReplacement(replacement, pattern, reject);
};

function extraction(returns: DataType): Signature {
  const need = 'a string, a pattern and an optional group number';
  return checking(checkExtraction, taking(need, [text, text, integer], returns, 1));
}

const test = taking('a string and a pattern', [text, text], BOOLEAN);
const STRINGS = listOf(STRING, false);

/** Any of these can fail, since a pattern may come from a column. */
export const regexpSignatures: Record<string, Signature> = {
  ...sharedBy('like ilike', checking(checkLike, test)),
  rlike: checking(checkPattern, test),
  regexp_extract: extraction(STRING),
  regexp_extract_all: extraction(STRINGS),
  regexp_replace: checking(
    checkReplacement,
    taking('a string, a pattern and a replacement', [text, text, text], STRING),
  ),
  split: checking(
    checkPattern,
    taking('a string, a pattern and an optional limit', [text, text, integer], STRINGS, 1),
  ),
};

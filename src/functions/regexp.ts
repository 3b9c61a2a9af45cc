/** Functions that take a pattern. Regular expressions are JavaScript's, over code points. */
import { isRegExp } from 'node:util/types';
import { invalid } from '../arguments.js';
import type { ColumnLike } from '../column/typing.js';
import { apply, type Strict } from './apply.js';
import { type Given, type IntOperand, optional, type TextOperand } from './scalar-operands.js';

type PatternOperand = TextOperand | RegExp;

/** A plan holds a pattern as text, with its flags in front as Spark writes them. */
function patternOperand(pattern: PatternOperand, method: string): TextOperand {
  if (!isRegExp(pattern)) return pattern;
  if (/[yv]/.test(pattern.flags))
    throw invalid(method, 'a RegExp with no y or v flag', String(pattern));
  const flags = pattern.flags.replace(/[^ims]/g, '');
  // This is how JS spells the empty pattern, which `split` treats specially.
  if (pattern.source === '(?:)') return '';
  return flags === '' ? pattern.source : `(?${flags})${pattern.source}`;
}

/** As `like`, where `%` is any text and `_` any character, but ignoring case. */
export function ilike<C extends ColumnLike, P extends TextOperand>(
  column: C,
  pattern: P,
): Strict<boolean, C | Given<P>> {
  return apply('ilike', [column], pattern);
}

/** Whether the regular expression matches anywhere in the string. */
export function rlike<C extends ColumnLike, P extends PatternOperand>(
  column: C,
  pattern: P,
): Strict<boolean, C | Given<P>> {
  return apply('rlike', [column], patternOperand(pattern, 'rlike'));
}

/** A group of the first match, or the empty string. The default is 1, and 0 is the whole match. */
export function regexpExtract<
  C extends ColumnLike,
  P extends PatternOperand,
  G extends IntOperand = never,
>(column: C, pattern: P, group?: G): Strict<string, C | Given<P | G>> {
  return apply(
    'regexp_extract',
    [column],
    patternOperand(pattern, 'regexpExtract'),
    ...optional(group),
  );
}

/** A group of every match. The default is 1, and 0 is the whole match. */
export function regexpExtractAll<
  C extends ColumnLike,
  P extends PatternOperand,
  G extends IntOperand = never,
>(column: C, pattern: P, group?: G): Strict<string[], C | Given<P | G>> {
  return apply(
    'regexp_extract_all',
    [column],
    patternOperand(pattern, 'regexpExtractAll'),
    ...optional(group),
  );
}

/** Replaces every match. In `replacement`, `$1` is a group and a backslash escapes. */
export function regexpReplace<
  C extends ColumnLike,
  P extends PatternOperand,
  R extends TextOperand,
>(column: C, pattern: P, replacement: R): Strict<string, C | Given<P | R>> {
  return apply('regexp_replace', [column], patternOperand(pattern, 'regexpReplace'), replacement);
}

/** The parts between matches of a regular expression, at most `limit` if that is positive. */
export function split<C extends ColumnLike, P extends PatternOperand, L extends IntOperand = never>(
  column: C,
  pattern: P,
  limit?: L,
): Strict<string[], C | Given<P | L>> {
  return apply('split', [column], patternOperand(pattern, 'split'), ...optional(limit));
}

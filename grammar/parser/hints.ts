/** Guesses what was meant: a keyword that is misspelt, or a habit from another dialect. */
import { type IToken, tokenMatcher } from 'chevrotain';
import { distance } from 'fastest-levenshtein';
import * as T from '../tokens.js';

const PATH = "A path goes in quotes, as in FROM 'data/events.csv'.";
const BACKTICKS = 'A name goes between backticks.';

/**
 * Each pattern is tried on the last few tokens, in capitals and with a space between each two.
 * `@` marks the one at which parsing stopped.
 */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/\bTOP @\d|\b@?FETCH @?(FIRST|NEXT)\b/, 'Use LIMIT, at the end of the query.'],
  [/\bLIMIT \d+ @,|\bOFFSET \d+ @LIMIT\b/, 'Write LIMIT count OFFSET skipped.'],
  [/@&&/, 'Use AND.'],
  [/[=!]= @=/, 'Compare with = or <>.'],
  [/\bNOT @NULL\b/, 'Use IS NOT NULL.'],
  [/@[‘’“”]/, "Strings go between plain quotes, as in 'text'."],
  [/\bAS @['"]|@\[/, BACKTICKS],
  [/\bDISTINCT @ON\b/, 'Use QUALIFY row_number() OVER (PARTITION BY ... ORDER BY ...) = 1.'],
  [/\* @?EXCLUDE\b/, 'Use * EXCEPT (...).'],
  [/\b(ANY|SOME|ALL) \( @SELECT\b/, 'Use IN, EXISTS, or a subquery with min or max.'],
  [/\bUNION (ALL )?@BY NAME\b/, "Use a dataset's unionByName()."],
  [/@\$ \d/, 'A parameter is ? or :name.'],
  [/@#/, 'A comment begins with --.'],
  [/\b(FROM|JOIN) (@\.|@\*|(\w+ (\. \w+ )?)?@[/\\-])/, PATH],
];

const CLAUSES =
  'SELECT DISTINCT FROM WHERE GROUP HAVING QUALIFY ORDER LIMIT OFFSET JOIN INNER LEFT RIGHT USING ' +
  'UNION EXCEPT INTERSECT PARTITION OVER BETWEEN LIKE DESC WHEN THEN ELSE CREATE TEMPORARY EXPLAIN';
const NEARBY = 4;
const LONGEST = 20;

/** A sentence of advice, for a parse that stopped at the token `at`. */
export function hintFor(tokens: readonly IToken[], at: number): string | undefined {
  const start = Math.max(0, at - NEARBY);
  const text = tokens
    .slice(start, at + 2)
    .map((token, i) => (start + i === at ? '@' : '') + spelling(token))
    .join(' ');
  return HABITS.find(([pattern]) => pattern.test(text))?.[1] ?? misspelling(tokens, at);
}

/** Only its opening quote stands for what is quoted, so that no pattern matches within it. */
function spelling(token: IToken): string {
  const isQuoted = tokenMatcher(token, T.Text) || tokenMatcher(token, T.Quoted);
  return token.image.slice(0, isQuoted ? 1 : LONGEST).toUpperCase();
}

/** A misspelt keyword may have passed for an alias, and then the token after it is the one to fail. */
function misspelling(tokens: readonly IToken[], at: number): string | undefined {
  for (const token of [tokens[at - 1], tokens[at]]) {
    if (token?.tokenType !== T.Identifier) continue;
    const meant = CLAUSES.split(' ').find((keyword) => isSlipFor(spelling(token), keyword));
    if (meant) return `Is "${token.image}" meant to be ${meant}?`;
  }
  return undefined;
}

/** One letter is wrong, missing or extra, or two have changed places. */
function isSlipFor(word: string, keyword: string): boolean {
  const sorted = (text: string): string => [...text].sort().join('');
  return distance(word, keyword) <= (sorted(word) === sorted(keyword) ? 2 : 1);
}

/** Text to tokens. It also settles, in one pass, which parentheses hold a query. */
import { type IToken, Lexer, tokenMatcher, type TokenType } from 'chevrotain';
import { ResourceError } from '../planner/errors.js';
import type { Source } from './source.js';
import * as T from './tokens.js';
import { K } from './tokens.js';

export const MAX_LENGTH = 16 * 1024 * 1024;

const lexer = new Lexer(T.TOKENS, { positionTracking: 'onlyOffset', skipValidations: true });

/** What may follow a query in parentheses, within another query. */
const AFTER_QUERY = new Set([
  ...[T.Close, K.UNION, K.INTERSECT, K.EXCEPT, K.MINUS],
  ...[K.ORDER, K.SORT, K.CLUSTER, K.DISTRIBUTE, K.LIMIT, K.OFFSET],
]);
const UNCLOSED: Record<string, string> = { '`': 'name', '/': 'comment' };

export function tokenize(source: Source): IToken[] {
  const { text } = source;
  if (text.length > MAX_LENGTH) {
    const message = `The SQL has ${text.length} characters, and the limit is ${MAX_LENGTH}. Pass large lists as parameters.`;
    throw new ResourceError('QUERY_TOO_COMPLEX', message);
  }
  const { tokens } = lexer.tokenize(text);
  for (const token of tokens) {
    if (token.tokenType === T.Unclosed) {
      const what = UNCLOSED[token.image[0]] ?? 'string';
      throw source.malformed(token.startOffset, `This ${what} is never closed.`);
    }
    const keyword = token.tokenType === T.Identifier && T.KEYWORDS.get(token.image.toUpperCase());
    if (keyword) retag(token, keyword);
  }
  markQueries(tokens);
  return tokens;
}

function retag(token: IToken, type: TokenType): void {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx!;
}

/**
 * `((SELECT 1) + 1)` and `((SELECT 1) UNION SELECT 2)` begin alike. A parser that tried one and
 * then the other would take exponential time, so each is decided here from the inside out.
 */
function markQueries(tokens: readonly IToken[]): void {
  const open: number[] = [];
  for (const [at, { tokenType }] of tokens.entries()) {
    if (tokenType === T.Open) {
      open.push(at);
      if (startsQuery(tokens[at + 1], tokens[at + 2])) retag(tokens[at], T.OpenQuery);
    } else if (tokenType === T.Close && open.length > 0) {
      const start = open.pop()!;
      const leadsQuery =
        tokens[start].tokenType === T.OpenQuery &&
        open.at(-1) === start - 1 &&
        AFTER_QUERY.has(tokens[at + 1]?.tokenType);
      if (leadsQuery) retag(tokens[start - 1], T.OpenQuery);
    }
  }
}

function startsQuery(first: IToken | undefined, second: IToken | undefined): boolean {
  if (first?.tokenType === K.SELECT || first?.tokenType === K.WITH) return true;
  if (first?.tokenType === K.TABLE)
    return second !== undefined && tokenMatcher(second, T.BareAlias);
  return first?.tokenType === K.VALUES && startsRow(second);
}

/** Tells the keyword VALUES from a column or a table of that name. */
export function startsRow(token: IToken | undefined): boolean {
  const starts = [
    T.Open,
    T.OpenQuery,
    T.Numeral,
    T.Text,
    T.Colon,
    T.Question,
    K.NULL,
    K.TRUE,
    K.FALSE,
  ];
  return token !== undefined && starts.includes(token.tokenType);
}

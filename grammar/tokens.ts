/** The kinds of token. A keyword is also a name, unless that would make a query ambiguous. */
import { createToken, type CustomPatternMatcherFunc, Lexer, type TokenType } from 'chevrotain';

function category(name: string, label: string, categories: TokenType[] = []): TokenType {
  return createToken({ name, label, categories, pattern: Lexer.NA });
}

/** Any word, which is enough for a name after a dot or after AS. */
export const Word = category('Word', 'a name');
/** A word that can begin a name in an expression. */
export const Name = category('Name', 'a name', [Word]);
/** A name that can be an alias with no AS, because it starts no clause or operator. */
export const BareAlias = category('BareAlias', 'a name', [Name]);
export const Operator = category('Operator', 'an operator');

const RESERVED = [
  'AND',
  'AS',
  'CASE',
  'DISTINCT',
  'ELSE',
  'EXCEPT',
  'FALSE',
  'FROM',
  'HAVING',
  'IN',
  'INTERSECT',
  'IS',
  'JOIN',
  'NOT',
  'NULL',
  'ON',
  'OR',
  'SELECT',
  'THEN',
  'TRUE',
  'UNION',
  'USING',
  'WHEN',
  'WHERE',
  'WITH',
] as const;
const NEED_AS = [
  'ANTI',
  'BETWEEN',
  'CLUSTER',
  'COLLATE',
  'CROSS',
  'DISTRIBUTE',
  'DIV',
  'END',
  'FULL',
  'GROUP',
  'ILIKE',
  'INNER',
  'LATERAL',
  'LEFT',
  'LIKE',
  'LIMIT',
  'MINUS',
  'NATURAL',
  'OFFSET',
  'ORDER',
  'OUTER',
  'PARTITION',
  'PIVOT',
  'QUALIFY',
  'REGEXP',
  'RIGHT',
  'RLIKE',
  'SEMI',
  'SORT',
  'TABLESAMPLE',
  'UNPIVOT',
  'WINDOW',
] as const;
const FREE = [
  'ALL',
  'ANY',
  'ASC',
  'BOTH',
  'BY',
  'CAST',
  'CREATE',
  'CURRENT',
  'DESC',
  'DROP',
  'ESCAPE',
  'EXISTS',
  'EXPLAIN',
  'EXTRACT',
  'FILTER',
  'FIRST',
  'FOLLOWING',
  'FOR',
  'IF',
  'IGNORE',
  'INTERVAL',
  'LAST',
  'LEADING',
  'NULLS',
  'OVER',
  'POSITION',
  'PRECEDING',
  'RANGE',
  'REPLACE',
  'RESPECT',
  'ROW',
  'ROWS',
  'SOME',
  'TABLE',
  'TEMP',
  'TEMPORARY',
  'TO',
  'TRAILING',
  'TRIM',
  'TRY_CAST',
  'UNBOUNDED',
  'UNKNOWN',
  'VALUES',
  'VIEW',
] as const;

export type Keyword = (typeof RESERVED | typeof NEED_AS | typeof FREE)[number];

function keywords(names: readonly Keyword[], kind: TokenType): [Keyword, TokenType][] {
  return names.map((name) => {
    const isOperator = name === 'AND' || name === 'OR' || name === 'DIV';
    return [name, category(name, name, isOperator ? [kind, Operator] : [kind])];
  });
}

/** The lexer reads these as identifiers, and then looks them up. */
export const KEYWORDS: ReadonlyMap<string, TokenType> = new Map([
  ...keywords(RESERVED, Word),
  ...keywords(NEED_AS, Name),
  ...keywords(FREE, BareAlias),
]);
export const K = Object.fromEntries(KEYWORDS) as Readonly<Record<Keyword, TokenType>>;

function custom(
  name: string,
  label: string,
  end: (text: string, start: number) => number,
  extra: Readonly<{ categories?: TokenType[]; group?: string }> = {},
): TokenType {
  const pattern: CustomPatternMatcherFunc = (text, start) => {
    const stop = end(text, start);
    return stop > start ? [text.slice(start, stop)] : null;
  };
  return createToken({ name, label, pattern, line_breaks: false, ...extra });
}

function endOfMatch(pattern: RegExp): (text: string, start: number) => number {
  return (text, start) => {
    pattern.lastIndex = start;
    return pattern.test(text) ? pattern.lastIndex : start;
  };
}

/** A loop, since a regular expression would need stack for each character. */
function endOfQuoted(text: string, start: number, escapes: boolean): number {
  const quote = text[start];
  for (let at = start + 1; at < text.length; at++) {
    if (escapes && text[at] === '\\') at++;
    else if (text[at] === quote && text[++at] !== quote) return at;
  }
  return -1;
}

function endOfString(text: string, start: number): number {
  const hasPrefix = 'rRxX'.includes(text[start]);
  const opening = start + Number(hasPrefix);
  return text[opening] === "'" || text[opening] === '"'
    ? endOfQuoted(text, opening, !hasPrefix)
    : -1;
}

const endOfInitial = endOfMatch(/[\p{ID_Start}_]/uy);
/** Bounded, since it needs stack for each character outside the basic plane. */
const endOfLetters = endOfMatch(/\p{ID_Continue}{1,1000}/uy);

function endOfName(text: string, start: number): number {
  let end = endOfInitial(text, start);
  for (let at = start; end > at; end = endOfLetters(text, at)) at = end;
  return end;
}

/** Comments nest. */
function endOfComment(text: string, start: number): number {
  if (!text.startsWith('/*', start)) return -1;
  for (let at = start, depth = 0; at < text.length; at++) {
    if (text.startsWith('/*', at)) [depth, at] = [depth + 1, at + 1];
    else if (text.startsWith('*/', at)) [depth, at] = [depth - 1, at + 1];
    if (depth === 0) return at + 1;
  }
  return -1;
}

function symbol(name: string, text: string, categories: TokenType[] = []): TokenType {
  return createToken({ name, label: `"${text}"`, pattern: text, categories });
}

const SKIPPED = { group: Lexer.SKIPPED };
const Space = custom('Space', 'space', endOfMatch(/\s+|--[^\r\n]*/y), SKIPPED);
const Comment = custom('Comment', 'a comment', endOfComment, SKIPPED);
export const Text = custom('Text', 'a string', endOfString);
export const Quoted = custom(
  'Quoted',
  'a name',
  (text, start) => (text[start] === '`' ? endOfQuoted(text, start, false) : -1),
  { categories: [BareAlias] },
);
/** It takes in any letters that follow, so that `1x` is refused and not read as `1 AS x`. */
export const Numeral = custom(
  'Numeral',
  'a number',
  endOfMatch(/(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\w*/iy),
);
export const Identifier = custom('Identifier', 'a name', endOfName, { categories: [BareAlias] });
/** What opens a string, a name or a comment that never ends. */
export const Unclosed = custom('Unclosed', 'a quote', (text, start) =>
  `'"\``.includes(text[start]) || text.startsWith('/*', start) ? text.length : -1,
);
/** Operators that we lack, and any other character, for the parser to refuse. */
const Foreign = custom('Foreign', 'an operator', endOfMatch(/->|\|>|=>|<<|&&/y));
const Stray = custom('Stray', 'a character', endOfMatch(/[^]/uy));

export const Open = symbol('Open', '(');
/** The lexer gives this kind to the parentheses that hold a query. */
export const OpenQuery = category('OpenQuery', 'a query in parentheses');
export const Close = symbol('Close', ')');
export const OpenBracket = symbol('OpenBracket', '[');
export const CloseBracket = symbol('CloseBracket', ']');
export const Comma = symbol('Comma', ',');
export const Dot = symbol('Dot', '.');
export const Semicolon = symbol('Semicolon', ';');
export const DoubleColon = symbol('DoubleColon', '::');
export const Colon = symbol('Colon', ':');
export const Question = symbol('Question', '?');
export const Star = symbol('Star', '*', [Operator]);
export const Plus = symbol('Plus', '+', [Operator]);
export const Dash = symbol('Dash', '-', [Operator]);
export const Less = symbol('Less', '<', [Operator]);
export const Greater = symbol('Greater', '>', [Operator]);
export const Bang = symbol('Bang', '!');
const OtherOperator = createToken({
  name: 'OtherOperator',
  pattern: /<=>|<=|>=|<>|!=|==|\|\||[=/%]/,
  categories: [Operator],
});

/** In the order in which the lexer tries them. */
export const TOKENS: TokenType[] = [
  ...[Space, Comma, Open, Close, Text, Identifier, Numeral, Quoted, Comment, Unclosed, Foreign],
  ...[OtherOperator, Dot, Star, Plus, Dash, Less, Greater, Bang, OpenBracket, CloseBracket],
  ...[Semicolon, DoubleColon, Colon, Question, Stray],
  ...[Word, Name, BareAlias, Operator, OpenQuery, ...KEYWORDS.values()],
];

/** Splits one of Spark's datetime patterns, such as `yyyy-MM-dd'T'HH:mm`, into its parts. */

export type Letters = Readonly<{ kind: 'letters'; letter: string; count: number }>;
export type PatternPart =
  | Letters
  | Readonly<{ kind: 'text'; text: string }>
  /** The ends of an optional section. */
  | Readonly<{ kind: 'open' | 'close' }>;

export type PatternUse = 'format' | 'parse';

/** How often each letter may be repeated. */
const COUNTS: Record<string, readonly number[]> = {
  ...allowing('aF', [1]),
  ...allowing('dHhKkms', [1, 2]),
  ...allowing('GMLQqE', [1, 2, 3, 4]),
  ...allowing('Xx', [1, 2, 3, 4, 5]),
  y: [1, 2, 3, 4, 5, 6],
  D: [1, 2, 3],
  S: [1, 2, 3, 4, 5, 6, 7, 8, 9],
  V: [2],
  Z: [1, 2, 3, 5],
};
const FORMAT_ONLY = 'EFQq';
const RESERVED = '{}#';
const TOKEN = /([A-Za-z])\1*|'(?:[^']|'')*'|[^]/gu;

function allowing(letters: string, counts: number[]): Record<string, number[]> {
  return Object.fromEntries(Array.from(letters, (letter) => [letter, counts]));
}

/** The parts, or what the pattern should be, to follow "needs" in a message. */
export function splitPattern(pattern: string, use: PatternUse): PatternPart[] | string {
  const parts: PatternPart[] = [];
  let depth = 0;
  for (const [token, letter] of pattern.matchAll(TOKEN)) {
    const part = letter ? lettersPart(token, use) : otherPart(token);
    if (typeof part === 'string') return part;
    if (part.kind === 'open') depth++;
    if (part.kind === 'close' && --depth < 0) return 'a pattern in which "]" follows a "["';
    parts.push(part);
  }
  for (; depth > 0; depth--) parts.push({ kind: 'close' });
  return parts;
}

function lettersPart(token: string, use: PatternUse): PatternPart | string {
  const [letter] = token;
  if (!COUNTS[letter]?.includes(token.length)) {
    return `a pattern without the unsupported "${token}" (plain text goes in single quotes)`;
  }
  if (use === 'parse' && FORMAT_ONLY.includes(letter)) {
    return `a pattern without "${token}", which is for formatting only`;
  }
  return { kind: 'letters', letter, count: token.length };
}

function otherPart(token: string): PatternPart | string {
  if (token === "'") return 'a pattern whose quotes are closed';
  if (RESERVED.includes(token)) return `a pattern with "${token}" in single quotes`;
  if (token === '[' || token === ']') return { kind: token === '[' ? 'open' : 'close' };
  const isQuoted = token.startsWith("'") && token !== "''";
  return { kind: 'text', text: (isQuoted ? token.slice(1, -1) : token).replaceAll("''", "'") };
}

/** The small languages of patterns. The analyzer checks literals with what the kernels then run. */
import { messageOf } from '../errors.js';

/** Makes the error for a problem, which is an analysis error or a data error by who asks. */
export type Reject = (problem: string) => Error;

export interface Pattern {
  /** Global, and over code points. */
  readonly regexp: RegExp;
  readonly groupCount: number;
  readonly groupNames: readonly string[];
}

const LEADING_FLAGS = /^\(\?([ims]+)\)/;

/** Java and plain JS let any punctuation be escaped, which the `u` flag alone would refuse. */
function withPlainEscapes(source: string): string {
  return source.replace(/\\([^A-Za-z0-9])/gu, (_, char: string) => {
    return `\\u{${char.codePointAt(0)!.toString(16)}}`;
  });
}

/** Flags are written in front, as in Java: `(?i)abc`. */
export function parsePattern(pattern: string, reject: Reject): Pattern {
  const [prefix, flags] = LEADING_FLAGS.exec(pattern) ?? ['', ''];
  const source = withPlainEscapes(pattern.slice(prefix.length));
  try {
    const regexp = new RegExp(source, `gu${flags}`);
    // An empty alternative always matches, and a match lists every group.
    const { length, groups = {} } = new RegExp(`|${source}`, 'u').exec('')!;
    return { regexp, groupCount: length - 1, groupNames: Object.keys(groups) };
  } catch (error) {
    const reason = messageOf(error).split(': ').at(-1);
    throw reject(`'${pattern}' is not a valid regular expression: ${reason}.`);
  }
}

export function checkGroup({ groupCount }: Pattern, group: number, reject: Reject): void {
  if (group >= 0 && group <= groupCount) return;
  throw reject(
    `The pattern has no group ${group}: it has ${groupCount}, and 0 is the whole match.`,
  );
}

/** Text to copy, a group's number, or a group's name. */
export type ReplacementPart = string | number | Readonly<{ name: string }>;

const REPLACEMENT_TOKEN = /([^\\$]+)|\\(.)|\$(\d+)|\$\{(\w+)\}|./gsu;

/** Reads `$1`, `${name}` and backslash escapes as Java does. */
export function parseReplacement(
  text: string,
  pattern: Pattern,
  reject: Reject,
): ReplacementPart[] {
  const parts: ReplacementPart[] = [];
  for (const [token, plain, escaped, digits, name] of text.matchAll(REPLACEMENT_TOKEN)) {
    if (plain ?? escaped) {
      parts.push(plain ?? escaped);
    } else if (digits) {
      parts.push(...numberedGroup(digits, pattern, reject));
    } else if (name) {
      if (!pattern.groupNames.includes(name)) throw reject(`The pattern has no group "${name}".`);
      parts.push({ name });
    } else {
      throw reject(`The replacement '${text}' has a stray ${token}. Put a backslash before it.`);
    }
  }
  return parts;
}

/** Digits belong to the number while it names a group, so `$10` may be group 1 and then a 0. */
function numberedGroup(digits: string, pattern: Pattern, reject: Reject): [number, string] {
  let used = 1;
  while (used < digits.length && Number(digits.slice(0, used + 1)) <= pattern.groupCount) used++;
  const group = Number(digits.slice(0, used));
  checkGroup(pattern, group, reject);
  return [group, digits.slice(used)];
}

export const ANY_CHARACTER = -1;
export const ANY_TEXT = -2;

/** A LIKE pattern as code points and the two wildcards. */
export function parseLike(pattern: string, reject: Reject): number[] {
  const tokens: number[] = [];
  for (const [token, escaped] of pattern.matchAll(/\\([_%\\])|./gsu)) {
    if (token === '\\') {
      throw reject(`In the LIKE pattern '${pattern}', a backslash must precede _, % or another.`);
    }
    if (token === '%') tokens.push(ANY_TEXT);
    else if (token === '_') tokens.push(ANY_CHARACTER);
    else tokens.push((escaped ?? token).codePointAt(0)!);
  }
  return tokens;
}

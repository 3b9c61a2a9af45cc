/** LIKE, matched on bytes in time bounded by the text's length times the pattern's. */
import {
  ANY_CHARACTER,
  ANY_TEXT,
  parseLike,
  type Reject,
} from '../../../planner/expressions/patterns.js';
import type { Span } from './span.js';

/** The pattern as UTF-8 bytes and wildcards. */
export function compileLike(pattern: string, reject: Reject): Int16Array {
  const tokens = parseLike(pattern, reject).flatMap((token) =>
    token < 0x80 ? token : [...Buffer.from(String.fromCodePoint(token))],
  );
  return Int16Array.from(tokens);
}

/** Only the latest `%` is ever retried: it can absorb whatever an earlier one could. */
export function matchesLike(text: Span, tokens: Int16Array): boolean {
  const { bytes, end } = text;
  let at = text.start;
  let next = 0;
  let retryToken = -1;
  let retryAt = 0;
  while (at < end) {
    const token = next < tokens.length ? tokens[next] : undefined;
    next++;
    if (token === bytes[at]) {
      at++;
    } else if (token === ANY_CHARACTER) {
      at = text.forward(at, 1);
    } else if (token === ANY_TEXT) {
      if (next === tokens.length) return true;
      retryToken = next;
      retryAt = at;
    } else {
      if (retryToken < 0) return false;
      retryAt = text.forward(retryAt, 1);
      at = retryAt;
      next = retryToken;
    }
  }
  while (next < tokens.length && tokens[next] === ANY_TEXT) next++;
  return next === tokens.length;
}

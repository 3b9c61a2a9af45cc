/** Functions whose result is a part of their first string. */
import { failure, type KernelFactory } from '../kernel.js';
import { writing, type Writing } from './span-kernel.js';
import { Span } from './span.js';

const SPACE = Span.of(' ');

const substring: Writing =
  (out) =>
  (text: Span, position: number, length: number = Infinity) => {
    // A window may begin before the string, and the part outside still counts to its length.
    const first = position < 0 ? text.count() + position : Math.max(position - 1, 0);
    const start = text.forward(text.start, first);
    out.copy(text, start, text.forward(start, length + Math.min(first, 0)));
  };

const left: Writing = (out) => (text: Span, length: number) => {
  out.copy(text, text.start, text.forward(text.start, length));
};

const right: Writing = (out) => (text: Span, length: number) => {
  out.copy(text, text.backward(text.end, length));
};

/** Whether the character of `text` from `start` to `end` is one of `characters`. */
function isAmong(characters: Span, text: Span, start: number, end: number): boolean {
  const size = end - start;
  for (let at = characters.start; at + size <= characters.end; at++) {
    let same = 0;
    while (same < size && characters.bytes[at + same] === text.bytes[start + same]) same++;
    if (same === size) return true;
  }
  return false;
}

function trimmedStart(text: Span, characters: Span): number {
  let start = text.start;
  while (start < text.end) {
    const next = text.forward(start, 1);
    if (!isAmong(characters, text, start, next)) break;
    start = next;
  }
  return start;
}

function trimmedEnd(text: Span, characters: Span, start: number): number {
  let end = text.end;
  while (end > start) {
    const previous = text.backward(end, 1);
    if (!isAmong(characters, text, previous, end)) break;
    end = previous;
  }
  return end;
}

function trimming(leading: boolean, trailing: boolean): Writing {
  return (out, call) => {
    const trim = (characters: Span, text: Span): void => {
      const start = leading ? trimmedStart(text, characters) : text.start;
      out.copy(text, start, trailing ? trimmedEnd(text, characters, start) : text.end);
    };
    return call.args.length === 2 ? trim : (text: Span) => trim(SPACE, text);
  };
}

/** Occurrences may overlap here, as they do in Spark. */
function endOfLeading(text: Span, delimiter: Span, count: number): number {
  let at = text.start - 1;
  for (let found = 0; found < count; found++) {
    at = text.find(delimiter, at + 1);
    if (at < 0) return text.end;
  }
  return at;
}

function startOfTrailing(text: Span, delimiter: Span, count: number): number {
  let at = text.end;
  for (let found = 0; found < count; found++) {
    at = text.findLast(delimiter, at - 1);
    if (at < 0) return text.start;
  }
  return at + delimiter.size;
}

const substringIndex: Writing = (out) => (text: Span, delimiter: Span, count: number) => {
  if (delimiter.size === 0) return;
  if (count > 0) out.copy(text, text.start, endOfLeading(text, delimiter, count));
  else if (count < 0) out.copy(text, startOfTrailing(text, delimiter, -count));
};

/** An empty delimiter splits nothing. */
function nextDelimiter(text: Span, delimiter: Span, from: number): number {
  return delimiter.size === 0 ? -1 : text.find(delimiter, from);
}

function countParts(text: Span, delimiter: Span): number {
  let count = 1;
  let at = nextDelimiter(text, delimiter, text.start);
  for (; at >= 0; count++) at = nextDelimiter(text, delimiter, at + delimiter.size);
  return count;
}

const splitPart: Writing = (out, call) => (text: Span, delimiter: Span, position: number) => {
  if (position === 0) {
    const problem = 'There is no part 0: the first is 1, and the last is -1.';
    throw failure(call, 'INVALID_INDEX', problem, position);
  }
  const before = position > 0 ? position - 1 : countParts(text, delimiter) + position;
  if (before < 0) return;
  let start = text.start;
  for (let skipped = 0; skipped < before; skipped++) {
    const at = nextDelimiter(text, delimiter, start);
    if (at < 0) return;
    start = at + delimiter.size;
  }
  const end = nextDelimiter(text, delimiter, start);
  out.copy(text, start, end < 0 ? text.end : end);
};

export const substringKernels: Record<string, KernelFactory> = {
  substring: writing(substring),
  left: writing(left),
  right: writing(right),
  trim: writing(trimming(true, true)),
  ltrim: writing(trimming(true, false)),
  rtrim: writing(trimming(false, true)),
  substring_index: writing(substringIndex),
  split_part: writing(splitPart),
};

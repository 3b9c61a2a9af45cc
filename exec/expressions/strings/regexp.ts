/** Functions that take a pattern. It may differ from row to row, so the last one is kept. */
import type { Call } from '../../../planner/expressions/expression.js';
import {
  checkGroup,
  parsePattern,
  parseReplacement,
  type Pattern,
  type Reject,
  type ReplacementPart,
} from '../../../planner/expressions/patterns.js';
import { STRING } from '../../../planner/types/data-type.js';
import { failure, type KernelFactory } from '../kernel.js';
import { letterCaseKernels } from './letter-case.js';
import { compileLike, matchesLike } from './like.js';
import { listing, measuring, rememberingLast, writing, type Writing } from './span-kernel.js';
import type { Span } from './span.js';

function rejecting(call: Call, value: unknown): Reject {
  return (problem) => failure(call, 'INVALID_PATTERN', problem, value);
}

function patternsOf(call: Call): (source: string) => Pattern {
  return rememberingLast((source: string) => parsePattern(source, rejecting(call, source)));
}

function splitsPair(text: string, index: number): boolean {
  return (text.charCodeAt(index) & 0xfc00) === 0xdc00;
}

/** The match after `previous`, or the first. */
function nextMatch(
  { regexp }: Pattern,
  text: string,
  previous?: RegExpExecArray,
): RegExpExecArray | null {
  let from = previous ? previous.index + Math.max(previous[0].length, 1) : 0;
  for (;;) {
    regexp.lastIndex = splitsPair(text, from) ? from + 1 : from;
    const match = regexp.exec(text);
    // V8 lets an assertion such as \B match between the halves of a surrogate pair.
    if (match === null || !splitsPair(text, match.index)) return match;
    from = match.index + 1;
  }
}

const like: KernelFactory = (call) => {
  const tokensOf = rememberingLast((source: string) =>
    compileLike(source, rejecting(call, source)),
  );
  return measuring(call, (text: Span, pattern: Span) =>
    Number(matchesLike(text, tokensOf(pattern.text()))),
  );
};

const ilike: KernelFactory = (call, environment) => {
  const matches = like(call, environment);
  const lowers = call.args.map((arg) =>
    letterCaseKernels.lower({ ...call, name: 'lower', args: [arg], type: STRING }, environment),
  );
  return (args, length, allocator) => {
    const lowered = args.map((arg, i) => lowers[i]([arg], length, allocator));
    return matches(lowered, length, allocator);
  };
};

const rlike: KernelFactory = (call) => {
  const patternFor = patternsOf(call);
  return measuring(call, (text: Span, source: Span) =>
    Number(nextMatch(patternFor(source.text()), text.text()) !== null),
  );
};

/** As `patternsOf`, for a pattern that must have a certain group. */
function groupedPatternsOf(call: Call): (source: string, group: number) => Pattern {
  const patternFor = patternsOf(call);
  return rememberingLast((source: string, group: number) => {
    const pattern = patternFor(source);
    checkGroup(pattern, group, rejecting(call, source));
    return pattern;
  });
}

const extract: Writing = (out, call) => {
  const patternFor = groupedPatternsOf(call);
  return (text: Span, source: Span, group: number = 1) => {
    out.text(nextMatch(patternFor(source.text(), group), text.text())?.[group] ?? '');
  };
};

const extractAll: Writing = (out, call) => {
  const patternFor = groupedPatternsOf(call);
  return (span: Span, source: Span, group: number = 1) => {
    const [text, pattern] = [span.text(), patternFor(source.text(), group)];
    for (let match = nextMatch(pattern, text); match; match = nextMatch(pattern, text, match)) {
      out.element(match[group] ?? '');
    }
  };
};

function textOfPart(part: ReplacementPart, match: RegExpExecArray): string {
  if (typeof part === 'string') return part;
  return (typeof part === 'number' ? match[part] : match.groups![part.name]) ?? '';
}

const replace: Writing = (out, call) => {
  const patternFor = patternsOf(call);
  const partsOf = rememberingLast((replacement: string, pattern: Pattern) =>
    parseReplacement(replacement, pattern, rejecting(call, replacement)),
  );
  return (span: Span, source: Span, replacement: Span) => {
    const [text, pattern] = [span.text(), patternFor(source.text())];
    const parts = partsOf(replacement.text(), pattern);
    let start = 0;
    for (let match = nextMatch(pattern, text); match; match = nextMatch(pattern, text, match)) {
      out.text(text.slice(start, match.index));
      for (const part of parts) out.text(textOfPart(part, match));
      start = match.index + match[0].length;
    }
    out.text(text.slice(start));
  };
};

const split: Writing = (out, call) => {
  const patternFor = patternsOf(call);
  return (span: Span, source: Span, limit: number = 0) => {
    const [text, pattern] = [span.text(), patternFor(source.text())];
    let cutsLeft = limit > 0 ? limit - 1 : Infinity;
    let start = 0;
    let match = nextMatch(pattern, text);
    for (; match && cutsLeft > 0; match = nextMatch(pattern, text, match)) {
      const end = match.index + match[0].length;
      // An empty match never cuts at the start, and the empty pattern does not at the end either.
      if (end === 0 || (source.size === 0 && end === text.length)) continue;
      out.element(text.slice(start, match.index));
      start = end;
      cutsLeft--;
    }
    out.element(text.slice(start));
  };
};

export const regexpKernels: Record<string, KernelFactory> = {
  like,
  ilike,
  rlike,
  regexp_extract: writing(extract),
  regexp_extract_all: listing(extractAll),
  regexp_replace: writing(replace),
  split: listing(split),
};

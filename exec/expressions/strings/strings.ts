/** Functions that measure, search and put together strings. */
import { isNull } from '../../columns/validity.js';
import { encodingKernels } from './encodings.js';
import type { KernelFactory, Scalar } from '../kernel.js';
import { letterCaseKernels } from './letter-case.js';
import { measuring, rememberingLast, writing, type Writing } from './span-kernel.js';
import { SpanWriter } from './span-writer.js';
import { Span } from './span.js';
import { substringKernels } from './substrings.js';

function measure(scalar: Scalar): KernelFactory {
  return (call) => measuring(call, scalar);
}

function instr(text: Span, part: Span): number {
  const at = text.find(part);
  return at < 0 ? 0 : text.count(at) + 1;
}

const concat: Writing =
  (out) =>
  (...parts: Span[]) => {
    for (const part of parts) out.copy(part);
  };

const concatWs: KernelFactory = (call) => {
  const out = new SpanWriter(call);
  return ([separators, ...columns], length) => {
    const separator = new Span(separators);
    const sources = columns.map((column) => {
      const isList = column.type.kind === 'list';
      const items = isList ? column.children[0] : column;
      return { column, isList, items, span: new Span(items) };
    });
    const join = (row: number): void => {
      let written = 0;
      for (const { column, isList, items, span } of sources) {
        if (isNull(column, row)) continue;
        const end = isList ? column.offsets[row + 1] : row + 1;
        for (let item = isList ? column.offsets[row] : row; item < end; item++) {
          if (isNull(items, item)) continue;
          if (written++ > 0) out.copy(separator.moveTo(row));
          out.copy(span.moveTo(item));
        }
      }
    };
    out.reset();
    for (let row = 0; row < length; row++) {
      if (!isNull(separators, row)) join(row);
      out.closeAs(row);
    }
    return out.column(call.type, separators.validity);
  };
};

function padding(side: 'left' | 'right'): Writing {
  return (out, call) => {
    const usual = Span.of(call.type.kind === 'binary' ? '\0' : ' ');
    return (text: Span, length: number, pad: Span = usual) => {
      const missing = length - text.count();
      const padLength = pad.count();
      if (missing <= 0 || padLength === 0) {
        out.copy(text, text.start, text.forward(text.start, length));
        return;
      }
      if (side === 'right') out.copy(text);
      out.repeat(pad, Math.floor(missing / padLength));
      out.copy(pad, pad.start, pad.forward(pad.start, missing % padLength));
      if (side === 'left') out.copy(text);
    };
  };
}

const replace: Writing = (out) => (text: Span, search: Span, replacement?: Span) => {
  let start = text.start;
  let at = search.size === 0 ? -1 : text.find(search);
  while (at >= 0) {
    out.copy(text, start, at);
    if (replacement) out.copy(replacement);
    start = at + search.size;
    at = text.find(search, start);
  }
  out.copy(text, start);
};

/** The first mention of a character counts, and one with no counterpart is deleted. */
function translationTable(from: string, to: string): Map<string, string> {
  const table = new Map<string, string>();
  const targets = to[Symbol.iterator]();
  for (const character of from) {
    const target = targets.next().value ?? '';
    if (!table.has(character)) table.set(character, target);
  }
  return table;
}

const translate: Writing = (out) => {
  const tableFor = rememberingLast(translationTable);
  return (text: Span, from: Span, to: Span) => {
    const table = tableFor(from.text(), to.text());
    for (const character of text.text()) out.text(table.get(character) ?? character);
  };
};

const reverse: Writing = (out) => (text: Span) => {
  let end = text.end;
  while (end > text.start) {
    const start = text.backward(end, 1);
    out.copy(text, start, end);
    end = start;
  }
};

export const stringKernels: Record<string, KernelFactory> = {
  ...substringKernels,
  ...letterCaseKernels,
  ...encodingKernels,
  length: measure((text: Span) => text.count()),
  octet_length: measure((text: Span) => text.size),
  contains: measure((text: Span, part: Span) => Number(text.find(part) >= 0)),
  startswith: measure((text: Span, part: Span) => Number(text.hasAt(part, text.start))),
  endswith: measure((text: Span, part: Span) => Number(text.hasAt(part, text.end - part.size))),
  instr: measure(instr),
  concat: writing(concat),
  concat_ws: concatWs,
  lpad: writing(padding('left')),
  rpad: writing(padding('right')),
  replace: writing(replace),
  translate: writing(translate),
  repeat: writing((out) => (text: Span, times: number) => out.repeat(text, times)),
  reverse: writing(reverse),
};

/** What the top of a file tells: its delimiter, its columns and where its rows start. */
import type { CsvOptions } from '../../../planner/logical/query.js';
import { HEAP } from '../../columns/allocator.js';
import type { FileSource } from '../file.js';
import { firstInvalidLine, NOT_UTF8, textStart } from './encoding.js';
import { malformed } from './lines.js';
import { sniffDelimiter } from './sniff.js';
import { CR, delimiterByte, LF } from './syntax.js';
import { cellText, describeFault, INCOMPLETE, isQuoted, Tokenizer } from './tokenizer.js';
import { type Span, TextWindow } from './window.js';

const SAMPLE_BYTES = 1 << 16;
/** Excel's way of naming the delimiter, on a line of its own above the header. */
const SEP_LINE = /^sep=([\t,;|])(?:\r\n?|\n)/;

/** All that is needed to read any record of a file. */
export interface Layout {
  readonly path: string;
  readonly delimiter: number;
  /** One for each cell of a record. */
  readonly names: readonly string[];
}

export interface Head {
  /** It has no names if the file holds only blank lines. */
  readonly layout: Layout;
  readonly body: Span;
  /** An estimate. */
  readonly rows: number;
}

export function readHead(source: FileSource, size: number, options: CsvOptions): Head {
  const { path } = source;
  const span = { start: textStart(source, size), end: size };
  const text = new TextWindow(source, span, SAMPLE_BYTES, HEAP);
  const stated = takeSepLine(text);
  const given = options.delimiter ?? stated;
  const delimiter = given === undefined ? sniffDelimiter(text, path) : delimiterByte(given);

  const { cells, next } = firstRecord(text, delimiter, path);
  const hasHeader = options.header !== false;
  const names = columnNames(hasHeader ? cells : cells.map(() => ''));
  const body = { start: text.position + (hasHeader ? next : 0), end: size };
  const rows = Math.ceil((body.end - body.start) * linesPerByte(text));
  return { layout: { path, delimiter, names }, body, rows };
}

function takeSepLine(text: TextWindow): string | undefined {
  const match = SEP_LINE.exec(text.decode(0, Math.min(text.length, 8)));
  if (match) text.slide(match[0].length);
  return match?.[1];
}

/** The first record that is not blank. Its unquoted cells are trimmed. */
function firstRecord(
  text: TextWindow,
  delimiter: number,
  path: string,
): { cells: string[]; next: number } {
  const tokenizer = new Tokenizer(text, delimiter);
  let bounds = new Int32Array(0);
  for (let at = 0; at < text.length || !text.final;) {
    const next = tokenizer.record(at, bounds, 0);
    if (next === INCOMPLETE && !text.final) {
      text.slide(0);
    } else if (next < 0) {
      throw malformed(describeFault(next), path, text.position + tokenizer.faultAt);
    } else if (tokenizer.wasBlank(at)) {
      at = next;
    } else if (bounds.length === 0) {
      bounds = new Int32Array(tokenizer.cells * 2);
    } else {
      const invalid = firstInvalidLine(text.bytes, at, next);
      if (invalid >= 0) throw malformed(NOT_UTF8, path, text.position + invalid);
      return { cells: headerCells(text, bounds), next };
    }
  }
  return { cells: [], next: text.length };
}

function headerCells(text: TextWindow, bounds: Int32Array): string[] {
  return Array.from({ length: bounds.length / 2 }, (_, cell) => {
    const name = cellText(text, bounds[cell * 2], bounds[cell * 2 + 1]);
    return isQuoted(text.bytes, bounds[cell * 2]) ? name : name.trim();
  });
}

/** A missing name becomes `_c2`, after its position, and a second `a` becomes `a_1`. */
function columnNames(cells: readonly string[]): string[] {
  const taken = new Set(cells);
  const unclaimed = new Set(cells);
  const suffixes = new Map<string, number>();
  return cells.map((cell, position) => {
    if (cell !== '' && unclaimed.delete(cell)) return cell;
    const base = cell === '' ? `_c${position}` : cell;
    let name = base;
    let suffix = suffixes.get(base) ?? 0;
    while (taken.has(name)) name = `${base}_${++suffix}`;
    suffixes.set(base, suffix);
    taken.add(name);
    return name;
  });
}

function linesPerByte({ bytes, length }: TextWindow): number {
  let feeds = 1;
  let returns = 1;
  for (let i = 0; i < length; i++) {
    if (bytes[i] === LF) feeds++;
    else if (bytes[i] === CR) returns++;
  }
  return Math.max(feeds, returns) / (length + 1);
}

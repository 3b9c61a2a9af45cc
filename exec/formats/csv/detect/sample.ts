/** The first records of a file, as strings, for telling a table from what surrounds it. */
import { isQuoted } from '../../cells/cells.js';
import { kindOfText } from '../../cells/classify.js';
import * as Seen from '../../cells/evidence.js';
import { NullMarkers } from '../../cells/nulls.js';
import { malformed } from '../../text/flaws.js';
import type { TextFile } from '../../text/source.js';
import type { TextWindow } from '../../text/window.js';
import { SPACE } from '../syntax.js';
import { cellText, describeFault, INCOMPLETE, Tokenizer } from '../tokenizer.js';

const SAMPLED_RECORDS = 40;
const NULLS = new NullMarkers();

export interface SampleRecord {
  /** Where it and the next record start in the window. */
  readonly start: number;
  readonly next: number;
  /** Those without quotes are trimmed. */
  readonly cells: readonly string[];
  readonly followsBlankLine: boolean;
  /** Whether a space follows each delimiter. */
  readonly isSpaced: boolean;
  readonly isAllQuoted: boolean;
}

/** Leaves out blank lines. It grows the window until that holds `least` records. */
export function sampleRecords(
  text: TextWindow,
  delimiter: number,
  file: TextFile,
  least: number,
): SampleRecord[] {
  const tokenizer = new Tokenizer(text, delimiter);
  const records: SampleRecord[] = [];
  let bounds = new Int32Array(0);
  for (let at = 0; records.length < SAMPLED_RECORDS && (at < text.length || !text.final);) {
    const next = tokenizer.record(at, bounds, 0);
    if (next < 0) {
      if (records.length >= least || (records.length > 0 && text.final)) break;
      if (next === INCOMPLETE && !text.final) text.slide(0);
      else throw malformed(describeFault(next), file, text.position + tokenizer.faultAt);
    } else if (tokenizer.wasBlank(at)) {
      at = next;
    } else if (bounds.length < tokenizer.cells * 2) {
      bounds = new Int32Array(tokenizer.cells * 2);
    } else {
      const followsBlankLine = at > (records.at(-1)?.next ?? at);
      records.push({
        start: at,
        next,
        followsBlankLine,
        ...cellsOf(text, bounds, tokenizer.cells),
      });
      at = next;
    }
  }
  return records;
}

function cellsOf(
  text: TextWindow,
  bounds: Int32Array,
  length: number,
): Pick<SampleRecord, 'cells' | 'isSpaced' | 'isAllQuoted'> {
  const { bytes } = text;
  let isSpaced = length > 1;
  let isAllQuoted = true;
  const cells = Array.from({ length }, (_, cell) => {
    const start = bounds[cell * 2];
    const quoted = isQuoted(bytes, start);
    isAllQuoted &&= quoted;
    isSpaced &&= cell === 0 || bytes[quoted ? start - 2 : start] === SPACE;
    const raw = cellText(text, start, bounds[cell * 2 + 1]);
    return quoted ? raw : raw.trim();
  });
  return { cells, isSpaced, isAllQuoted };
}

export function filledCells({ cells }: SampleRecord): string[] {
  return cells.filter((cell) => cell !== '');
}

/** A `value` is a number, a time, `true` or `false`. */
export function roleOf(cell: string = ''): 'null' | 'value' | 'word' {
  const bytes = Buffer.from(cell);
  if (cell === '' || NULLS.match(bytes, 0, bytes.length)) return 'null';
  const isValue = /^(true|false)$/i.test(cell) || kindOfText(cell) & (Seen.NUMBERS | Seen.TIMES);
  return isValue ? 'value' : 'word';
}

/** Whether a column of some records has at least so many values, and no word. */
export function holdsValues(
  records: readonly SampleRecord[],
  cell: number,
  least: number,
): boolean {
  const roles = records.map(({ cells }) => roleOf(cells[cell]));
  return !roles.includes('word') && roles.filter((role) => role === 'value').length >= least;
}

/** The longest stretch of equal widths above 1. */
export function longestStretch(
  widths: readonly number[],
): Readonly<{ start: number; length: number }> {
  let best = { start: 0, length: 0 };
  for (let start = 0, end = 1; start < widths.length; start = end++) {
    while (widths[end] === widths[start]) end++;
    if (widths[start] > 1 && end - start > best.length) best = { start, length: end - start };
  }
  return best;
}

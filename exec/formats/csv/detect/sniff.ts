/** Finds a file's delimiter by reading its first records with each of the usual ones. */
import { DataError } from '../../../../planner/errors.js';
import { describeValue } from '../../../values/describe.js';
import { isQuoted } from '../../cells/cells.js';
import { numberReadings } from '../../cells/spelled-numbers.js';
import { longestStretch } from './sample.js';
import { COMMA, QUOTE, SEMICOLON, USUAL_DELIMITERS } from '../syntax.js';
import { INCOMPLETE, STRAY_TEXT, Tokenizer } from '../tokenizer.js';
import type { TextWindow } from '../../text/window.js';

const SAMPLED_RECORDS = 100;
const SAMPLED_CELLS = 256;

interface Trial {
  readonly delimiter: number;
  /** The number of cells in each record. */
  readonly widths: readonly number[];
  /** Whether a quote turned up inside an unquoted cell, as a wrong delimiter makes likely. */
  readonly strayQuote: boolean;
  readonly fault?: number;
}

export interface Sniffed {
  readonly delimiter: number;
  /** Which lines it divides, if not the first. The file then has a title, or one column. */
  readonly divides?: 'all others' | 'some others';
}

/** It grows the window if that holds no whole record. */
export function sniffDelimiter(text: TextWindow, path: string): Sniffed {
  for (;;) {
    const trials = USUAL_DELIMITERS.map((delimiter) => tryDelimiter(text, delimiter));
    const undecided = trials.every(({ widths }) => widths.length === 0);
    const cutShort = !text.final && trials.some(({ fault }) => fault !== STRAY_TEXT);
    if (!undecided || !cutShort) {
      const delimiter = ofEvenTable(trials, path) ?? ofDecimals(text);
      return delimiter === undefined ? ofUnevenTable(trials) : { delimiter };
    }
    text.slide(0);
  }
}

function tryDelimiter(text: TextWindow, delimiter: number): Trial {
  const tokenizer = new Tokenizer(text, delimiter);
  const bounds = new Int32Array(SAMPLED_CELLS * 2);
  const widths: number[] = [];
  let strayQuote = false;
  for (let at = 0; at < text.length && widths.length < SAMPLED_RECORDS;) {
    const next = tokenizer.record(at, bounds, 0);
    if (next === INCOMPLETE && !text.final) break;
    if (next < 0) return { delimiter, widths, strayQuote, fault: next };
    if (!tokenizer.wasBlank(at)) widths.push(tokenizer.cells);
    strayQuote ||= hasStrayQuote(text.bytes, bounds.subarray(0, tokenizer.cells * 2));
    at = next;
  }
  return { delimiter, widths, strayQuote };
}

function hasStrayQuote(bytes: Uint8Array, bounds: Int32Array): boolean {
  for (let slot = 0; slot < bounds.length; slot += 2) {
    if (isQuoted(bytes, bounds[slot])) continue;
    for (let at = bounds[slot]; at < bounds[slot + 1]; at++) if (bytes[at] === QUOTE) return true;
  }
  return false;
}

function ofEvenTable(trials: readonly Trial[], file: string): number | undefined {
  const tables = trials.filter(({ widths, fault }) => fault === undefined && isTable(widths));
  const clean = tables.filter(({ strayQuote }) => !strayQuote);
  const fitting = clean.length > 0 ? clean : tables;
  if (fitting.length === 1) return fitting[0].delimiter;
  if (fitting.length > 1) {
    const rivals = fitting.map(nameOf).join(' or ');
    const problem = `The delimiter could be ${rivals}. Set the option delimiter.`;
    throw new DataError('AMBIGUOUS_FILE', problem, { file });
  }
  return undefined;
}

/** One column of numbers with commas, under a name that has none. */
function ofDecimals(text: TextWindow): number | undefined {
  const [name, ...lines] = text.decode(0, text.length).split(/[\r\n]+/, SAMPLED_RECORDS);
  const isNumber = (line: string): boolean =>
    line === '' || numberReadings(line).comma !== undefined;
  const hasCommas = lines.some((line) => line.includes(','));
  return hasCommas && !/[,;\t|]/.test(name) && lines.every(isNumber) ? SEMICOLON : undefined;
}

/** The file has a title, a footer or a bad row, or it has one column. */
function ofUnevenTable(trials: readonly Trial[]): Sniffed {
  const stretches = trials.map(({ delimiter, widths }) => ({
    delimiter,
    widths,
    ...longestStretch(widths),
  }));
  const firstWidth = ({ widths }: Pick<Trial, 'widths'>): number => widths[0] ?? 0;
  const widest = stretches.reduce((a, b) => (firstWidth(b) > firstWidth(a) ? b : a));
  const longest = stretches.reduce((a, b) => (b.length > a.length ? b : a), widest);
  if (firstWidth(widest) > 1) {
    // A comma in a title must not outweigh the delimiter of the table below it.
    const isTitled =
      longest.length > Math.max(widest.length, 1) &&
      longest.start > 0 &&
      widest.widths[longest.start] !== firstWidth(widest);
    return { delimiter: (isTitled ? longest : widest).delimiter };
  }
  if (longest.length < 2) return { delimiter: COMMA };
  const isAllButFirst = longest.length === longest.widths.length - 1;
  return { delimiter: longest.delimiter, divides: isAllButFirst ? 'all others' : 'some others' };
}

function isTable(widths: readonly number[]): boolean {
  return widths[0] > 1 && widths.every((width) => width === widths[0]);
}

function nameOf({ delimiter }: Trial): string {
  return describeValue(String.fromCharCode(delimiter));
}

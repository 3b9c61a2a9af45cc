/** Finds a file's delimiter by reading its first records with each of the usual ones. */
import { DataError } from '../../../planner/errors.js';
import { describeValue } from '../../values/describe.js';
import { COMMA, QUOTE, USUAL_DELIMITERS } from './syntax.js';
import { INCOMPLETE, isQuoted, STRAY_TEXT, Tokenizer } from './tokenizer.js';
import type { TextWindow } from './window.js';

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

/** It grows the window if that holds no whole record. */
export function sniffDelimiter(text: TextWindow, path: string): number {
  for (;;) {
    const trials = USUAL_DELIMITERS.map((delimiter) => tryDelimiter(text, delimiter));
    const undecided = trials.every(({ widths }) => widths.length === 0);
    const cutShort = !text.final && trials.some(({ fault }) => fault !== STRAY_TEXT);
    if (!undecided || !cutShort) return choose(trials, path);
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

function choose(trials: readonly Trial[], file: string): number {
  const tables = trials.filter(({ widths, fault }) => fault === undefined && isTable(widths));
  const clean = tables.filter(({ strayQuote }) => !strayQuote);
  const fitting = clean.length > 0 ? clean : tables;
  if (fitting.length === 1) return fitting[0].delimiter;
  if (fitting.length > 1) {
    const rivals = fitting.map(nameOf).join(' or ');
    const problem = `The delimiter could be ${rivals}. Set the option delimiter.`;
    throw new DataError('AMBIGUOUS_FILE', problem, { file });
  }

  // The file has a bad row, which reading will report, or it has one column.
  const firstWidth = ({ widths }: Trial): number => widths[0] ?? 0;
  const widest = trials.reduce((a, b) => (firstWidth(b) > firstWidth(a) ? b : a));
  if (firstWidth(widest) > 1) return widest.delimiter;

  const titled = trials.find(({ widths }) => widths.length > 2 && isTable(widths.slice(1)));
  if (titled === undefined) return COMMA;
  const problem =
    `Every line but the first is divided by ${nameOf(titled)}. ` +
    `If the first is a title, remove it. If the file has one column, set the option delimiter.`;
  throw new DataError('AMBIGUOUS_FILE', problem, { file, line: 1 });
}

function isTable(widths: readonly number[]): boolean {
  return widths[0] > 1 && widths.every((width) => width === widths[0]);
}

function nameOf({ delimiter }: Trial): string {
  return describeValue(String.fromCharCode(delimiter));
}

/** A run of CSV is a table of cell bounds over raw text. */
import { type Cells, isQuoted, type NumberForm, type PlainNumbers } from '../cells/cells.js';
import { errorIn, type Flaw, NOT_UTF8 } from '../text/flaws.js';
import { type RunSetup, runsOf, TextRun } from '../text/run.js';
import type { TextSource } from '../text/source.js';
import type { Layout, Part } from './layout.js';
import { RegularRows } from './regular.js';
import { isBlank, isLineEnd, trimmedStart } from './syntax.js';
import { cellText, describeFault, INCOMPLETE, STRAY_TEXT, Tokenizer } from './tokenizer.js';

/** What a cell's bounds take, and about what its value will. */
const CELL_BYTES = 8;
const NOT_A_ROW =
  'For lines above or below the table, set the option skipRows or the option skipFooter. ' +
  'To skip bad rows, set the option onBadRow.';

export function readRuns(part: Part, setup: RunSetup): Iterable<Run> {
  return runsOf(part, (source) => new Run(source, part, setup));
}

export class Run extends TextRun implements Cells {
  readonly bounds: Int32Array;
  readonly stride: number;
  readonly hasLiterals: boolean = false;
  readonly quotesAllText: boolean;
  private readonly layout: Layout;
  private readonly tokenizer: Tokenizer;
  private readonly maxRows: number;
  /** The first rows of the run. */
  private regular: RegularRows | undefined;

  constructor(
    source: TextSource,
    private readonly part: Part,
    setup: RunSetup,
  ) {
    super(source, part, setup);
    const { limits, allocator } = setup;
    const width = part.layout.names.length;
    const affordable = Math.floor(limits.batchBytes / (width * CELL_BYTES));
    const possible = Math.ceil((part.end - part.start) / width);
    this.layout = part.layout;
    this.quotesAllText = part.layout.quotesAll;
    this.stride = width * 2;
    this.maxRows = Math.max(1, Math.min(limits.batchRows, affordable, possible));
    this.bounds = allocator.array(Int32Array, this.maxRows * this.stride);
    this.tokenizer = new Tokenizer(this.text, part.layout.delimiter);
  }

  startOf(row: number): number {
    return this.bounds[row * this.stride];
  }

  decode(start: number, end: number, quoted: boolean): string {
    const raw = this.text.decode(start, end);
    return quoted ? raw.replaceAll('""', '"') : raw;
  }

  plainNumbers(cell: number, form: NumberForm): PlainNumbers | undefined {
    return this.regular?.numbers(cell, form);
  }

  textOf(row: number, cell: number): string {
    const slot = row * this.stride + cell * 2;
    return cellText(this.text, this.bounds[slot], this.bounds[slot + 1]);
  }

  protected findRecords(checksUtf8: boolean): void {
    const { text, tokenizer, bounds, stride, maxRows } = this;
    const isWary = checksUtf8 || this.layout.skipsEmptyRows;
    const enough = Math.min(this.next + this.maxBytes, text.length);
    const regular = checksUtf8
      ? undefined
      : RegularRows.find(text.bytes, this.next, enough, this.layout, bounds);
    this.regular = regular;
    let at = regular?.end ?? this.next;
    let rows = regular?.rows ?? 0;
    while (at < enough && rows < maxRows) {
      const slot = rows * stride;
      let next = tokenizer.record(at, bounds, slot);
      if (next < 0) next = this.passFault(next);
      // In a file of one column a blank line has the right width, and is a null.
      else if (tokenizer.cells * 2 !== stride) this.passWrongWidth(at);
      else if (!isWary || this.isRow(at, next, slot, checksUtf8)) rows++;
      if (next === INCOMPLETE) break;
      at = next;
    }
    this.rows = rows;
    this.next = at;
  }

  private isRow(start: number, end: number, slot: number, checksUtf8: boolean): boolean {
    if (checksUtf8 && !this.isUtf8(start, end)) {
      this.flaws.addRecord(this.malformedAt(start, NOT_UTF8));
      return false;
    }
    const { bounds, text } = this;
    const startsEmpty =
      trimmedStart(text.bytes, bounds[slot], bounds[slot + 1]) === bounds[slot + 1];
    if (!startsEmpty || isQuoted(text.bytes, bounds[slot])) return true;
    return !(this.layout.skipsEmptyRows && this.isEmpty(start));
  }

  /** Whether a line has only delimiters and spaces. */
  private isEmpty(start: number): boolean {
    const { bytes } = this.text;
    let at = start;
    while (bytes[at] === this.layout.delimiter || isBlank(bytes[at])) at++;
    return isLineEnd(bytes[at]);
  }

  /** Returns where the next record starts, if the window reaches that far. */
  private passFault(fault: number): number {
    const { text, tokenizer } = this;
    if (fault === INCOMPLETE && !text.final) return INCOMPLETE;
    const flaw = this.quoteFlaw(fault);
    let next = fault;
    while (next === STRAY_TEXT) next = tokenizer.passStrayText();
    if (next !== INCOMPLETE) this.flaws.addRecord(flaw);
    // To skip such a row would be to skip the rest of the file.
    else if (text.final) throw errorIn(this.part.file, this.quoteFlaw(INCOMPLETE));
    return next;
  }

  private quoteFlaw(fault: number): Flaw {
    const { faultAt, cells } = this.tokenizer;
    return this.malformedAt(faultAt, describeFault(fault), this.layout.names[cells]);
  }

  private passWrongWidth(start: number): void {
    if (this.isEmpty(start)) return;
    const { names } = this.layout;
    const { cells } = this.tokenizer;
    const count = cells === 1 ? '1 cell' : `${cells} cells`;
    const problem = `The row has ${count}, but the first row of the table has ${names.length}.`;
    this.flaws.addRecord(this.malformedAt(start, `${problem} ${NOT_A_ROW}`, names[cells]));
  }
}

/** Reads a part of a file as runs of records, each run a table of cell bounds over raw text. */
import type { DataError, DataPlace } from '../../../planner/errors.js';
import type { Allocator } from '../../columns/allocator.js';
import { FileSource } from '../file.js';
import type { FormatSettings } from '../format.js';
import { firstInvalidLine, NOT_UTF8 } from './encoding.js';
import type { Layout } from './head.js';
import { malformed, placeAt } from './lines.js';
import { cellText, describeFault, INCOMPLETE, Tokenizer } from './tokenizer.js';
import { type Span, TextWindow } from './window.js';

/** Whole records of one file. */
export type Part = Span & Readonly<{ layout: Layout }>;

export type RunLimits = Pick<FormatSettings, 'batchRows' | 'batchBytes'>;

/** What a cell's bounds take, and about what its value will. */
const CELL_BYTES = 8;
/** The most text of a faulty row that an error holds. */
const EXCERPT_BYTES = 200;

/** Yields the same object each time, holding the next run. No run is empty. */
export function* readRuns(part: Part, limits: RunLimits, allocator: Allocator): Generator<Run> {
  const source = new FileSource(part.layout.path);
  try {
    const run = new Run(source, part, limits, allocator);
    while (run.advance()) yield run;
  } finally {
    source.close();
  }
}

export class Run {
  readonly text: TextWindow;
  /** The start and end in `text` of every cell, row by row. */
  readonly bounds: Int32Array;
  /** How far apart in `bounds` two cells of a column are. */
  readonly stride: number;
  rows: number = 0;
  private readonly layout: Layout;
  private readonly tokenizer: Tokenizer;
  private readonly maxRows: number;
  private readonly maxBytes: number;
  /** Where the next record starts in `text`. */
  private next: number = 0;

  constructor(source: FileSource, part: Part, limits: RunLimits, allocator: Allocator) {
    const width = part.layout.names.length;
    const affordable = Math.floor(limits.batchBytes / (width * CELL_BYTES));
    const possible = Math.ceil((part.end - part.start) / width);
    this.layout = part.layout;
    this.stride = width * 2;
    this.maxRows = Math.max(1, Math.min(limits.batchRows, affordable, possible));
    this.maxBytes = limits.batchBytes;
    this.bounds = allocator.array(Int32Array, this.maxRows * this.stride);
    this.text = new TextWindow(source, part, 2 * limits.batchBytes, allocator);
    this.tokenizer = new Tokenizer(this.text, part.layout.delimiter);
  }

  /** Returns false at the end of the part. */
  advance(): boolean {
    const { text } = this;
    // Reading ahead of need keeps the window's end from cutting a run short.
    if (!text.final && text.length - this.next < this.maxBytes) this.slide();
    for (;;) {
      const start = this.next;
      this.tokenize();
      this.requireUtf8(start, this.next);
      if (this.rows > 0) return true;
      if (text.final) return false;
      this.slide();
    }
  }

  /** The file and line of a row of this run, or of one of its cells. */
  placeOf(row: number, cell: number = 0): DataPlace {
    const start = this.bounds[row * this.stride + cell * 2];
    return placeAt(this.layout.path, this.text.position + start);
  }

  textOf(row: number, cell: number): string {
    const slot = row * this.stride + cell * 2;
    return cellText(this.text, this.bounds[slot], this.bounds[slot + 1]);
  }

  private slide(): void {
    this.text.slide(this.next);
    this.next = 0;
  }

  private tokenize(): void {
    const { text, tokenizer, bounds, stride, maxRows } = this;
    const enough = this.next + this.maxBytes;
    let at = this.next;
    let rows = 0;
    while (at < text.length && rows < maxRows && (at < enough || rows === 0)) {
      const next = tokenizer.record(at, bounds, rows * stride);
      if (next === INCOMPLETE && !text.final) break;
      if (next < 0) throw this.badQuotes(next);
      // In a file of one column a blank line has the right width, and is a null.
      if (tokenizer.cells * 2 === stride) rows++;
      else if (!tokenizer.wasBlank(at)) throw this.wrongWidth(at);
      at = next;
    }
    this.rows = rows;
    this.next = at;
  }

  private requireUtf8(start: number, end: number): void {
    const line = firstInvalidLine(this.text.bytes, start, end);
    if (line >= 0) throw this.fault(NOT_UTF8, line);
  }

  private badQuotes(fault: number): DataError {
    const { faultAt, cells } = this.tokenizer;
    return this.fault(describeFault(fault), faultAt, this.layout.names[cells]);
  }

  private wrongWidth(start: number): DataError {
    const { names } = this.layout;
    const { cells } = this.tokenizer;
    const count = cells === 1 ? '1 cell' : `${cells} cells`;
    const problem = `The row has ${count}, but the first row of the file has ${names.length}.`;
    return this.fault(problem, start, names[cells]);
  }

  /** The error's value is the rest of the line. */
  private fault(problem: string, at: number, column?: string): DataError {
    const { text } = this;
    const [value] = text.decode(at, Math.min(at + EXCERPT_BYTES, text.length)).split(/[\r\n]/, 1);
    return malformed(problem, this.layout.path, text.position + at, { column, value });
  }
}

/** Reads a part of a file as runs of records. A format says only how to find the records. */
import { isUtf8 } from 'node:buffer';
import type { Allocator } from '../../columns/allocator.js';
import type { Span } from '../files/cut.js';
import type { FormatSettings } from '../format.js';
import { type Flaw, Flaws } from './flaws.js';
import { type TextFile, TextSource } from './source.js';
import { TextWindow } from './window.js';

/** Whole records of one file. */
export type TextPart = Span & Readonly<{ file: TextFile }>;

export type RunLimits = Pick<FormatSettings, 'batchRows' | 'batchBytes'>;

export interface RunSetup {
  readonly limits: RunLimits;
  readonly allocator: Allocator;
  readonly skipsBadRows: boolean;
}

/** The most text of a faulty row that an error holds. */
const EXCERPT_BYTES = 200;

/** Yields the same object each time, holding the next run. Each has rows or flaws. */
export function* runsOf<R extends TextRun>(
  { file }: TextPart,
  start: (source: TextSource) => R,
): Generator<R, void, void> {
  const source = new TextSource(file);
  try {
    const run = start(source);
    while (run.advance()) yield run;
  } finally {
    source.close();
  }
}

export abstract class TextRun {
  readonly text: TextWindow;
  readonly flaws: Flaws;
  rows: number = 0;
  protected readonly maxBytes: number;
  /** Where the next record starts in `text`. */
  protected next: number = 0;

  constructor(source: TextSource, part: Span, { limits, allocator, skipsBadRows }: RunSetup) {
    this.maxBytes = limits.batchBytes;
    this.text = new TextWindow(source, part, 2 * limits.batchBytes, allocator);
    this.flaws = new Flaws(source.file, skipsBadRows);
  }

  /** Returns false at the end of the part. */
  advance(): boolean {
    const { text, flaws } = this;
    flaws.clear();
    // Reading ahead of need keeps the window's end from cutting a run short.
    if (!text.final && text.length - this.next < this.maxBytes) this.slide();
    for (;;) {
      const start = this.next;
      this.findRecords(false);
      if (!this.isUtf8(start, this.next)) {
        this.rewind(start);
        this.findRecords(true);
      }
      if (this.rows > 0 || flaws.ofRecords.length > 0) return true;
      if (this.next < text.length && this.next > start) continue;
      if (text.final) return false;
      this.slide();
    }
  }

  /** Where a row starts in `text`. */
  abstract startOf(row: number): number;

  /** Sets `rows`, and moves `next` past them. `checksUtf8` is for a run known to hold bad bytes. */
  protected abstract findRecords(checksUtf8: boolean): void;

  protected rewind(start: number): void {
    this.next = start;
    this.flaws.clear();
  }

  protected isUtf8(start: number, end: number): boolean {
    return isUtf8(this.text.bytes.subarray(start, end));
  }

  /** Its value is the rest of the line. */
  protected malformedAt(at: number, problem: string, column?: string): Flaw {
    const { text } = this;
    const [value] = text.decode(at, Math.min(at + EXCERPT_BYTES, text.length)).split(/[\r\n]/, 1);
    return { code: 'MALFORMED_FILE', problem, position: text.position + at, column, value };
  }

  private slide(): void {
    this.text.slide(this.next);
    this.next = 0;
  }
}

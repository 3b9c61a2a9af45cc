import type { Allocator } from '../../columns/allocator.js';
import { viewOf } from '../../columns/concat.js';
import { bufferOf } from '../../values/strings.js';
import type { FileSource } from '../file.js';
import { malformed } from './lines.js';
import { LF } from './syntax.js';

/** The bytes of a file from `start` up to, but not including, `end`. */
export type Span = Readonly<{ start: number; end: number }>;

/** Room for the sentinel, and for a word that is read starting on it. */
const SLACK = 4;
/** About the longest string that V8 can make. */
const MAX_RECORD_BYTES = 2 ** 29;

/** A stretch of text that slides along a span, and grows only when one record outgrows it. */
export class TextWindow {
  /** A line feed follows the text, so that a search for a cell's end needs no bounds check. */
  bytes: Uint8Array;
  words: DataView;
  length: number = 0;
  /** Where `bytes` starts in the file. */
  position: number;
  /** Whether the text reaches the end of the span. */
  final: boolean = false;
  private buffer: Buffer;

  constructor(
    private readonly source: FileSource,
    private readonly span: Span,
    size: number,
    private readonly allocator: Allocator,
  ) {
    this.position = span.start;
    this.bytes = this.allocate(size);
    this.words = viewOf(this.bytes);
    this.buffer = bufferOf(this.bytes);
    this.fill();
  }

  /** Drops the text before `from` and reads on. When nothing can go, the window doubles. */
  slide(from: number): void {
    if (from === 0) this.grow();
    else this.bytes.copyWithin(0, from, this.length);
    this.position += from;
    this.length -= from;
    this.fill();
  }

  decode(start: number, end: number): string {
    return this.buffer.toString('utf8', start, end);
  }

  private grow(): void {
    if (this.length >= MAX_RECORD_BYTES) {
      const problem = 'A row is longer than 512 MB. Is a closing quote missing?';
      throw malformed(problem, this.source.path, this.position);
    }
    const larger = this.allocate(Math.min(this.length * 2, MAX_RECORD_BYTES));
    larger.set(this.bytes);
    this.bytes = larger;
    this.words = viewOf(larger);
    this.buffer = bufferOf(larger);
  }

  private allocate(size: number): Uint8Array {
    return this.allocator.array(Uint8Array, Math.min(size, this.span.end - this.position) + SLACK);
  }

  private fill(): void {
    const remaining = this.span.end - this.position;
    const length = Math.min(this.bytes.length - SLACK, remaining);
    this.source.read(this.bytes.subarray(this.length, length), this.position + this.length);
    this.bytes[length] = LF;
    this.length = length;
    this.final = length === remaining;
  }
}

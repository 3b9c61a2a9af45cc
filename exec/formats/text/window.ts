import type { Allocator } from '../../columns/allocator.js';
import { copyAll, viewOf } from '../../columns/concat.js';
import { bufferOf } from '../../values/strings.js';
import { LF } from '../csv/syntax.js';
import type { Span } from '../files/cut.js';
import { malformed } from './flaws.js';
import type { TextSource } from './source.js';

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
  /** Where `bytes` starts in the file's text. */
  position: number;
  /** Whether the text reaches the end of the span. */
  final: boolean = false;
  private buffer: Buffer;

  constructor(
    private readonly source: TextSource,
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
    else if (from * 2 < this.length) this.bytes.copyWithin(0, from, this.length);
    else copyAll(this.bytes.subarray(from, this.length), this.bytes, 0);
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
      throw malformed(problem, this.source.file, this.position);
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
    const wanted = Math.min(this.bytes.length - SLACK, remaining);
    const room = this.bytes.subarray(this.length, wanted);
    const length = this.length + this.source.read(room, this.position + this.length);
    this.bytes[length] = LF;
    this.length = length;
    this.final = length === remaining || length < wanted;
  }
}

import { field, STRING } from '../../../planner/types/data-type.js';
import type { Column } from '../../columns/column.js';
import { buildColumn } from '../../values/builder.js';
import { stringReader } from '../../values/strings.js';

function continuesCharacter(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/**
 * One row of a string or binary column, read where it lies. Positions are indices into `bytes`.
 * A character is a code point of a string, and a byte of a binary.
 */
export class Span {
  readonly bytes: Uint8Array;
  start: number = 0;
  end: number = 0;
  private readonly isText: boolean;
  private row: number = 0;
  private decode: ((row: number) => string) | undefined = undefined;

  constructor(private readonly column: Column) {
    this.bytes = column.values as Uint8Array;
    this.isText = column.type.kind === 'string';
  }

  static of(text: string): Span {
    return new Span(buildColumn(field('', STRING), [text])).moveTo(0);
  }

  get size(): number {
    return this.end - this.start;
  }

  moveTo(row: number): this {
    this.row = row;
    this.start = this.column.offsets[row];
    this.end = this.column.offsets[row + 1];
    return this;
  }

  text(): string {
    this.decode ??= stringReader(this.column);
    return this.decode(this.row);
  }

  view(): Uint8Array {
    return this.bytes.subarray(this.start, this.end);
  }

  /** The number of characters before `end`. */
  count(end: number = this.end): number {
    const { bytes, start } = this;
    let count = end - start;
    if (!this.isText) return count;
    for (let at = start; at < end; at++) count -= Number(continuesCharacter(bytes[at]));
    return count;
  }

  /** The position `count` characters after `from`, or the end. */
  forward(from: number, count: number): number {
    const { bytes, end } = this;
    if (count >= end - from) return end;
    if (!this.isText) return from + Math.max(count, 0);
    let at = from;
    for (let left = count; left > 0 && at < end; left--) {
      at++;
      while (at < end && continuesCharacter(bytes[at])) at++;
    }
    return at;
  }

  /** The position `count` characters before `from`, or the start. */
  backward(from: number, count: number): number {
    const { bytes, start, isText } = this;
    let at = from;
    for (let left = count; left > 0 && at > start; left--) {
      at--;
      while (isText && at > start && continuesCharacter(bytes[at])) at--;
    }
    return at;
  }

  /** Whether `part` lies at a position, wholly within this span. */
  hasAt(part: Span, at: number): boolean {
    const { size } = part;
    if (at < this.start || at + size > this.end) return false;
    for (let i = 0; i < size; i++) {
      if (this.bytes[at + i] !== part.bytes[part.start + i]) return false;
    }
    return true;
  }

  /** The first position of `part` from `from` on, or -1. In UTF-8 it cannot be inside a character. */
  find(part: Span, from: number = this.start): number {
    if (part.size === 0) return from;
    const { bytes } = this;
    const first = part.bytes[part.start];
    const last = this.end - part.size;
    for (let at = from; at <= last; at++) {
      if (bytes[at] === first && this.hasAt(part, at)) return at;
    }
    return -1;
  }

  /** The last position of `part` up to `from`, or -1. */
  findLast(part: Span, from: number): number {
    for (let at = from; at >= this.start; at--) if (this.hasAt(part, at)) return at;
    return -1;
  }
}

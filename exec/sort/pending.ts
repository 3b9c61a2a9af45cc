import type { Key, KeyPart } from '../keys/key.js';
import type { Dominant } from './dominant.js';
import { BYTES_PER_WORD, goesOn } from './words.js';

/** The stretches of rows that a sort has yet to order, and the one that it is working on. */
export class Pending {
  start: number = 0;
  end: number = 0;
  /** The rows of the stretch tie on everything before this part, and this many bytes of it. */
  part: number;
  depth: number;
  private readonly stack: number[] = [];

  constructor(
    readonly parts: Key,
    length: number,
    part: number,
    depth: number,
  ) {
    this.part = part;
    this.depth = depth;
    this.add(0, length);
  }

  get keyPart(): KeyPart {
    return this.parts[this.part];
  }

  next(): boolean {
    const { stack } = this;
    if (stack.length === 0) return false;
    this.depth = stack.pop()!;
    this.part = stack.pop()!;
    this.end = stack.pop()!;
    this.start = stack.pop()!;
    return true;
  }

  /** For rows that the current word has yet to tell apart. */
  add(start: number, end: number): void {
    if (end - start > 1) this.stack.push(start, end, this.part, this.depth);
  }

  /** For rows that tie on all the parts before this one. */
  addFrom(start: number, end: number, part: number): void {
    if (part < this.parts.length) this.stack.push(start, end, part, 0);
  }

  /** For the whole stretch, once the rows that share a word of `part` have been set apart in it. */
  addAround({ word, start, end }: Dominant, part: number): void {
    if (part !== this.part) [this.part, this.depth] = [part, 0];
    this.add(this.start, this.start + start);
    this.addTie(this.start + start, this.start + end, word);
    this.add(this.start + end, this.end);
  }

  /** Rows that share `word` are ordered by whatever comes after it. */
  addTie(start: number, end: number, word: number): void {
    const { stack, part } = this;
    if (end - start <= 1) return;
    if (goesOn(this.keyPart, word)) stack.push(start, end, part, this.depth + BYTES_PER_WORD);
    else if (part + 1 < this.parts.length) stack.push(start, end, part + 1, 0);
  }
}

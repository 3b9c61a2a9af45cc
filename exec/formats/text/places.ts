/** Line numbers. Reading keeps only byte positions, and an error pays for the counting. */
import type { DataPlace } from '../../../planner/errors.js';
import { CR, LF } from '../csv/syntax.js';
import { type TextFile, TextSource } from './source.js';

const BLOCK_BYTES = 1 << 18;

/** The file and the physical line of a byte, as an editor would number it. */
export function placeAt(file: TextFile, position: number): DataPlace {
  const lines = new LineCounter(file);
  try {
    return lines.placeAt(position);
  } finally {
    lines.close();
  }
}

/** Takes positions in ascending order, and reads the file once for all of them. */
export class LineCounter {
  private readonly source: TextSource;
  private readonly buffer: Uint8Array = new Uint8Array(BLOCK_BYTES);
  private position: number = 0;
  private line: number = 1;
  private previous: number = 0;

  constructor(readonly file: TextFile) {
    this.source = new TextSource(file);
  }

  placeAt(end: number): DataPlace {
    while (this.position < end) {
      const block = this.buffer.subarray(0, end - this.position);
      this.count(block.subarray(0, this.source.read(block, this.position)));
      this.position += block.length;
    }
    return { file: this.file.path, line: this.line };
  }

  close(): void {
    this.source.close();
  }

  private count(block: Uint8Array): void {
    let { line, previous } = this;
    for (let i = 0; i < block.length; i++) {
      const byte = block[i];
      if (byte === CR || (byte === LF && previous !== CR)) line++;
      previous = byte;
    }
    this.line = line;
    this.previous = previous;
  }
}

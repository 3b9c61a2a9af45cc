/** A file as UTF-8 text, whatever its compression and encoding. */
import { ByteReader } from '../files/byte-reader.js';
import { decompressStream } from '../codecs/decompress.js';
import type { CodecName } from '../codecs/names.js';
import type { Span } from '../files/cut.js';
import { located } from '../fault.js';
import { FileSource } from '../files/file.js';
import type { InputFile } from '../format.js';
import { asUtf8, UTF8 } from './encoding.js';

/** Positions count bytes of the text in UTF-8. In a plain file they are the file's own. */
export interface TextFile extends InputFile {
  readonly codec?: CodecName;
  readonly encoding: string;
  /** The length of its byte-order mark. */
  readonly markBytes: number;
  /** Whether only ASCII has been seen so far, so that the encoding may yet change. */
  readonly isUndecided?: boolean;
}

/** Only a plain file can be read from the middle, and so be cut into parts. */
export function isPlain({ codec, encoding }: TextFile): boolean {
  return codec === undefined && encoding === UTF8;
}

export function wholeText(file: TextFile): Span {
  return isPlain(file) ? { start: file.markBytes, end: file.bytes } : { start: 0, end: Infinity };
}

export function contentsOf(
  source: FileSource,
  bytes: number,
  codec?: CodecName,
): Iterable<Uint8Array> {
  const input = new ByteReader({ source, start: 0, end: bytes });
  return codec ? decompressStream(codec, input) : input.chunks();
}

export class TextSource {
  private readonly source: FileSource;
  private chunks: Iterator<Uint8Array> | undefined;
  private chunk: Uint8Array = new Uint8Array(0);
  private chunkStart: number = 0;

  constructor(readonly file: TextFile) {
    this.source = new FileSource(file.path);
  }

  /** Fills `target`, or as much as the text has left, and returns how much that was. */
  read(target: Uint8Array, position: number): number {
    if (isPlain(this.file)) {
      return this.source.read(target.subarray(0, this.file.bytes - position), position).length;
    }
    let filled = 0;
    while (filled < target.length && this.seek(position + filled)) {
      const from = position + filled - this.chunkStart;
      const piece = this.chunk.subarray(from, from + target.length - filled);
      target.set(piece, filled);
      filled += piece.length;
    }
    return filled;
  }

  close(): void {
    this.source.close();
  }

  /** Decodes as far as a position, from the top if it lies behind. False if the text ends first. */
  private seek(position: number): boolean {
    const { path, bytes, codec, encoding } = this.file;
    if (this.chunks === undefined || position < this.chunkStart) {
      this.chunks = asUtf8(contentsOf(this.source, bytes, codec), encoding)[Symbol.iterator]();
      this.chunk = new Uint8Array(0);
      this.chunkStart = 0;
    }
    try {
      while (position >= this.chunkStart + this.chunk.length) {
        const next = this.chunks.next();
        if (next.done) return false;
        this.chunkStart += this.chunk.length;
        this.chunk = next.value;
      }
      return true;
    } catch (error) {
      throw located(error, { file: path });
    }
  }
}

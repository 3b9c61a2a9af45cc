import { copyBytes } from './concat.js';

const encoder = new TextEncoder();
/** Up to this length a loop beats the call into the encoder. */
const SHORT_TEXT = 48;

/** Bytes that are appended to, when their total is not known beforehand. */
export class ByteBuffer {
  bytes: Uint8Array = new Uint8Array(256);
  length: number = 0;

  /** Makes room for `count` more bytes. It may replace `bytes`. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(this.length + count, this.bytes.length * 2));
    larger.set(this.view());
    this.bytes = larger;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  /** Big-endian, as Java writes it. */
  int32(value: number): void {
    this.reserve(4);
    for (let shift = 24; shift >= 0; shift -= 8) this.bytes[this.length++] = value >> shift;
  }

  append(from: Uint8Array, start: number = 0, end: number = from.length): void {
    this.reserve(end - start);
    this.length = copyBytes(from, start, end, this.bytes, this.length);
  }

  /** Appends UTF-8. Returns false if half of a surrogate pair had to be replaced. */
  text(text: string): boolean {
    if (text.length <= SHORT_TEXT && this.ascii(text)) return true;
    this.reserve(Buffer.byteLength(text));
    this.length += encoder.encodeInto(text, this.bytes.subarray(this.length)).written;
    return text.isWellFormed();
  }

  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** Empties the buffer. What it held is good until more is appended. */
  drain(): Uint8Array {
    const bytes = this.view();
    this.length = 0;
    return bytes;
  }

  private ascii(text: string): boolean {
    this.reserve(text.length);
    const { bytes, length } = this;
    let seen = 0;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      seen |= code;
      bytes[length + i] = code;
    }
    if (seen < 0x80) this.length += text.length;
    return seen < 0x80;
  }
}

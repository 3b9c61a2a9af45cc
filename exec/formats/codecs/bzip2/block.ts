/** Undoes the steps that made a block, last first: Huffman codes, move-to-front, the sort, and runs. */
import { ByteBuffer } from '../../../columns/byte-buffer.js';
import { type Bits, HuffmanCode } from './bits.js';
import { derandomize } from './randomized.js';

const SYMBOLS_PER_SELECTOR = 50;
/** Symbols 0 and 1 are the digits of a count of the byte at the front. */
const RUN_SYMBOLS = 2;
/** This many equal bytes are followed by a count of more. */
const RUN_BYTES = 4;

/** `capacity` is the most bytes that the stream says it sorts at once. */
export function readBlock(bits: Bits, capacity: number): Uint8Array {
  const isRandomized = bits.read(1) === 1;
  const origin = bits.read(24);
  const bytes = unsort(readSorted(bits, capacity), origin);
  if (isRandomized) derandomize(bytes);
  return expandRuns(bytes);
}

function readSorted(bits: Bits, capacity: number): Uint8Array {
  const recent = readAlphabet(bits);
  const endSymbol = recent.length + 1;
  const codes = readCodes(bits, endSymbol + 1);
  const out = new ByteBuffer();
  for (let index = 0, weight = 1; ; index++) {
    const code = codes.at(Math.floor(index / SYMBOLS_PER_SELECTOR));
    if (code === undefined) throw new Error('A block has no end.');
    const symbol = code.decode(bits);
    if (symbol === endSymbol) return out.view();
    const isRun = symbol < RUN_SYMBOLS;
    const count = isRun ? weight * (symbol + 1) : 1;
    if (out.length + count > capacity) throw new Error('A block is too large.');
    repeat(moveToFront(recent, isRun ? 0 : symbol - 1), count, out);
    weight = isRun ? weight * 2 : 1;
  }
}

/** The bytes that occur, as a map of 16 ranges and then a map for each range that is used. */
function readAlphabet(bits: Bits): Uint8Array {
  const readMap = (): number[] => [...Array(16).keys()].filter(() => bits.read(1) === 1);
  const used = readMap().flatMap((range) => readMap().map((low) => range * 16 + low));
  if (used.length === 0) throw new Error('A block uses no byte.');
  return Uint8Array.from(used);
}

/** The code for each stretch of symbols. */
function readCodes(bits: Bits, symbolCount: number): HuffmanCode[] {
  const recent = Uint8Array.from(Array(bits.read(3)).keys());
  const selectors = Array.from({ length: bits.read(15) }, () => {
    let place = 0;
    while (place < recent.length && bits.read(1) === 1) place++;
    if (place === recent.length) throw new Error('A block selects a code that it lacks.');
    return moveToFront(recent, place);
  });
  const codes = Array.from(recent, () => new HuffmanCode(bits, symbolCount));
  return selectors.map((selector) => codes[selector]);
}

function moveToFront(recent: Uint8Array, place: number): number {
  const value = recent[place];
  for (let i = place; i > 0; i--) recent[i] = recent[i - 1];
  return (recent[0] = value);
}

/** The inverse of the Burrows-Wheeler transform. `origin` is the rank of the text among its rotations. */
function unsort(last: Uint8Array, origin: number): Uint8Array {
  if (origin >= last.length) throw new Error('A block starts outside itself.');
  const starts = new Int32Array(257);
  for (let i = 0; i < last.length; i++) starts[last[i] + 1]++;
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1];
  const next = new Int32Array(last.length);
  for (let i = 0; i < last.length; i++) next[starts[last[i]]++] = i;

  const text = new Uint8Array(last.length);
  for (let i = 0, at = next[origin]; i < text.length; i++, at = next[at]) text[i] = last[at];
  return text;
}

function expandRuns(bytes: Uint8Array): Uint8Array {
  const out = new ByteBuffer();
  for (let i = 0, equal = 0; i < bytes.length; i++) {
    if (equal === RUN_BYTES) {
      repeat(bytes[i - 1], bytes[i], out);
      equal = 0;
    } else {
      equal = equal > 0 && bytes[i] === bytes[i - 1] ? equal + 1 : 1;
      out.byte(bytes[i]);
    }
  }
  return out.view();
}

function repeat(byte: number, count: number, out: ByteBuffer): void {
  for (let i = 0; i < count; i++) out.byte(byte);
}

/** Integers of 64 and 128 bits, stored as little-endian 32-bit words. */

/** A number when it is a safe integer and a bigint otherwise, so that `===` compares values. */
export type Wide = number | bigint;

export const TWO_32 = 2 ** 32;
const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export function narrowed(value: bigint): Wide {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

export function fitsInt64(value: Wide): boolean {
  return typeof value === 'number' || BigInt.asIntN(64, value) === value;
}

/** `width` is the number of words in each value: 2 or 4. */
export function readWide(words: Int32Array, row: number, width: number): Wide {
  const at = row * width;
  const high = words[at + 1];
  const value = high * TWO_32 + (words[at] >>> 0);
  const sign = high >> 31;
  const fits64 = width === 2 || (words[at + 2] === sign && words[at + 3] === sign);
  return fits64 && Number.isSafeInteger(value) ? value : readBigInt(words, row, width);
}

export function readBigInt(words: Int32Array, row: number, width: number): bigint {
  const at = row * width;
  let value = BigInt(words[at + width - 1]);
  for (let i = width - 2; i >= 0; i--) value = (value << 32n) | BigInt(words[at + i] >>> 0);
  return value;
}

/** Any bigint that fits is accepted, small or not. */
export function writeWide(words: Int32Array, row: number, width: number, value: Wide): void {
  const at = row * width;
  if (typeof value === 'bigint') {
    for (let i = 0, rest = value; i < width; i++, rest >>= 32n) {
      words[at + i] = Number(BigInt.asIntN(32, rest));
    }
    return;
  }
  words[at] = value;
  words[at + 1] = Math.floor(value / TWO_32);
  if (width === 4) words[at + 2] = words[at + 3] = value < 0 ? -1 : 0;
}

/** The 64-bit value divided by at most a million, rounded down, with no bigint on the way. */
export function readDivided(words: Int32Array, row: number, divisor: number): number {
  const high = words[row * 2 + 1];
  const quotient = Math.floor(high / divisor);
  const rest = (high - quotient * divisor) * TWO_32 + (words[row * 2] >>> 0);
  return quotient * TWO_32 + Math.floor(rest / divisor);
}

/** Stores a safe integer times at most a million. Returns false if that passes 64 bits. */
export function writeMultiplied(
  words: Int32Array,
  row: number,
  value: number,
  factor: number,
): boolean {
  const upper = Math.floor(value / TWO_32);
  const low = (value - upper * TWO_32) * factor;
  const high = upper * factor + Math.floor(low / TWO_32);
  words[row * 2] = low;
  words[row * 2 + 1] = high;
  return high === (high | 0);
}

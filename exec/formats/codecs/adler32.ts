/** The checksum that ends a zlib stream: a sum of the bytes, under a sum of those sums. */
export type Checksummed = Readonly<{ checksum: number; length: number }>;

const MODULUS = 65_521;
/** The sums stay below 2^31 for this many bytes. */
const RUN_BYTES = 2048;

export function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let start = 0; start < bytes.length; start += RUN_BYTES) {
    const end = Math.min(start + RUN_BYTES, bytes.length);
    for (let i = start; i < end; i++) high += low += bytes[i];
    low %= MODULUS;
    high %= MODULUS;
  }
  return (high << 16) | low;
}

/** The checksum of some bytes followed by those of `next`. */
export function joinAdler32(checksum: number, next: Checksummed): number {
  const carried = (checksum & 0xffff) + MODULUS - 1;
  const low = (carried + (next.checksum & 0xffff)) % MODULUS;
  const high = ((checksum >>> 16) + (next.checksum >>> 16) + carried * next.length) % MODULUS;
  return (high << 16) | low;
}

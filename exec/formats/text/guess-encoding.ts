/** The encoding of text that has no byte-order mark. */
import { isUtf8 } from 'node:buffer';
import { bufferOf } from '../../values/strings.js';
import { PROBE_BYTES, UTF8 } from './encoding.js';

const WESTERN = 'windows-1252';

const UNASSIGNED_IN_WESTERN = /[\x81\x8d\x8f\x90\x9d]/;
/** Legacy text forms a valid UTF-8 sequence by chance, but seldom. */
const FAULTS_PER_CHANCE = 20;

/** The ASCII in UTF-16 puts a zero in every other byte. */
export function unmarkedUtf16(head: Uint8Array): string | undefined {
  const probe = head.subarray(0, PROBE_BYTES);
  const zeros = [0, 0];
  for (const [at, byte] of probe.entries()) if (byte === 0) zeros[at % 2]++;
  const [even, odd] = zeros.map((count) => (2 * count) / probe.length);
  if (odd > 0.5 && even < 0.1) return 'utf-16le';
  return even > 0.5 && odd < 0.1 ? 'utf-16be' : undefined;
}

/**
 * Judges the stretch that starts at a text's first byte outside ASCII. Damaged UTF-8, and text in
 * other scripts, are called UTF-8, so that reading them fails at the right line.
 */
export function utf8OrWestern(stretch: Uint8Array, isCut: boolean): string {
  const bytes = bufferOf(isCut ? withoutLastCharacter(stretch) : stretch);
  if (isUtf8(bytes)) return UTF8;
  const asUtf8 = bytes.toString();
  const faults = count(asUtf8, /\uFFFD/g);
  const sequences = count(asUtf8, /[\u0080-\uFFFC]/g);
  const isLegacy = faults > sequences * FAULTS_PER_CHANCE;
  return isLegacy && looksWestern(bytes.toString('latin1')) ? WESTERN : UTF8;
}

function withoutLastCharacter(bytes: Uint8Array): Uint8Array {
  let end = bytes.length - 1;
  while (end > bytes.length - 4 && (bytes[end] & 0xc0) === 0x80) end--;
  return bytes.subarray(0, end);
}

/** Western words have an accent here and there. In other scripts whole words lie outside ASCII. */
function looksWestern(text: string): boolean {
  if (UNASSIGNED_IN_WESTERN.test(text)) return false;
  // A rating such as €€€ is no word.
  const squeezed = text.replace(/([\x80-\xff])\1+/g, '$1');
  const inWords = squeezed.match(/[\x80-\xff]{3,}/g)?.join('').length ?? 0;
  return inWords * 2 < count(squeezed, /[\x80-\xff]/g);
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

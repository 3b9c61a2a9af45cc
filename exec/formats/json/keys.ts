import { unescaped } from './syntax.js';
import type { Tape } from './tape.js';

const MAX_KNOWN = 1 << 14;
const MAX_KNOWN_BYTES = 256;
/** Keeps a hash among the integers that V8 does not box. */
const HASH_MASK = 0x3fffffff;

type Known = Readonly<{ bytes: Uint8Array; name: string }>;

/** Gives the name in a key. The same few come again and again, so each becomes a string once. */
export class KeyNames {
  private readonly known = new Map<number, Known>();

  constructor(private readonly tape: Tape) {}

  of(key: number): string {
    const { text } = this.tape;
    const { bytes } = text;
    const start = this.tape.start(key);
    const end = this.tape.end(key);
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 131) + bytes[at]) & HASH_MASK;
    const known = this.known.get(hash);
    if (known !== undefined && isSame(known.bytes, bytes, start, end)) return known.name;

    const name = unescaped(text.decode(start, end));
    if (this.known.size < MAX_KNOWN && end - start <= MAX_KNOWN_BYTES) {
      this.known.set(hash, { bytes: bytes.slice(start, end), name });
    }
    return name;
  }
}

function isSame(known: Uint8Array, bytes: Uint8Array, start: number, end: number): boolean {
  if (known.length !== end - start) return false;
  for (let i = 0; i < known.length; i++) if (known[i] !== bytes[start + i]) return false;
  return true;
}

/** Node's end of the socket to bridge.py. It blocks, as a function's iterator cannot wait. */
import { readSync, writeSync } from 'node:fs';

const KINDS = { need: 'N', batch: 'B', error: 'E', done: 'D' } as const;
const HEADER_BYTES = 5;

export class Pipe {
  constructor(private readonly descriptor: number) {}

  send(kind: keyof typeof KINDS, body: Uint8Array = new Uint8Array(0)): void {
    const header = Buffer.alloc(HEADER_BYTES, KINDS[kind]);
    header.writeUInt32LE(body.length, 1);
    for (const bytes of [header, body])
      for (let at = 0; at < bytes.length;) at += writeSync(this.descriptor, bytes, at);
  }

  /** The first message is the task. Later ones answer `need`, and are empty after the last batch. */
  receive(): Uint8Array {
    return this.read(this.read(HEADER_BYTES).readUInt32LE(1));
  }

  private read(length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let at = 0; at < length;) {
      const count = readSync(this.descriptor, bytes, at, length - at, null);
      // Spark has ended the task, so nobody is left to tell.
      if (count === 0) process.exit(1);
      at += count;
    }
    return bytes;
  }
}

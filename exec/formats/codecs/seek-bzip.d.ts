/** The library's decoder, a block at a time. These members are not public, so its version is pinned. */
declare module 'seek-bzip' {
  export default class Bunzip {
    /** Reads a stream's header. */
    constructor(
      input: { readByte(): number; read(into: Uint8Array, at: number, count: number): number },
      output: { writeByte(byte: number): void },
    );
    readonly reader: { read(bits: number): number };
    readonly streamCRC: number;
    /** Returns false at the end of the stream. */
    _init_block(): boolean;
    /** Writes the block out, and verifies its checksum. */
    _read_bunzip(): void;
  }
}

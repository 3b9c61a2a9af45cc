/** Writes SequenceFiles. Every fragment starts with a sync mark, where a reader can split the file. */
import { ByteBuffer } from '../../columns/byte-buffer.js';
import type { Batch, Column } from '../../columns/column.js';
import { compress } from '../codecs/compress.js';
import type { WrittenCodec } from '../codecs/names.js';
import type { FormatEncoder, FormatWriter, Fragment, WriteRequest } from '../format.js';
import { type Header, syncMark, writeHeader } from './header.js';
import { contentsOf, pairColumns, type PairOptions } from './pairs.js';
import { writeVarint } from './varint.js';
import { type ValueWriter, WRITABLES } from './writables.js';

export interface SequenceOptions extends PairOptions {
  readonly codec?: WrittenCodec;
  readonly inBlocks: boolean;
  /** Random, so that no value holds it, and the same on every thread. */
  readonly sync: Uint8Array;
}

type Request = WriteRequest<SequenceOptions>;

/** Hadoop's own sizes, before compression. */
const BLOCK_BYTES = 1_000_000;
const SYNC_INTERVAL = 100 * 1024;

export const writer: FormatWriter<SequenceOptions, null> = {
  demand: ({ maySerialize }) => (maySerialize ? 'pairs' : 'columns'),
  check: (request) => void headerOf(request),
  encoder: (request) => new SequenceEncoder(request),
  header: (request) => writeHeader(headerOf(request)),
  footer: () => new Uint8Array(0),
};

function headerOf(request: Request): Header {
  const { codec, inBlocks, sync } = request.options;
  return { ...contentsOf(request, request.options), codec, inBlocks, sync };
}

/** The records between two sync marks. */
interface Run {
  readonly bytes: number;
  add(row: number, key: ValueWriter, value: ValueWriter): void;
  /** Appends the run as the file holds it, and starts afresh. */
  drain(out: ByteBuffer): void;
}

class SequenceEncoder implements FormatEncoder<null> {
  private readonly out: ByteBuffer = new ByteBuffer();
  private readonly header: Header;
  private readonly columnsOf: (batch: Batch) => Column[];
  private readonly run: Run;
  private readonly runBytes: number;

  constructor(request: Request) {
    const { codec, inBlocks } = request.options;
    this.header = headerOf(request);
    this.columnsOf = pairColumns(request, this.header);
    this.run = codec && inBlocks ? new Block(codec) : new SingleRecords(codec);
    this.runBytes = Math.min(inBlocks ? BLOCK_BYTES : SYNC_INTERVAL, request.settings.batchBytes);
  }

  add(batch: Batch): Fragment<null> | undefined {
    const { header, run } = this;
    const [keys, values] = this.columnsOf(batch);
    const key = WRITABLES[header.key].writer(keys);
    const value = WRITABLES[header.value].writer(values);
    for (let row = 0; row < batch.length; row++) {
      run.add(row, key, value);
      if (run.bytes >= this.runBytes) this.endRun();
    }
    return this.fragment();
  }

  flush(): Fragment<null> | undefined {
    if (this.run.bytes > 0) this.endRun();
    return this.fragment();
  }

  private endRun(): void {
    this.out.append(syncMark(this.header));
    this.run.drain(this.out);
  }

  private fragment(): Fragment<null> | undefined {
    return this.out.length > 0 ? { bytes: this.out.drain(), meta: null } : undefined;
  }
}

class SingleRecords implements Run {
  private readonly records: ByteBuffer = new ByteBuffer();
  private readonly record: ByteBuffer = new ByteBuffer();

  constructor(private readonly codec: WrittenCodec | undefined) {}

  get bytes(): number {
    return this.records.length;
  }

  add(row: number, key: ValueWriter, value: ValueWriter): void {
    const { records, record, codec } = this;
    record.length = 0;
    key(row, record);
    const keySize = record.length;
    value(row, record);
    if (codec) {
      const compressed = compress(codec, record.bytes.subarray(keySize, record.length));
      record.length = keySize;
      record.append(compressed);
    }
    records.int32(record.length);
    records.int32(keySize);
    records.append(record.bytes, 0, record.length);
  }

  drain(out: ByteBuffer): void {
    out.append(this.records.drain());
  }
}

class Block implements Run {
  private count: number = 0;
  /** The keys' lengths, the keys, the values' lengths and the values. */
  private readonly buffers: ByteBuffer[] = Array.from({ length: 4 }, () => new ByteBuffer());

  constructor(private readonly codec: WrittenCodec) {}

  /** Each length counts as a byte, so that records of nothing fill a block too. */
  get bytes(): number {
    return this.count * 2 + this.buffers[1].length + this.buffers[3].length;
  }

  add(row: number, key: ValueWriter, value: ValueWriter): void {
    const { buffers } = this;
    appendItem(row, key, buffers[0], buffers[1]);
    appendItem(row, value, buffers[2], buffers[3]);
    this.count++;
  }

  drain(out: ByteBuffer): void {
    writeVarint(this.count, out);
    this.count = 0;
    for (const buffer of this.buffers) {
      const compressed = compress(this.codec, buffer.drain());
      writeVarint(compressed.length, out);
      out.append(compressed);
    }
  }
}

function appendItem(row: number, write: ValueWriter, lengths: ByteBuffer, items: ByteBuffer): void {
  const start = items.length;
  write(row, items);
  writeVarint(items.length - start, lengths);
}

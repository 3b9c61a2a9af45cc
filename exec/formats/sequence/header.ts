/**
 * A SequenceFile begins with `SEQ`, its version, the key and value classes, two flags for the kind
 * of compression, the codec's class if there is one, metadata, and the file's sync marker.
 */
import { ByteBuffer } from '../../columns/byte-buffer.js';
import { describeValue } from '../../values/describe.js';
import { bufferOf } from '../../values/strings.js';
import type { ByteReader } from '../files/byte-reader.js';
import { CODEC_NAMES, codecClass, type CodecName, codecOfClass } from '../codecs/names.js';
import { damaged, Fault } from '../fault.js';
import { readLength, writeVarint } from './varint.js';
import { WRITABLE_NAMES, type WritableName } from './writables.js';

/** What the records of a file are. */
export interface Contents {
  readonly key: WritableName;
  readonly value: WritableName;
  /** Whether each value is a whole JS element, serialized. */
  readonly isSerialized: boolean;
}

export interface Header extends Contents {
  readonly codec: CodecName | undefined;
  /** Whether the codec is applied to blocks of records, and not to each value. */
  readonly inBlocks: boolean;
  readonly sync: Uint8Array;
}

export const SERIALIZED_ELEMENTS: Contents = {
  key: 'NullWritable',
  value: 'BytesWritable',
  isSerialized: true,
};
export const SYNC_BYTES = 16;
/** Stands where a record's length would, and announces the sync marker. */
export const SYNC_ESCAPE = -1;

const MAGIC = 'SEQ';
const VERSION = 6;
const PACKAGE = 'org.apache.hadoop.io.';
/** The metadata of serialized elements. Every release must read every version: see the docs. */
const ELEMENTS_KEY = 'sortframe.elements';
const ELEMENTS_VERSION = '1';

/** The escape and the marker, as they stand between records. */
export function syncMark({ sync }: Header): Uint8Array {
  const out = new ByteBuffer();
  out.int32(SYNC_ESCAPE);
  out.append(sync);
  return out.view();
}

export function writeHeader({
  key,
  value,
  isSerialized,
  codec,
  inBlocks,
  sync,
}: Header): Uint8Array {
  const out = new ByteBuffer();
  const writeText = (text: string): void => {
    writeVarint(Buffer.byteLength(text), out);
    out.text(text);
  };
  out.text(MAGIC);
  out.byte(VERSION);
  writeText(PACKAGE + key);
  writeText(PACKAGE + value);
  out.byte(Number(codec !== undefined));
  out.byte(Number(inBlocks));
  if (codec) writeText(codecClass(codec));
  const metadata = isSerialized ? [[ELEMENTS_KEY, ELEMENTS_VERSION]] : [];
  out.int32(metadata.length);
  for (const text of metadata.flat()) writeText(text);
  out.append(sync);
  return out.view();
}

export function readHeader(input: ByteReader): Header {
  readVersion(input);
  const key = writableNamed(readText(input), 'key');
  const value = writableNamed(readText(input), 'value');
  const isCompressed = input.byte() !== 0;
  const inBlocks = input.byte() !== 0;
  if (inBlocks && !isCompressed) throw damaged('it has compressed blocks and no codec');
  const codec = isCompressed ? codecNamed(readText(input)) : undefined;
  const isSerialized = holdsElements(readMetadata(input), key, value);
  return { key, value, isSerialized, codec, inBlocks, sync: input.take(SYNC_BYTES).slice() };
}

function readVersion(input: ByteReader): void {
  const start = bufferOf(input.peek(MAGIC.length)).toString('latin1');
  if (!MAGIC.startsWith(start)) {
    throw new Fault(
      'MALFORMED_FILE',
      `This is not a SequenceFile: it does not start with ${MAGIC}.`,
    );
  }
  const version = input.take(MAGIC.length + 1)[MAGIC.length];
  if (version !== VERSION)
    throw unsupported(`SequenceFile version ${version}`, `version ${VERSION}`);
}

function readText(input: ByteReader): string {
  return bufferOf(input.take(readLength(input))).toString();
}

function readMetadata(input: ByteReader): Map<string, string> {
  const metadata = new Map<string, string>();
  const count = input.int32();
  if (count < 0) throw damaged(`it has ${count} entries of metadata`);
  for (let i = 0; i < count; i++) metadata.set(readText(input), readText(input));
  return metadata;
}

function holdsElements(
  metadata: Map<string, string>,
  key: WritableName,
  value: WritableName,
): boolean {
  const version = metadata.get(ELEMENTS_KEY);
  if (version === undefined) return false;
  if (version !== ELEMENTS_VERSION) {
    throw unsupported(
      `${ELEMENTS_KEY} version ${describeValue(version)}`,
      `version ${ELEMENTS_VERSION}`,
    );
  }
  if (key === SERIALIZED_ELEMENTS.key && value === SERIALIZED_ELEMENTS.value) return true;
  throw damaged(`its serialized elements are pairs of ${key} and ${value}`);
}

function writableNamed(className: string, role: string): WritableName {
  const name = WRITABLE_NAMES.find((known) => PACKAGE + known === className);
  if (name) return name;
  throw unsupported(`the ${role} class ${describeClass(className)}`, WRITABLE_NAMES.join(', '));
}

function codecNamed(className: string): CodecName {
  const name = codecOfClass(className);
  if (name) return name;
  throw unsupported(`the codec ${describeClass(className)}`, CODEC_NAMES.join(', '));
}

/** A Java name is shown whole, however long its package. */
function describeClass(name: string): string {
  return /^[\w.$]{1,300}$/.test(name) ? name : describeValue(name);
}

function unsupported(what: string, known: string): Fault {
  return new Fault('UNSUPPORTED_FILE', `Cannot read ${what}. This release reads ${known}.`);
}

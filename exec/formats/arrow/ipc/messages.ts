/** Finds a file's messages. The numbers in calls on a `Table` are ids from Message.fbs and File.fbs. */
import { viewOf } from '../../../columns/concat.js';
import { bufferOf } from '../../../values/strings.js';
import { damaged, Fault } from '../../fault.js';
import type { FileSource } from '../../files/file.js';
import { invalid } from '../array.js';
import { CONTINUATION, MAGIC, MessageType, Version } from './constants.js';
import { Table } from './flatbuffer.js';
import { unsupported } from './schema.js';

const MAX_METADATA_BYTES = 2 ** 28;
/** The footer's length, then the magic. */
const TAIL_BYTES = 4 + MAGIC.length;
const NOT_ARROW = 'is not Arrow IPC: it starts with neither ARROW1 nor a schema';

/** First bytes, as Latin-1, and what to say of a file that has them. */
const SIGNATURES: readonly (readonly [string, string])[] = [
  ['FEA1', 'is in version 1 of Feather. Save it as version 2, which is Arrow IPC'],
  ['PAR1', 'is Parquet. Use read.parquet()'],
  ['\x1f\x8b\x08', 'is compressed with gzip. Decompress it first'],
];

export interface IpcFile {
  readonly source: FileSource;
  readonly bytes: number;
}

export interface Message {
  readonly type: number;
  readonly version: number;
  readonly header: Table;
  readonly start: number;
  readonly bodyStart: number;
  readonly end: number;
}

export interface Contents {
  readonly schema: Table;
  /** In a stream a dictionary holds for the batches after it, and in a file for all. */
  readonly isStream: boolean;
  /** Those after the schema, each read as it is pulled. */
  readonly messages: Iterable<Message>;
}

export function contentsOf(file: IpcFile): Contents {
  const head = bufferOf(readAt(file, 0, Math.min(file.bytes, MAGIC.length))).toString('latin1');
  if (head === MAGIC) return contentsOfFooter(file);
  const complaint = SIGNATURES.find(([signature]) => head.startsWith(signature))?.[1];
  if (complaint) throw new Fault('UNSUPPORTED_FILE', `The file ${complaint}.`);
  if (head === '') throw new Fault('MALFORMED_FILE', 'The file is empty, so it is not Arrow IPC.');
  const first = firstMessage(file, head);
  return { schema: first.header, isStream: true, messages: streamFrom(file, first.end) };
}

/** An old stream starts with a bare length, so any other file looks like a damaged one. */
function firstMessage(file: IpcFile, head: string): Message {
  try {
    const message = messageAt(file, 0);
    if (message?.type === MessageType.SCHEMA) return message;
  } catch (error) {
    if (!(error instanceof Fault) || head.startsWith('\xff\xff\xff\xff')) throw error;
  }
  throw new Fault('MALFORMED_FILE', `The file ${NOT_ARROW}.`);
}

/** The mark that ends a stream is optional. */
function* streamFrom(file: IpcFile, start: number): Iterable<Message> {
  for (let at = start; at < file.bytes;) {
    const message = messageAt(file, at);
    if (message === undefined) {
      if (prefixAt(file, at).end < file.bytes) throw invalid('more follows the end of its stream');
      return;
    }
    yield message;
    at = message.end;
  }
}

function contentsOfFooter(file: IpcFile): Contents {
  const end = Math.max(MAGIC.length, file.bytes - TAIL_BYTES);
  const tail = bufferOf(readAt(file, end, file.bytes - end));
  if (tail.toString('latin1', 4) !== MAGIC) {
    throw invalid('it has no footer, so it was cut short or is still being written');
  }
  const size = tail.readInt32LE(0);
  const footer = metadataAt(file, end - size, size);
  const starts = [2, 3].flatMap((id) => footer.counts(id, 3));
  return { schema: footer.table(1), isStream: false, messages: messagesAt(file, starts) };
}

function* messagesAt(file: IpcFile, starts: readonly number[]): Iterable<Message> {
  if (new Set(starts).size < starts.length) throw invalid('its footer lists a batch twice');
  for (const start of starts) yield requireMessage(file, start);
}

export function requireMessage(file: IpcFile, start: number): Message {
  const message = messageAt(file, start);
  if (message === undefined) throw invalid('a batch is not where it should be');
  return message;
}

/** Undefined at the mark that ends a stream. */
function messageAt(file: IpcFile, start: number): Message | undefined {
  const { size, end: metadataStart } = prefixAt(file, start);
  if (size === 0) return undefined;
  const message = metadataAt(file, metadataStart, size);
  const version = message.short(0);
  if (version < Version.V4 || version > Version.V5) {
    throw unsupported(`version ${version + 1} of the metadata`);
  }
  const bodyStart = metadataStart + size;
  const end = bodyStart + message.count(3);
  if (end > file.bytes) throw damaged('a batch runs past its end');
  return { type: message.byte(1), version, header: message.table(2), start, bodyStart, end };
}

/** The size of a message's metadata, and where the bytes that give it end. */
function prefixAt(file: IpcFile, start: number): Readonly<{ size: number; end: number }> {
  const wordAt = (at: number): number => viewOf(readAt(file, at, 4)).getInt32(0, true);
  const first = wordAt(start);
  if (first !== CONTINUATION) return { size: first, end: start + 4 };
  return { size: wordAt(start + 4), end: start + 8 };
}

function metadataAt(file: IpcFile, start: number, size: number): Table {
  if (size < 0 || size > MAX_METADATA_BYTES) throw invalid('its metadata has an impossible size');
  return Table.root(readAt(file, start, size));
}

function readAt({ source, bytes }: IpcFile, start: number, size: number): Uint8Array {
  if (start < 0 || start + size > bytes) throw damaged('a message runs past its end');
  return source.read(new Uint8Array(size), start);
}

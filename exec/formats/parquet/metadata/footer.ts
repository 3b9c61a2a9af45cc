/** Reads and checks a file's footer. The numbers in calls on a `Struct` are thrift field ids. */
import { Fault } from '../../fault.js';
import { FileSource } from '../../files/file.js';
import type { InputFile } from '../../format.js';
import { JS_FORMS_KEY, MAGIC, Repetition } from '../constants.js';
import { malformed, unsupported } from '../fault.js';
import { type Annotation, annotationOf } from './annotation.js';
import { parseStruct, type Struct } from './thrift.js';

const ENCRYPTED_MAGIC = 'PARE';
const GZIP_MAGIC = '\x1f\x8b';
/** The footer's length, then the magic. */
const TAIL_BYTES = 8;
const MAX_DEPTH = 200;

/** A node of the schema as the file has it. Only leaves have a physical type. */
export interface Element {
  readonly name: string;
  readonly repetition: number;
  readonly physical: number | undefined;
  readonly typeLength: number;
  readonly annotation: Annotation;
  readonly children: readonly Element[];
}

/** One leaf column of one row group. */
export interface Chunk {
  readonly start: number;
  readonly end: number;
  readonly codec: number;
  /** How many values it has, counting nulls and empty lists. */
  readonly slots: number;
  readonly uncompressedBytes: number;
}

/** The bounds are plain-encoded, and are views of the footer. */
export interface Statistics {
  readonly min?: Uint8Array;
  readonly max?: Uint8Array;
  readonly nulls?: number;
  /** Old bounds were found by signed comparison, which is wrong for bytes and unsigned integers. */
  readonly legacy: boolean;
}

/** `chunks` and `statistics` have an entry for each leaf. */
export interface RowGroup {
  readonly rows: number;
  readonly chunks: readonly Chunk[];
  readonly statistics: readonly (Statistics | undefined)[];
}

export interface Footer {
  readonly columns: readonly Element[];
  /** Those that have rows. */
  readonly groups: readonly RowGroup[];
  /** The paths, as JSON, of columns that we wrote from bigints or tuples. */
  readonly jsForms: ReadonlySet<string>;
  /** What order each leaf's bounds follow. Empty if the file does not say. */
  readonly orders: readonly ('type' | 'other')[];
  /** The name and version of the program that wrote it. */
  readonly writer: string;
}

export function readFooter(file: InputFile): Footer {
  const bytes = footerBytes(file);
  const metadata = parseStruct(bytes)?.struct;
  if (metadata === undefined) throw malformed('its footer cannot be parsed');
  if (metadata.has(8)) throw unsupported('encryption');

  const dataEnd = file.bytes - TAIL_BYTES - bytes.length;
  const groups = metadata
    .structs(4)
    .filter((group) => group.count(3) > 0)
    .map((group) => rowGroupOf(group, dataEnd));
  const rows = groups.reduce((sum, group) => sum + group.rows, 0);
  // Some writers leave the total at 0.
  if (![0, rows].includes(metadata.count(3))) throw malformed('its row counts disagree');
  const orders = metadata.has(7) ? metadata.structs(7) : [];
  return {
    columns: columnsOf(metadata.structs(2)),
    groups,
    jsForms: jsFormsOf(metadata),
    orders: orders.map((order) => (order.has(1) ? 'type' : 'other')),
    writer: metadata.has(6) ? metadata.text(6) : '',
  };
}

function footerBytes({ path, bytes: size }: InputFile): Uint8Array {
  if (size === 0) throw new Fault('MALFORMED_FILE', 'The file is empty, so it is not Parquet.');
  const source = new FileSource(path);
  const read = (start: number, end: number): Buffer => {
    const bytes = Buffer.alloc(Math.min(end, size) - start);
    source.read(bytes, start);
    return bytes;
  };
  try {
    const head = read(0, MAGIC.length).toString('latin1');
    if (head === ENCRYPTED_MAGIC) throw unsupported('encryption');
    if (head.startsWith(GZIP_MAGIC)) {
      throw new Fault('UNSUPPORTED_FILE', 'The file is compressed with gzip. Decompress it first.');
    }
    if (head !== MAGIC) {
      throw new Fault(
        'MALFORMED_FILE',
        `The file is not Parquet: it does not start with ${MAGIC}.`,
      );
    }
    const end = Math.max(0, size - TAIL_BYTES);
    const tail = read(end, size);
    if (tail.toString('latin1', 4) !== MAGIC) {
      throw malformed('it has no footer, so it was cut short or is still being written');
    }
    const start = end - tail.readUInt32LE(0);
    if (start < MAGIC.length) throw malformed('its footer is longer than the file');
    return read(start, end);
  } finally {
    source.close();
  }
}

/** The schema is stored depth first, with each group giving the number of its children. */
function columnsOf(flat: readonly Struct[]): readonly Element[] {
  let next = 0;
  const readElement = (depth: number): Element => {
    if (next === flat.length) throw malformed('its schema ends early');
    if (depth > MAX_DEPTH) throw unsupported(`more than ${MAX_DEPTH} levels of nesting`);
    const raw = flat[next++];
    const children: Element[] = [];
    while (children.length < raw.count(5, 0)) children.push(readElement(depth + 1));
    return {
      name: raw.text(4),
      repetition: raw.int(3, Repetition.REQUIRED),
      physical: children.length === 0 && raw.has(1) ? raw.int(1) : undefined,
      typeLength: raw.int(2, 0),
      annotation: annotationOf(raw),
      children,
    };
  };
  const root = readElement(0);
  if (next < flat.length) throw malformed('its schema has columns that belong nowhere');
  return root.children;
}

function rowGroupOf(group: Struct, dataEnd: number): RowGroup {
  const columns = group.structs(1).map((column) => {
    if (column.has(1) && column.text(1) !== '') throw unsupported('columns kept in other files');
    return column.struct(3);
  });
  return {
    rows: group.count(3),
    chunks: columns.map((column) => chunkOf(column, dataEnd)),
    statistics: columns.map((column) =>
      column.has(12) ? statisticsOf(column.struct(12)) : undefined,
    ),
  };
}

function chunkOf(column: Struct, dataEnd: number): Chunk {
  const firstData = column.count(9);
  // Some writers give an absent dictionary the offset 0.
  const start = Math.min(firstData, column.count(11, 0) || firstData);
  const end = start + column.count(7);
  if (start < MAGIC.length || end > dataEnd) throw malformed('a column lies outside the file');
  return {
    start,
    end,
    codec: column.int(4),
    slots: column.count(5),
    uncompressedBytes: column.count(6),
  };
}

function statisticsOf(raw: Struct): Statistics {
  const legacy = !raw.has(5) && !raw.has(6);
  const [max, min] = (legacy ? [1, 2] : [5, 6]).map((id) =>
    raw.has(id) ? raw.bytes(id) : undefined,
  );
  const nulls = raw.int(3, -1);
  return { min, max, nulls: nulls < 0 ? undefined : nulls, legacy };
}

function jsFormsOf(metadata: Struct): Set<string> {
  const entries = metadata.has(5) ? metadata.structs(5) : [];
  const entry = entries.find((candidate) => candidate.text(1) === JS_FORMS_KEY);
  return new Set(entry?.has(2) ? entry.text(2).split('\n') : []);
}

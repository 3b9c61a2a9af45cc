/**
 * Reads SequenceFiles. Opening cuts each file at sync marks, so a part holds whole records, and no
 * length in it can be believed for more than the part's size.
 */
import { deserialize } from 'node:v8';
import { DataError, messageOf } from '../../../planner/errors.js';
import type { SequenceSpec } from '../../../planner/logical/query.js';
import { BINARY, type Field, field, INT64, SERIALIZED } from '../../../planner/types/data-type.js';
import { HEAP } from '../../columns/allocator.js';
import type { Batch, Column } from '../../columns/column.js';
import { bufferOf } from '../../values/strings.js';
import { ByteReader } from '../files/byte-reader.js';
import { conform, RowMisfit } from '../conform.js';
import { cutIntoParts, partsOfFiles, sizeUp, type Span, USUAL_COMPRESSION } from '../files/cut.js';
import { damaged, Fault, located, within } from '../fault.js';
import { FileSource } from '../files/file.js';
import type { FormatReader, InputFile, Opened, OpenRequest, ReadContext } from '../format.js';
import { RawBuilder } from '../raw-builder.js';
import { type Contents, type Header, readHeader, syncMark } from './header.js';
import { type ItemReader, recordsOf } from './records.js';
import { type WritableName, WRITABLES } from './writables.js';

type Part = Span & Readonly<{ path: string; header: Header }>;
type Fields = readonly Field[];

const MAX_HEADER_BYTES = 1 << 24;

export const reader: FormatReader<SequenceSpec, Fields, Part> = {
  open,
  read,
  locate: (_fields, { path }) => ({ file: path }),
  originOf: (_fields, { path }) => ({ path }),
};

async function open(request: OpenRequest<SequenceSpec>): Promise<Opened<Fields, Part>> {
  const parts = await partsOfFiles(request, (file) => openFile(file, request));
  const contents = commonContents(parts);
  const fields = fieldsOf(contents, request.spec);
  const sizes = parts.map(({ start, end, header }) => (end - start) * growthOf(header));
  return {
    form: contents.isSerialized ? 'scalar' : 'tuple',
    fields,
    ...sizeUp(sizes, request.settings),
    shared: fields,
    parts,
  };
}

async function openFile(
  { path, bytes }: InputFile,
  request: OpenRequest<SequenceSpec>,
): Promise<Part[]> {
  const source = new FileSource(path);
  try {
    const input = new ByteReader({ source, start: 0, end: Math.min(bytes, MAX_HEADER_BYTES) });
    const header = within({ file: path }, () => readHeader(input));
    const mark = syncMark(header);
    const spans = await cutIntoParts(
      source,
      { start: input.position, end: bytes },
      {
        partBytes: Math.ceil(request.settings.chunkBytes / growthOf(header)),
        markBytes: mark.length,
        find: (window) => bufferOf(window).indexOf(mark),
        breathe: () => request.breathe(),
      },
    );
    return spans.map((span) => ({ ...span, path, header }));
  } finally {
    source.close();
  }
}

function growthOf({ codec }: Header): number {
  return codec ? USUAL_COMPRESSION : 1;
}

/** A file with no records has no say, since nothing showed its writer which classes to name. */
function commonContents(parts: readonly Part[]): Contents {
  const [first = parts[0], ...others] = parts.filter(({ start, end }) => start < end);
  const expected = describe(first.header);
  const odd = others.find(({ header }) => describe(header) !== expected);
  if (odd === undefined) return first.header;
  const problem =
    `The file holds ${describe(odd.header)}, but ${first.path} holds ${expected}. ` +
    'Read them apart, and use union.';
  throw new DataError('SCHEMA_MISMATCH', problem, { file: odd.path });
}

function describe({ key, value, isSerialized }: Contents): string {
  return isSerialized ? 'serialized elements' : `pairs of ${key} and ${value}`;
}

function fieldsOf({ key, value, isSerialized }: Contents, { int64 }: SequenceSpec): Field[] {
  if (isSerialized) return [field('value', SERIALIZED)];
  return [key, value].map((name, i) => {
    const { type } = WRITABLES[name];
    const isNumber = type.kind === 'int64' && int64 !== 'bigint';
    return field(`_${i + 1}`, isNumber ? INT64 : type, type.kind === 'null');
  });
}

function* read(
  fields: Fields,
  part: Part,
  positions: readonly number[],
  { settings }: ReadContext,
): Generator<Batch> {
  const { path, header, start, end } = part;
  const source = new FileSource(path);
  const input = new ByteReader({ source, start, end });
  try {
    const records = recordsOf(input, header);
    const keys = new Items(header.key);
    const values = new Items(header.value);
    const isFull = (): boolean =>
      keys.length >= settings.batchRows ||
      keys.out.length + values.out.length >= settings.batchBytes;
    while (records.next(keys.read, values.read)) {
      while (!isFull() && records.next(keys.read, values.read));
      const { length } = keys;
      const raw = [keys.finish(), values.finish()].slice(-fields.length);
      yield {
        length,
        columns: positions.map((position) => checked(raw[position], fields[position])),
      };
    }
  } catch (error) {
    if (error instanceof Fault) error.message += ` Reading had reached byte ${input.position}.`;
    throw located(error, { file: path });
  } finally {
    source.close();
  }
}

/** The keys, or the values, of a batch. */
class Items extends RawBuilder {
  readonly read: ItemReader;

  constructor(name: WritableName) {
    const { type, read } = WRITABLES[name];
    super(type);
    this.read = (input, size) => {
      const end = input.position + size;
      read(input, this.out);
      if (input.position !== end)
        throw damaged(`a ${name} does not take the ${size} bytes it claims`);
      this.endValue();
    };
  }
}

/** Later steps trust a column's bytes, and could not name the file. */
function checked(column: Column, target: Field): Column {
  const { type } = target;
  if (type.kind === 'serialized') requireElements(column);
  if (type.kind !== 'string') return { ...column, type };
  try {
    return conform({ ...column, type: BINARY }, target, HEAP);
  } catch (error) {
    throw error instanceof RowMisfit ? new Fault('MALFORMED_FILE', error.message) : error;
  }
}

function requireElements({ values, offsets, length }: Column): void {
  try {
    for (let row = 0; row < length; row++)
      deserialize(values.subarray(offsets[row], offsets[row + 1]));
  } catch (cause) {
    const problem = `An element is damaged, or was stored by a newer Node.js: ${messageOf(cause)}`;
    throw new Fault('MALFORMED_FILE', problem, { cause });
  }
}

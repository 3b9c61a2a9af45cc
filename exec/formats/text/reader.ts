/** Reads lines. A file of plain UTF-8 is cut at line ends, and any other is one part that streams. */
import { DataError, type DataPlace } from '../../../planner/errors.js';
import type { TextSpec } from '../../../planner/logical/query.js';
import { field, STRING } from '../../../planner/types/data-type.js';
import { HEAP } from '../../columns/allocator.js';
import type { Batch } from '../../columns/column.js';
import { ByteReader } from '../files/byte-reader.js';
import { decompressStream } from '../codecs/decompress.js';
import { CODEC_NAMES, type CodecName, codecOfPath } from '../codecs/names.js';
import { conform, RowMisfit } from '../conform.js';
import { cutIntoParts, partsOfFiles, sizeUp, type Span, USUAL_COMPRESSION } from '../files/cut.js';
import { located, within } from '../fault.js';
import { FileSource } from '../files/file.js';
import type { FormatReader, InputFile, Opened, OpenRequest, ReadContext } from '../format.js';
import { asUtf8, ENCODING_ADVICE, encodingOf, PROBE_BYTES, UTF8 } from './encoding.js';
import { markedCodec } from './inspect.js';
import { nextLineStart, splitLines } from './lines.js';
import { placeAt } from './places.js';

type Shared = Readonly<{ encoding?: string }>;
type Part = Span & Readonly<{ path: string; codec?: CodecName }>;

const LINE = field('value', STRING, false);
const OTHER_CODECS = /\.(lz4|lzo|lzo_deflate|xz|br|zip)$/i;

export const reader: FormatReader<TextSpec, Shared, Part> = {
  open,
  read,
  locate,
  originOf: (_, { path }) => ({ path }),
};

async function open(request: OpenRequest<TextSpec>): Promise<Opened<Shared, Part>> {
  const parts = await partsOfFiles(request, (file) => openFile(file, request));
  const sizes = parts.map(
    ({ start, end, codec }) => (end - start) * (codec ? USUAL_COMPRESSION : 1),
  );
  const { rows, hasLargeParts } = sizeUp(sizes, request.settings);
  const { column, encoding } = request.spec;
  return {
    form: column === undefined ? 'scalar' : 'object',
    fields: [{ ...LINE, name: column ?? LINE.name }],
    rows,
    shared: { encoding },
    parts,
    // Even a small compressed file may hold a great deal.
    hasLargeParts: hasLargeParts || parts.some(({ codec }) => codec !== undefined),
  };
}

async function openFile(
  { path, bytes }: InputFile,
  request: OpenRequest<TextSpec>,
): Promise<Part[]> {
  requireKnownCodec(path);
  const whole = { path, start: 0, end: bytes, codec: codecOfPath(path) };
  if (whole.codec) return [whole];
  const source = new FileSource(path);
  try {
    const head = source.read(new Uint8Array(Math.min(bytes, PROBE_BYTES)), 0);
    const codec = markedCodec(head);
    if (codec) return [{ ...whole, codec }];
    const { name } = within({ file: path }, () => encodingOf(head, request.spec.encoding));
    if (name !== UTF8) return [whole];
    const spans = await cutIntoParts(source, whole, {
      partBytes: request.settings.chunkBytes,
      markBytes: 2,
      find: nextLineStart,
      breathe: () => request.breathe(),
    });
    return spans.map((span) => ({ ...span, path }));
  } finally {
    source.close();
  }
}

function requireKnownCodec(path: string): void {
  const other = OTHER_CODECS.exec(path)?.[1];
  if (other === undefined) return;
  const problem = `Cannot read the codec ${other}. This release reads ${CODEC_NAMES.join(', ')}.`;
  throw new DataError('UNSUPPORTED_FILE', problem, { file: path });
}

function* read(
  shared: Shared,
  part: Part,
  positions: readonly number[],
  { settings }: ReadContext,
): Generator<Batch> {
  const { path, start, end, codec } = part;
  const source = new FileSource(path);
  let passed = 0;
  try {
    const input = new ByteReader({ source, start, end });
    const bytes = codec ? decompressStream(codec, input) : input.chunks();
    for (const raw of splitLines(start === 0 ? asUtf8(bytes, shared.encoding) : bytes, settings)) {
      const lines = conform(raw, LINE, HEAP);
      yield { length: lines.length, columns: positions.map(() => lines) };
      passed += lines.length;
    }
  } catch (error) {
    if (!(error instanceof RowMisfit)) throw located(error, { file: path });
    const problem = `The text is not valid UTF-8. ${ENCODING_ADVICE}`;
    throw new DataError('MALFORMED_FILE', problem, locate(shared, part, passed + error.row));
  } finally {
    source.close();
  }
}

function locate(_: Shared, { path, start }: Part, row: number): DataPlace {
  const before = { path, bytes: start, encoding: UTF8, markBytes: 0 };
  return { file: path, line: placeAt(before, start).line! + row };
}

/** Finds a file's encoding and layout, and cuts its rows into parts. */
import type { CsvSpec } from '../../../planner/logical/query.js';
import type { Guess, InputFile, OpenRequest } from '../format.js';
import { encodingGuess, inspectText, scanText } from '../text/inspect.js';
import { placeAt } from '../text/places.js';
import { type TextFile, wholeText } from '../text/source.js';
import { refuseTotals, withoutFooter } from './detect/footer.js';
import { type Head, readHead, SAMPLE_BYTES } from './detect/head.js';
import type { Layout, Part } from './layout.js';
import { namedByPosition, requireDeclaredColumns } from './schema.js';
import { splitBody } from './split.js';

export interface OpenFile {
  readonly layout: Layout;
  readonly parts: readonly Part[];
  readonly rows: number;
  readonly guesses: readonly Guess[];
}

export async function openFile(input: InputFile, request: OpenRequest<CsvSpec>): Promise<OpenFile> {
  const { spec, schema, settings } = request;
  const breathe = (): Promise<void> => request.breathe();
  const inspected = inspectText(input, spec.encoding);
  // The header needs the encoding now. If only a later row shows it, the header is ASCII, and
  // no position has moved. That of a footer would.
  const { end } = wholeText(inspected);
  const top = { start: 0, end: spec.skipFooter ? end : Math.min(end, 4 * SAMPLE_BYTES) };
  const probed = await scanText(inspected, top, breathe);
  const head = readHead(probed, spec, schema?.row.fields);
  const byPosition = schema && spec.header === false && head.rows > 0;
  const layout = byPosition ? namedByPosition(head.layout, schema.row) : head.layout;
  if (layout.names.length === 0) return { layout, parts: [], rows: 0, guesses: [] };
  if (schema) requireDeclaredColumns(input.path, layout, schema.row);

  const body = await withoutFooter(probed, head.body, spec.skipFooter ?? 0, breathe);
  const { file, spans } = await splitBody(
    probed,
    body,
    layout.delimiter,
    settings.chunkBytes,
    breathe,
  );
  const parts = spans.map((span): Part => ({ ...span, file, layout }));
  if (spec.skipFooter === undefined && spec.inferTypes !== false && parts.length > 0) {
    await refuseTotals({ ...parts[0], end: parts.at(-1)!.end }, breathe);
  }
  return { layout, parts, rows: parts.length > 0 ? head.rows : 0, guesses: guessesOf(file, head) };
}

function guessesOf(file: TextFile, { layout, afterTitle }: Head): Guess[] {
  const guesses = {
    delimiter: String.fromCharCode(layout.delimiter),
    emptyRows: layout.skipsEmptyRows ? 'skip' : 'keep',
    ...(afterTitle !== undefined && { skipRows: placeAt(file, afterTitle).line! - 1 }),
    ...(layout.quotesAll && { nullValues: '' }),
    ...(layout.trims && { trim: true }),
  };
  const others = Object.entries(guesses).map(([option, value]) => ({
    file: file.path,
    option,
    value,
  }));
  return [encodingGuess(file), ...others];
}

/** Finds a file's encoding and framing, and cuts its records into parts. */
import type { JsonSpec } from '../../../planner/logical/query.js';
import { bufferOf } from '../../values/strings.js';
import { COMMA, QUOTE } from '../csv/syntax.js';
import { cutIntoParts, type Span } from '../files/cut.js';
import { FileSource } from '../files/file.js';
import type { InputFile, OpenRequest } from '../format.js';
import { type Cut, cutAt, inspectText, scanText } from '../text/inspect.js';
import { isPlain, type TextFile, TextSource, wholeText } from '../text/source.js';
import type { Framing, Part } from './records.js';
import { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, OPEN_ARRAY, OPEN_OBJECT } from './syntax.js';

type Request = OpenRequest<JsonSpec>;

const BLOCK_BYTES = 1 << 12;
/** No value can hold this: a string has no line end, and two items have a comma between them. */
const BETWEEN_OBJECTS = /\}[ \t]{0,16}[\r\n][ \t\r\n]{0,16}\{/;
const BETWEEN_OBJECTS_BYTES = 36;

export async function openFile(input: InputFile, request: Request): Promise<Part[]> {
  const inspected = inspectText(input, request.spec.encoding);
  const framing = framingOf(inspected);
  if (framing === undefined) return [];
  const { file, spans } = await (framing === 'array' ? cutArray : cutValues)(inspected, request);
  return spans.map((span, i) => ({
    ...span,
    file,
    framing,
    isFirst: i === 0,
    isLast: i === spans.length - 1,
  }));
}

/** Nothing, if the file is blank. */
function framingOf(file: TextFile): Framing | undefined {
  const source = new TextSource(file);
  try {
    const block = new Uint8Array(BLOCK_BYTES);
    for (
      let at = wholeText(file).start, length;
      (length = source.read(block, at)) > 0;
      at += length
    ) {
      const first = bufferOf(block)
        .toString('latin1', 0, length)
        .search(/[^ \t\r\n]/);
      if (first < 0) continue;
      if (block[first] === OPEN_ARRAY) return 'array';
      const start = bufferOf(block).toString('latin1', 0, source.read(block, at + first));
      return /^[^\r\n]*[{[][ \t]*[\r\n]/.test(start) ? 'values' : 'lines';
    }
    return undefined;
  } finally {
    source.close();
  }
}

async function cutValues(given: TextFile, request: Request): Promise<Cut> {
  const breathe = (): Promise<void> => request.breathe();
  const file = await scanText(given, wholeText(given), breathe);
  if (!isPlain(file)) return { file, spans: [wholeText(file)] };
  const source = new FileSource(file.path);
  try {
    const partBytes = request.settings.chunkBytes;
    const cutting = { partBytes, markBytes: BETWEEN_OBJECTS_BYTES, find: nextObject, breathe };
    return { file, spans: await cutIntoParts(source, wholeText(file), cutting) };
  } finally {
    source.close();
  }
}

function nextObject(bytes: Uint8Array): number {
  const match = BETWEEN_OBJECTS.exec(bufferOf(bytes).toString('latin1'));
  return match ? match.index + match[0].length - 1 : -1;
}

/** Whether a comma parts two records depends on all before it, so one thread reads the file. */
async function cutArray(given: TextFile, request: Request): Promise<Cut> {
  const { chunkBytes } = request.settings;
  const whole = wholeText(given);
  const finder = new ItemFinder(whole, chunkBytes);
  const visit = given.bytes > chunkBytes ? finder.scan.bind(finder) : undefined;
  const file = await scanText(given, whole, () => request.breathe(), visit);
  return cutAt(given, file, whole, finder.borders);
}

/** Follows strings and brackets across consecutive blocks, as far as the first array goes. */
class ItemFinder {
  readonly borders: number[];
  private depth: number = 0;
  private inString: boolean = false;
  /** 1 if the last block ended in the middle of an escape. */
  private carried: number = 0;
  private isDone: boolean = false;

  constructor(
    { start }: Span,
    private readonly partBytes: number,
  ) {
    this.borders = [start];
  }

  scan(block: Uint8Array, base: number): void {
    if (this.isDone) return;
    let { depth, inString } = this;
    let at = this.carried;
    for (; at < block.length; at++) {
      const byte = block[at];
      if (byte === QUOTE) inString = !inString;
      else if (inString) at += byte === BACKSLASH ? 1 : 0;
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++;
      else if (byte === COMMA && depth === 1) this.cutIfDue(base + at + 1);
      else if ((byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) && --depth === 0) break;
    }
    this.isDone = at < block.length;
    this.carried = at - block.length;
    this.depth = depth;
    this.inString = inString;
  }

  private cutIfDue(position: number): void {
    if (position - this.borders.at(-1)! >= this.partBytes) this.borders.push(position);
  }
}

/** Finds a text's encoding, and turns the text into UTF-8. */
import { bufferOf } from '../../values/strings.js';
import { Fault } from '../fault.js';

export const UTF8 = 'utf-8';
export const PROBE_BYTES = 512;
export const ENCODING_ADVICE = "Name its encoding, as in { encoding: 'windows-1252' }.";

export type Encoding = Readonly<{ name: string; markBytes: number }>;

/** Byte-order marks, as Latin-1. */
const MARKS: readonly (readonly [string, string])[] = [
  ['\xef\xbb\xbf', UTF8],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];
const UTF32_MARKS = ['\xff\xfe\0\0', '\0\0\xfe\xff'];

export function markedEncoding(head: Uint8Array): Encoding | undefined {
  const start = bufferOf(head).toString('latin1', 0, PROBE_BYTES);
  if (UTF32_MARKS.some((mark) => start.startsWith(mark))) {
    throw new Fault('UNSUPPORTED_FILE', 'The file is in UTF-32. Save it as UTF-8.');
  }
  const marked = MARKS.find(([mark]) => start.startsWith(mark));
  return marked && { name: marked[1], markBytes: marked[0].length };
}

/** A byte-order mark wins over what the user named. */
export function encodingOf(head: Uint8Array, named: string | undefined): Encoding {
  const marked = markedEncoding(head);
  if (marked) return marked;
  // Most of UTF-16 would pass for UTF-8, with a zero between the letters.
  if (named === undefined && head.subarray(0, PROBE_BYTES).includes(0)) {
    const problem =
      'The file has zero bytes, so it is binary, or UTF-16 with no byte-order mark. ' +
      "If it is text, name its encoding: 'utf-16le', 'utf-16be' or 'utf-8'.";
    throw new Fault('UNSUPPORTED_FILE', problem);
  }
  return { name: named ?? UTF8, markBytes: 0 };
}

/** Takes a text from its first byte, and drops its mark. Text in UTF-8 passes unchecked. */
export function* asUtf8(
  chunks: Iterable<Uint8Array>,
  named: string | undefined,
): Iterable<Uint8Array> {
  let convert: Converter | undefined;
  for (const chunk of withWholeHead(chunks)) {
    if (convert) {
      yield convert(chunk);
    } else {
      const { name, markBytes } = encodingOf(chunk, named);
      convert = converterFrom(name);
      yield convert(chunk.subarray(markBytes));
    }
  }
  if (convert) yield convert();
}

/** Joins the first chunks, until they are enough to tell the encoding. */
function* withWholeHead(chunks: Iterable<Uint8Array>): Iterable<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array(0);
  for (const chunk of chunks) {
    const joined: Uint8Array = head?.length ? Buffer.concat([head, chunk]) : chunk;
    head = head && joined.length < PROBE_BYTES ? joined : undefined;
    if (head === undefined) yield joined;
  }
  if (head) yield head;
}

/** Called with nothing at the end of the text. */
type Converter = (chunk?: Uint8Array) => Uint8Array;

function converterFrom(name: string): Converter {
  if (name === UTF8) return (chunk = new Uint8Array(0)) => chunk;
  const decoder = new TextDecoder(name, { fatal: true, ignoreBOM: true });
  const encoder = new TextEncoder();
  return (chunk) => {
    try {
      return encoder.encode(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch (cause) {
      throw new Fault('MALFORMED_FILE', `The text is not valid ${name}.`, { cause });
    }
  };
}

/** Cuts a file into parts, for formats in which a reader can find its place from any byte. */
import type { FileSource } from './file.js';
import type { FormatSettings, InputFile, OpenRequest } from '../format.js';

export type Span = Readonly<{ start: number; end: number }>;

export interface Cutting {
  /** The least size of any part but the last. */
  readonly partBytes: number;
  /** How many bytes it takes to recognize a place to cut. */
  readonly markBytes: number;
  /** The first place to cut within some bytes, or -1. */
  find(bytes: Uint8Array): number;
  breathe(): Promise<void>;
}

export const USUAL_COMPRESSION = 4;

const USUAL_ROW_BYTES = 24;
const SEARCH_BYTES = 1 << 14;

export async function partsOfFiles<Part>(
  request: OpenRequest<unknown>,
  open: (file: InputFile) => Promise<Part[]>,
): Promise<Part[]> {
  const files: Part[][] = [];
  for (const file of request.files) {
    files.push(await open(file));
    await request.breathe();
  }
  return files.flat();
}

/** There is always one part, even of nothing. */
export async function cutIntoParts(
  source: FileSource,
  whole: Span,
  cutting: Cutting,
): Promise<Span[]> {
  const parts: Span[] = [];
  let { start } = whole;
  do {
    const end = await nextCut(
      source,
      { start: start + cutting.partBytes, end: whole.end },
      cutting,
    );
    parts.push({ start, end });
    start = end;
  } while (start < whole.end);
  return parts;
}

async function nextCut(
  source: FileSource,
  { start, end }: Span,
  cutting: Cutting,
): Promise<number> {
  for (let at = start; at < end; at += SEARCH_BYTES) {
    const size = Math.min(SEARCH_BYTES + cutting.markBytes, end - at);
    const found = cutting.find(source.read(new Uint8Array(size), at));
    await cutting.breathe();
    if (found >= 0) return at + found;
  }
  return end;
}

/** What follows from the parts' sizes, as guessed for when they are decompressed. */
export function sizeUp(
  sizes: readonly number[],
  { chunkBytes }: FormatSettings,
): Readonly<{ rows: number; hasLargeParts: boolean }> {
  const bytes = sizes.reduce((a, b) => a + b, 0);
  return {
    rows: Math.ceil(bytes / USUAL_ROW_BYTES),
    hasLargeParts: sizes.some((size) => size > 2 * chunkBytes),
  };
}

/** What the end of a file holds besides rows: notes, or a row of totals. */
import { HEAP } from '../../../columns/allocator.js';
import { numberReadings, splitCurrency } from '../../cells/spelled-numbers.js';
import type { Span } from '../../files/cut.js';
import { errorIn } from '../../text/flaws.js';
import { MODEST } from '../../text/rows.js';
import { type TextFile, TextSource } from '../../text/source.js';
import { TextWindow } from '../../text/window.js';
import type { Part } from '../layout.js';
import { readRuns } from '../records.js';

const TAIL_BYTES = 1 << 16;
const LAST_LINE_BYTES = 1 << 12;
/** A larger one is not decompressed just to see its last line. */
const MAX_COMPRESSED_BYTES = 1 << 18;
const TOTAL = /^[\s",;|]*(grand |sub)?(totals?|sum|summe|gesamt\w*|totaal|totale|somme|suma)\b/i;
/** The cells may have been rounded after they were added. */
const ROUNDING = 0.005;

type Breathe = () => Promise<void>;
type Line = Readonly<{ start: number; text: string }>;

/** Blank lines, and lines of bare delimiters, do not count. */
export async function withoutFooter(
  file: TextFile,
  body: Span,
  count: number,
  breathe: Breathe,
): Promise<Span> {
  if (count === 0) return body;
  const { lines, isWhole } = await lastLines(file, body, TAIL_BYTES, breathe);
  if (lines.length >= count) return { ...body, end: lines[lines.length - count].start };
  if (isWhole) return { ...body, end: body.start };
  const problem = 'The option skipFooter reaches only the last 64 KB of a file.';
  throw errorIn(file, { code: 'MALFORMED_FILE', problem, position: lines[0]?.start ?? body.start });
}

/** A total read as a row would double every sum. The label alone proves nothing: it may be a name. */
export async function refuseTotals(whole: Part, breathe: Breathe): Promise<void> {
  const { file } = whole;
  if (file.codec && file.bytes > MAX_COMPRESSED_BYTES) return;
  const last = (await lastLines(file, whole, LAST_LINE_BYTES, breathe)).lines.at(-1);
  if (last === undefined || !TOTAL.test(last.text)) return;
  const column = await columnWithTotal(whole, last.start, breathe);
  if (column === undefined) return;
  const problem =
    'The last row holds the total of the others. ' +
    'Set the option skipFooter to 1 to skip it, or to 0 to read it as a row.';
  throw errorIn(file, { code: 'AMBIGUOUS_FILE', problem, position: last.start, column });
}

/** Adds up each column under both decimal marks, since neither has been chosen yet. */
async function columnWithTotal(
  whole: Part,
  lastStart: number,
  breathe: Breathe,
): Promise<string | undefined> {
  const { names } = whole.layout;
  const [sums, totals] = [0, 1].map(() => new Float64Array(names.length * 2));
  for (const run of readRuns(whole, { limits: MODEST, allocator: HEAP, skipsBadRows: true })) {
    for (let row = 0; row < run.rows; row++) {
      const target = run.text.position + run.startOf(row) < lastStart ? sums : totals;
      for (let cell = 0; cell < names.length; cell++) {
        const { point = 0, comma = 0 } = numberReadings(
          splitCurrency(run.textOf(row, cell).trim()).number,
        );
        target[cell * 2] += Number(point);
        target[cell * 2 + 1] += Number(comma);
      }
    }
    await breathe();
  }
  const found = totals.findIndex(
    (total, i) => Math.abs(total - sums[i]) < Math.abs(total) * ROUNDING,
  );
  return found < 0 ? undefined : names[found >> 1];
}

/** The whole lines within about `size` bytes of the end. */
async function lastLines(
  file: TextFile,
  body: Span,
  size: number,
  breathe: Breathe,
): Promise<Readonly<{ lines: Line[]; isWhole: boolean }>> {
  const source = new TextSource(file);
  try {
    const start = Number.isFinite(body.end) ? Math.max(body.start, body.end - size) : body.start;
    const text = new TextWindow(source, { start, end: body.end }, size + TAIL_BYTES, HEAP);
    while (!text.final) {
      text.slide(TAIL_BYTES);
      await breathe();
    }
    const isWhole = text.position === body.start;
    // In Latin-1, a character's index is its byte's.
    const tail = Buffer.from(text.bytes.subarray(0, text.length)).toString('latin1');
    const lines = Array.from(tail.matchAll(/[^\r\n]+/g))
      .filter((line) => (isWhole || line.index > 0) && /[^\s,;|]/.test(line[0]))
      .map((line) => ({ start: text.position + line.index, text: line[0] }));
    return { lines, isWhole };
  } finally {
    source.close();
  }
}

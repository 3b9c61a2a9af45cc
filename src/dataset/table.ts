/** The cells, rules and lines of a text table, in the style of Spark's `show`. */
import type { Column } from '../../exec/columns/column.js';
import { textReader, type TextStyle } from '../../exec/values/text.js';
import { TimeZone } from '../../exec/values/time/zone.js';

export type Line = readonly string[];
/** The columns of a terminal that a cell takes. */
type Measure = (cell: string) => number;

const MIN_WIDTH = 3;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

export class Table {
  private readonly widths: number[];
  private measure: Measure = (cell) => cell.length;

  constructor(
    columns: number,
    private readonly align: 'left' | 'right',
  ) {
    this.widths = new Array<number>(columns).fill(MIN_WIDTH);
  }

  /** Comes before lines are fitted or drawn. It loads the widths of characters if they need it. */
  async prepare(lines: readonly Line[]): Promise<void> {
    const isAscii = lines.every((line) => line.every((cell) => /^[ -~]*$/.test(cell)));
    if (!isAscii) this.measure = (await import('string-width')).default;
  }

  /** Widens the columns for a line, up to `most` each. Returns whether any had to grow. */
  fit(line: Line, most: number = Infinity): boolean {
    const { widths } = this;
    let grew = false;
    for (const [i, cell] of line.entries()) {
      const width = Math.min(this.measure(cell), most);
      if (width <= widths[i]) continue;
      widths[i] = width;
      grew = true;
    }
    return grew;
  }

  rule(): string {
    return `+${this.widths.map((width) => '-'.repeat(width)).join('+')}+`;
  }

  /** A cell that is wider than its column is drawn whole. */
  line(line: Line): string {
    const padded = line.map((cell, i) => {
      const space = ' '.repeat(Math.max(this.widths[i] - this.measure(cell), 0));
      return this.align === 'right' ? space + cell : cell + space;
    });
    return `|${padded.join('|')}|`;
  }
}

export function cellStyle(timeZone: string): TextStyle {
  return { zone: TimeZone.named(timeZone), nullText: 'NULL', binary: hexBytes };
}

export function cellsOf(columns: readonly Column[], length: number, style: TextStyle): string[][] {
  const readers = columns.map((column) => textReader(column, style));
  return Array.from({ length }, (_, row) => readers.map((read) => read(row)));
}

function hexBytes(bytes: Uint8Array): string {
  return `[${Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0').toUpperCase()).join(' ')}]`;
}

/** Control codes in the data must not reach the terminal. */
export function escaped(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (char) => ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Draws rows as Spark's `show` does. */
import type { Column } from '../../exec/columns/column.js';
import { slice } from '../../exec/columns/slice.js';
import type { Scanned } from '../../exec/embedded/engine.js';
import { buildColumn } from '../../exec/values/builder.js';
import { describeValue } from '../../exec/values/describe.js';
import { infer } from '../../exec/values/infer.js';
import { valuesOf } from '../../exec/values/reader.js';
import { shapeOfValues } from '../../exec/values/shape.js';
import { textReader, type TextStyle } from '../../exec/values/text.js';
import { TimeZone } from '../../exec/values/time-zone.js';
import { holdsValues } from '../../planner/analyzer/stored.js';
import { rowTypeOf } from '../../planner/types/row-type.js';

type Grid = Readonly<{ names: readonly string[]; rows: readonly (readonly string[])[] }>;

const MIN_WIDTH = 3;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** `truncate` is the widest cell, or 0 for no limit. */
export async function drawTable(
  scan: AsyncIterable<Scanned>,
  count: number,
  truncate: number,
  timeZone: string,
): Promise<string> {
  const style = { zone: TimeZone.named(timeZone), nullText: 'NULL', binary: hexBytes };
  const { names, rows } = await readGrid(scan, count + 1, style);
  const lines = [names, ...rows.slice(0, count)].map((line) =>
    line.map((cell) => shortened(escaped(cell), truncate)),
  );
  const isAscii = lines.flat().every((cell) => /^[ -~]*$/.test(cell));
  const widthOf = isAscii
    ? (cell: string): number => cell.length
    : (await import('string-width')).default;
  const widths = names.map((_, i) =>
    lines.reduce((widest, line) => Math.max(widest, widthOf(line[i])), MIN_WIDTH),
  );

  const pad = (cell: string, i: number): string => {
    const space = ' '.repeat(widths[i] - widthOf(cell));
    return truncate > 0 ? space + cell : cell + space;
  };
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  const [header, ...body] = lines.map((line) => `|${line.map(pad).join('|')}|`);
  const more =
    rows.length > count ? [`only showing top ${count} ${count === 1 ? 'row' : 'rows'}`] : [];
  return [rule, header, rule, ...body, rule, ...more].join('\n');
}

async function readGrid(
  scan: AsyncIterable<Scanned>,
  limit: number,
  style: TextStyle,
): Promise<Grid> {
  let names: string[] = [];
  let rows: string[][] = [];
  let values: unknown[] | undefined;
  for await (const { row, batch } of scan) {
    names = row.fields.map(({ name }) => name);
    if (!batch) continue;
    const wanted = Math.min(batch.length, limit - (values ?? rows).length);
    const columns = batch.columns.map((column) => slice(column, 0, wanted));
    if (holdsValues(row.fields.at(0)?.type.kind))
      values = [...(values ?? []), ...valuesOf(columns[0], 'value')];
    else rows = rows.concat(cellsOf(columns, wanted, style));
    if ((values ?? rows).length === limit) break;
  }
  return values ? gridOfValues(values, style) : { names, rows };
}

/** A function's results get their columns from the rows that are shown, so no more are computed. */
function gridOfValues(values: readonly unknown[], style: TextStyle): Grid {
  const inferred = infer(shapeOfValues(values), 'value');
  if ('problem' in inferred)
    return { names: ['value'], rows: values.map((value) => [describeValue(value)]) };
  const column = buildColumn(inferred.field, values);
  const { form, fields } = rowTypeOf(inferred.field.type, inferred.field.nullable);
  const columns = form === 'scalar' ? [column] : column.children;
  return { names: fields.map(({ name }) => name), rows: cellsOf(columns, values.length, style) };
}

function cellsOf(columns: readonly Column[], length: number, style: TextStyle): string[][] {
  const readers = columns.map((column) => textReader(column, style));
  return Array.from({ length }, (_, row) => readers.map((read) => read(row)));
}

function hexBytes(bytes: Uint8Array): string {
  return `[${Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0').toUpperCase()).join(' ')}]`;
}

/** Control codes in the data must not reach the terminal. */
function escaped(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (char) => ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function shortened(text: string, limit: number): string {
  if (limit === 0 || text.length <= limit) return text;
  const chars = [...text];
  if (chars.length <= limit) return text;
  return limit < 4 ? chars.slice(0, limit).join('') : `${chars.slice(0, limit - 3).join('')}...`;
}

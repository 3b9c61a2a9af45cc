/** Draws rows as Spark's `show` does. */
import { slice } from '../../exec/columns/slice.js';
import type { Scanned } from '../../exec/embedded/engine.js';
import { buildColumn } from '../../exec/values/builder.js';
import { describeValue } from '../../exec/values/describe.js';
import { infer } from '../../exec/values/infer.js';
import { valuesOf } from '../../exec/values/reader.js';
import { shapeOfValues } from '../../exec/values/shape.js';
import type { TextStyle } from '../../exec/values/text.js';
import { holdsValues } from '../../planner/analyzer/stored.js';
import { rowTypeOf } from '../../planner/types/row-type.js';
import { cellsOf, cellStyle, escaped, Table } from './table.js';

type Grid = Readonly<{ names: readonly string[]; rows: readonly (readonly string[])[] }>;

/** `truncate` is the widest cell, or 0 for no limit. */
export async function drawTable(
  scan: AsyncIterable<Scanned>,
  count: number,
  truncate: number,
  timeZone: string,
): Promise<string> {
  const style = cellStyle(timeZone);
  const { names, rows } = await readGrid(scan, count + 1, style);
  const lines = [names, ...rows.slice(0, count)].map((line) =>
    line.map((cell) => shortened(escaped(cell), truncate)),
  );
  const table = new Table(names.length, truncate > 0 ? 'right' : 'left');
  await table.prepare(lines);
  for (const line of lines) table.fit(line);
  const rule = table.rule();
  const [header, ...body] = lines.map((line) => table.line(line));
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

function shortened(text: string, limit: number): string {
  if (limit === 0 || text.length <= limit) return text;
  const chars = [...text];
  if (chars.length <= limit) return text;
  return limit < 4 ? chars.slice(0, limit).join('') : `${chars.slice(0, limit - 3).join('')}...`;
}

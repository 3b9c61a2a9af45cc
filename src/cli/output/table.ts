/** A table of any length. Its first rows set the widths, and no row or cell is cut. */
import { sliceRows } from '../../../exec/columns/slice.js';
import type { Scanned } from '../../../exec/embedded/engine.js';
import { cellsOf, cellStyle, escaped, type Line, Table } from '../../dataset/table.js';

const PAGE_ROWS = 1000;
/** How long someone at a terminal is kept waiting for a page to fill. */
const PATIENCE_MS = 500;
/** A longer cell sticks out, so that one huge value does not pad every other row. */
const MAX_WIDTH = 200;

export async function* tableText(
  scan: AsyncIterable<Scanned>,
  timeZone: string,
  isWatched: boolean,
): AsyncGenerator<string, void, void> {
  let table: Table | undefined;
  for await (const page of pagesOf(scan, timeZone, isWatched ? PATIENCE_MS : Infinity)) {
    const isFirst = table === undefined;
    const current = (table ??= new Table(page[0].length, 'left'));
    await current.prepare(page);
    const grew = page.map((line) => current.fit(line, MAX_WIDTH)).includes(true);
    const lines = page.map((line) => current.line(line));
    if (isFirst) lines.splice(1, 0, current.rule());
    if (isFirst || grew) lines.unshift(current.rule());
    yield `${lines.join('\n')}\n`;
  }
  if (table) yield `${table.rule()}\n`;
}

/** No page is empty. The first begins with the names of the columns. */
async function* pagesOf(
  scan: AsyncIterable<Scanned>,
  timeZone: string,
  patienceMs: number,
): AsyncGenerator<Line[], void, void> {
  const style = cellStyle(timeZone);
  let page: Line[] = [];
  let due: number | undefined;
  for await (const { row, batch } of scan) {
    if (batch === undefined) {
      page.push(row.fields.map(({ name }) => escaped(name)));
      continue;
    }
    due ??= performance.now() + patienceMs;
    for (let start = 0; start < batch.length; start += PAGE_ROWS) {
      const end = Math.min(start + PAGE_ROWS, batch.length);
      const { columns } = sliceRows(batch, start, end);
      for (const cells of cellsOf(columns, end - start, style)) page.push(cells.map(escaped));
      if (page.length < PAGE_ROWS && performance.now() < due) continue;
      yield page;
      page = [];
      // The widths are set, so later rows have nothing to wait for.
      due = 0;
    }
  }
  if (page.length > 0) yield page;
}

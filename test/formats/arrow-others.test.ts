import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readTwin } from '../support/arrow-json.js';
import { readRows, scan } from '../support/columnar.js';

const folder = join(process.env.SORTFRAME_TEST_DATA ?? '', 'arrow-ipc');
const hasFiles = process.env.SORTFRAME_TEST_DATA !== undefined && existsSync(folder);

/** What docs/formats/arrow.md says is refused, by the name that the error gives it. */
function refusedAs({ name, precision }) {
  if (name === 'decimal') return precision > 38 ? `Decimal256(${precision},` : undefined;
  return { time: 'Time', duration: 'Duration', interval: 'Interval', union: 'Union' }[name];
}

describe.skipIf(!hasFiles)("Arrow's integration files", () => {
  const names = hasFiles ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];

  test.each(names.filter((name) => /\.(arrow_file|stream)$/.test(name)))('%s', async (name) => {
    const file = join(folder, name);
    const twin = readTwin(file.replace(/\.\w+$/, '.json.gz'));
    const { fields } = await scan(file);
    expect(fields).toHaveLength(twin.length);
    const columns = twin.map((column, i) => ({ ...column, name: fields[i].name }));

    const held = columns.filter(({ type }) => !refusedAs(type));
    const select = held.map((column) => column.name);
    // Odd batches start within a byte of each bitmap.
    const batchRows = name.endsWith('.stream') ? 7 : 4096;
    const rows = await readRows(file, { select, batchRows, int64: 'bigint' });
    for (const column of held) {
      expect(
        rows.map((row) => row[column.name]),
        column.name,
      ).toEqual(column.values());
    }

    for (const { name: column, type } of columns.filter(({ type }) => refusedAs(type))) {
      await expect(readRows(file, { select: [column] })).rejects.toMatchObject({
        code: 'UNSUPPORTED_TYPE',
        message: expect.stringContaining(`The type ${refusedAs(type)}`),
        file,
        column,
      });
    }
  });
});

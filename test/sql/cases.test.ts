import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { MODES, openSession } from '../support/sessions.js';
import { casesIn, outcomeOf } from '../support/sql-cases.js';

const folder = join(import.meta.dirname, 'cases');
const tables = readFileSync(join(import.meta.dirname, 'tables.sql'), 'utf8');

describe.each([
  ['in memory', readdirSync(folder)],
  ['spilled', ['grouping.sql', 'joins.sql', 'sets.sql', 'subqueries.sql', 'windows.sql']],
])('%s', (mode, files) => {
  const session = openSession(MODES[mode]);
  beforeAll(() => session.execute(tables));

  describe.each(files)('%s', (file) => {
    test.each(casesIn(join(folder, file)))('$title', async ({ sql, expected }) => {
      expect(await outcomeOf(session, sql)).toBe(expected);
    });
  });
});

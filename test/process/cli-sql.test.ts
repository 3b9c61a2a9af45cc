import { describe, expect, test } from 'vitest';
import { succeeded, workspace } from '../support/cli.js';

const { run, tempFiles } = workspace({ 'names.txt': '1|ann\n2|bob\n' });

describe.concurrent('sortframe sql', () => {
  test('joins standard input, twice, with a file, under the CSV flags', async () => {
    const script = `CREATE TEMPORARY VIEW names(id, name) AS SELECT * FROM 'names.txt';
      SELECT name, _c1 AS n FROM names JOIN '-' ON id = _c0 WHERE _c1 = (SELECT max(_c1) FROM '-')`;
    expect(
      await run(['sql', script, '--no-header', '-f', 'json'], '1,5\n2,9007199254740993\n'),
    ).toEqual(succeeded('{"name":"bob","n":9007199254740993}'));
    expect(tempFiles()).toEqual([]);
  });

  test("leaves standard input alone when '-' is only a string, and does not take a column for a plan", async () => {
    expect(await run(['sql', "-- a comment\nSELECT '-' AS plan"])).toEqual(succeeded('plan', '-'));
  });

  test('reads the query from standard input, and prints EXPLAIN as text', async () => {
    const { stdout } = await run(
      'sql -',
      '\ufeffEXPLAIN SELECT id FROM range(9) WHERE id > 3;\r\n',
    );
    expect(stdout).toMatch(/^Filter \(id > 3\)\n +Scan range\(9\).*\n$/m);
  });

  test('a table keeps every row and cell, escapes them, and widens when it must', async () => {
    const query = `SELECT CASE id WHEN 2400 THEN '日本\\n' WHEN 2499 THEN repeat('x', 300) ELSE '' END AS a FROM range(2500)`;
    const lines = (await run(['sql', query, '-f', 'table'])).stdout.split('\n');
    expect(lines.slice(0, 4)).toEqual(['+---+', '|a  |', '+---+', '|   |']);
    expect(lines.filter((line) => line.startsWith('|'))).toHaveLength(2501);
    const rule = `+${'-'.repeat(200)}+`;
    expect(lines.filter((line) => line.startsWith('+'))).toEqual(['+---+', '+---+', rule, rule]);
    expect(lines).toContain(`|日本\\n${' '.repeat(194)}|`);
    expect(lines.at(-3)).toBe(`|${'x'.repeat(300)}|`);
  });

  test('writes partition folders and reads them, and warns of a column in double quotes', async () => {
    const write = ['sql', 'SELECT id, id % 2 AS odd FROM range(4)', '-o', 'out/', '-f', 'json'];
    expect(await run([...write, '--partition-by', 'odd'])).toEqual(succeeded());
    const script = `CREATE TEMP VIEW out AS TABLE 'out';
      SELECT id, "odd" AS s FROM out JOIN './out' USING (id, odd) WHERE odd = 1 ORDER BY id`;
    expect(await run(['sql', script])).toEqual({
      ...succeeded('id,s', '1,odd', '3,odd'),
      stderr: 'sortframe: Warning: "odd" is a string. For the column, write `odd`.\n',
    });
  });

  test('a syntax error has its caret', async () => {
    expect(await run(['sql', 'SELECT 1 +* 2'])).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^sortframe: .*\n( *)SELECT 1 \+\* 2\n\1 {10}\^+\n$/),
    });
  });
});

/** Keeps the source easy to scan. The build refuses import cycles, and ESLint wrong imports. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path/posix';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';

const project = fileURLToPath(new URL('../..', import.meta.url));
const read = (...globs: string[]) =>
  new Map(
    globSync(globs, { cwd: project, ignore: ['**/node_modules'] }).map((file) => [
      file,
      readFileSync(join(project, file), 'utf8'),
    ]),
  );

const source = read('{src,grammar,planner,exec,wasm}/**/*.ts');
const folders = [...new Set([...source.keys()].map(dirname))];

test('no file has over 400 lines, and no folder over 20 files', () => {
  const long = [...source].filter(([, text]) => text.split('\n').length > 400);
  const filesIn = (folder) => [...source.keys()].filter((file) => dirname(file) === folder);
  expect(long.map(([file]) => file)).toEqual([]);
  expect(folders.filter((folder) => filesIn(folder).length > 20)).toEqual([]);
});

test('every exported function and constant is named in another file', () => {
  const users = new Map<string, number>();
  for (const text of [...source.values(), ...read('api/*', 'test/**/*.ts').values()]) {
    for (const word of new Set(text.match(/[\w$]+/g))) users.set(word, (users.get(word) ?? 0) + 1);
  }
  const exported = [...source].flatMap(([file, text]) =>
    [...text.matchAll(/^export (?:async )?(?:function\*?|const) ([\w$]+)/gm)].map(([, name]) => ({
      file,
      name,
    })),
  );
  expect(exported.length).toBeGreaterThan(1000);
  expect(exported.filter(({ name }) => users.get(name) === 1)).toEqual([]);
});

test('the architecture page names every folder of the top two levels', () => {
  const page = read('docs/architecture.md').get('docs/architecture.md');
  const upper = folders.filter((folder) => folder.split('/').length <= 2);
  expect(upper.filter((folder) => !page.includes(`\`${folder}/\``))).toEqual([]);
});

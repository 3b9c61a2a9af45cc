/** What the manual points to exists: pages, headings, and files of the source. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';

const project = fileURLToPath(new URL('../..', import.meta.url));
const pages = globSync(['README.md', 'docs/**/*.md'], { cwd: project });
const proseOf = (path: string) => readFileSync(path, 'utf8').replace(/^```.*?^```$/gms, '');

function anchorsOf(path: string) {
  return [...proseOf(path).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(pages)('%s', (page) => {
  const path = join(project, page);
  const prose = proseOf(path);
  const links = [...prose.replace(/`.*?`/g, '').matchAll(/\]\((?!https:)([^)]+)\)/g)];
  const broken = links.filter(([, link]) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(path), file) : path;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  const named = /`((?:src|grammar|planner|exec|wasm|test|scripts|examples)\/[\w./-]*)`/g;
  const missing = [...prose.matchAll(named)].filter(([, name]) => !existsSync(join(project, name)));
  expect([...broken, ...missing].map(([, name]) => name)).toEqual([]);
});

test('the README lists every page', () => {
  const readme = readFileSync(join(project, 'README.md'), 'utf8');
  const listed = (page) => page.startsWith('docs/functions/') || readme.includes(`](${page})`);
  expect(pages.filter((page) => page !== 'README.md' && !listed(page))).toEqual([]);
});

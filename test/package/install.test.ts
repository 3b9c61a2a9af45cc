/** Installs the package as a stranger would. The git URL gives the last commit. */
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { eventsCsv, KEYS, PROGRAMS, ROWS } from './programs.js';

const checkout = fileURLToPath(new URL('../..', import.meta.url));
const root = mkdtempSync(join(tmpdir(), 'sortframe-install-'));
const tool = (name: string) => join(checkout, 'node_modules', '.bin', name);

afterAll(() => rmSync(root, { recursive: true }));

/** Without what `npm run` and vitest add, which would lead back to the checkout. */
const USERS_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(NODE_PATH|npm_config_local_prefix)$/.test(name),
  ),
);

async function run(cwd: string, command: string[], env = {}) {
  const options = { cwd, env: { ...USERS_ENV, ...env }, maxBuffer: 2 ** 26 };
  return promisify(execFile)(command[0], command.slice(1), options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
}

let packed;
function tarball() {
  packed ??= run(checkout, ['npm', 'pack', '--silent', '--pack-destination', root]);
  return packed.then(({ stdout }) => join(root, stdout.trim().split('\n').at(-1)));
}

test('publint finds nothing', async () => {
  const { stdout } = await run(root, [tool('publint'), 'run', await tarball(), '--strict']);
  expect(stdout).toContain('All good');
});

test('attw finds the types', async () => {
  // Node 20.19 can require an ES module, which attw's Node 16 cannot.
  const flags = ['--profile', 'node16', '--ignore-rules', 'cjs-resolves-to-esm'];
  const { stdout } = await run(root, [tool('attw'), await tarball(), ...flags]);
  expect(stdout).toContain('sortframe/functions');
});

describe.each([
  ['the tarball', tarball],
  ['a git URL', async () => `git+${pathToFileURL(checkout)}`],
])('from %s', (_, source) => {
  const project = mkdtempSync(join(root, 'project-'));
  const inProject = (name: string) => join(project, name);

  beforeAll(async () => {
    const files = { ...PROGRAMS, 'package.json': '{}', 'events.csv': eventsCsv() };
    for (const [name, text] of Object.entries(files)) writeFileSync(inProject(name), text);
    const flags = ['--prefer-offline', '--no-audit', '--no-fund'];
    await run(project, ['npm', 'install', ...flags, await source()]);
  });

  function expectSummaries(stdout: string, onWorker: boolean) {
    const rows = JSON.parse(`[${stdout.trim().split('\n')}]`);
    expect(rows.map(({ inOrder }) => inOrder)).toEqual(Array(KEYS).fill(ROWS / KEYS));
    expect(rows.some((row) => row.onWorker)).toBe(onWorker);
  }

  async function expectWorkers(...command: string[]) {
    const { stdout, stderr } = await run(project, command, {
      SIGN_OF_WORKER: inProject(randomUUID()),
    });
    expect(stderr).toBe('');
    expectSummaries(stdout, true);
  }

  async function bundle(entry: string, options) {
    const outfile = inProject(`${randomUUID()}.${options.format === 'esm' ? 'mjs' : 'cjs'}`);
    const entryPoints = [inProject(entry)];
    await build({ entryPoints, outfile, bundle: true, platform: 'node', ...options });
    return outfile;
  }

  test('import', () => expectWorkers('node', 'job.mjs'));
  test('require', () => expectWorkers('node', 'job.cjs'));
  test('tsx', () => expectWorkers(tool('tsx'), 'job.ts'));

  test('the command line', () => {
    const flags = '--key user --order ts --fn summarize.mjs --threads 2 --format json'.split(' ');
    return expectWorkers('node_modules/.bin/sortframe', 'groups', 'events.csv', ...flags);
  });

  test('a bundle that leaves the package out', async () => {
    await expectWorkers('node', await bundle('job.mjs', { format: 'esm', packages: 'external' }));
  });

  test.each(['esm', 'cjs'])(
    'a bundle in %s that holds it says once that it has one thread',
    async (format) => {
      const file = await bundle('two-sessions.mjs', { format, logLevel: 'error' });
      const { stdout, stderr } = await run(project, ['node', file]);
      expect(stderr.match(/runs on one thread/g)).toHaveLength(1);
      expectSummaries(stdout, false);
    },
  );

  test('the types stand alone', async () => {
    const readme = readFileSync(join(checkout, 'README.md'), 'utf8');
    writeFileSync(inProject('readme.mts'), /```ts\n(.*?)```/s.exec(readme)[1]);
    writeFileSync(inProject('functions.mts'), `export * from 'sortframe/functions';`);
    const flags = '--noEmit --strict --module nodenext --target es2022 --types node'.split(' ');
    const { stdout } = await run(project, [tool('tsc'), ...flags, 'readme.mts', 'functions.mts']);
    expect(stdout).toBe('');
  });

  test('there is one zod and one apache-arrow, and no add-on or install script', () => {
    const { packages } = JSON.parse(readFileSync(inProject('package-lock.json'), 'utf8'));
    const paths = Object.keys(packages);
    const shared = ['apache-arrow', 'zod'];
    expect(paths.filter((path) => /\/(zod|apache-arrow)$/.test(path))).toEqual(
      shared.map((name) => `node_modules/${name}`),
    );
    // As peers, they cannot be installed a second time beside the user's own.
    expect(Object.keys(packages['node_modules/sortframe'].peerDependencies)).toEqual(shared);
    expect(paths.filter((path) => packages[path].hasInstallScript)).toEqual([]);
    const files = readdirSync(inProject('node_modules'), { recursive: true });
    expect(files.filter((name) => /\.node$|binding\.gyp$/.test(name))).toEqual([]);
  });
});

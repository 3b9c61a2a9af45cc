import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

const project = fileURLToPath(new URL('../..', import.meta.url));
const WORKER = 'dist/exec/runtime/worker.js';
const BUNDLES = ['lib/src/index.js', 'lib/exec/runtime/worker.js'];
const { metafile } = await build({
  absWorkingDir: project,
  entryPoints: ['dist/src/index.js', 'dist/src/functions.js', WORKER, ...BUNDLES],
  outdir: 'unused',
  bundle: true,
  write: false,
  metafile: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
});

function importsOf(file: string) {
  return (metafile.inputs[file]?.imports ?? [])
    .filter(({ kind }) => kind === 'import-statement')
    .map(({ path }) => path);
}

function reachedFrom(file: string) {
  const reached = new Set(importsOf(file));
  for (const each of reached) for (const next of importsOf(each)) reached.add(next);
  return reached;
}

test('no module imports itself by way of others', () => {
  const files = Object.keys(metafile.inputs);
  expect(files.length).toBeGreaterThan(100);
  expect(files.filter((file) => reachedFrom(file).has(file))).toEqual([]);
});

test('only SQL brings in its parser', () => {
  expect(reachedFrom('dist/grammar/sql.js')).toContain('chevrotain');
  for (const entry of ['dist/src/index.js', 'dist/src/functions.js']) {
    expect(reachedFrom(entry)).not.toContain('chevrotain');
  }
});

test('a worker starts without the heavy libraries', () => {
  const packages = [...reachedFrom(WORKER)].filter((path) => !/^(dist\/|node:)/.test(path));
  expect(packages).toEqual(['fastest-levenshtein']);
});

test('only an action of a remote session loads the Spark back end', () => {
  const eager = [...reachedFrom('dist/src/index.js')];
  expect(eager.filter((path) => /spark|protobuf|esbuild|http2/.test(path)).sort()).toEqual([
    'dist/exec/spark/address.js',
    'dist/exec/spark/backend.js',
  ]);
});

test('the bundles that load at once are few', () => {
  const [index, worker] = BUNDLES.map((entry) =>
    [...reachedFrom(entry)].filter((path) => !path.startsWith('node:')).sort(),
  );
  expect(worker).toEqual(['fastest-levenshtein', 'lib/chunks/engine.js']);
  const chunks = ['api', 'base', 'engine', 'jobs'].map((name) => `lib/chunks/${name}.js`);
  expect(index).toEqual(['fastest-levenshtein', ...chunks, 'zod']);
});

// Joins the modules that tsc wrote to dist/ into the few files of lib/, which users load.
// Node takes about a millisecond and a file descriptor for each module, on every thread.
//
// Rollup leaves declarations as they are. esbuild turns a module's `const` into `var`, which V8
// cannot treat as a constant in the kernels.
import { chmodSync, rmSync } from 'node:fs';
import { isAbsolute, join, posix, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rollup } from 'rollup';

const DIST = fileURLToPath(new URL('../dist', import.meta.url));
const LIB = fileURLToPath(new URL('../lib', import.meta.url));

const IMPORTED = ['src/index', 'src/functions'];
const BIN = 'src/cli/bin';
const WORKER = 'exec/runtime/worker';
const SPARK_EXECUTOR = 'exec/spark/bridge/main';
const ENTRIES = [...IMPORTED, BIN, 'src/cli/main', WORKER, SPARK_EXECUTOR];

const fileOf = (entry) => join(DIST, `${entry}.js`);
const pathOf = (file) => relative(DIST, file).replaceAll(sep, '/');

const eagerly = (module) => module.importedIds;
const ever = (module) => [...module.importedIds, ...module.dynamicallyImportedIds];

function reachedFrom(entries, importsOf, getModuleInfo) {
  const reached = new Set(entries.map(fileOf));
  for (const id of reached) for (const next of importsOf(getModuleInfo(id))) reached.add(next);
  return reached;
}

/** Each chunk takes what its entries need and no earlier chunk has, so none loads a later one. */
const EAGER_CHUNKS = { base: [BIN], engine: [WORKER], jobs: [SPARK_EXECUTOR], api: IMPORTED };

/** The chunk of each module that loads at once. Rollup divides the lazy ones itself. */
function eagerChunks(getModuleInfo) {
  const eager = reachedFrom([...IMPORTED, WORKER], eagerly, getModuleInfo);
  const chunks = new Map();
  for (const [name, entries] of Object.entries(EAGER_CHUNKS)) {
    for (const id of reachedFrom(entries, ever, getModuleInfo)) {
      if (eager.has(id) && !chunks.has(id) && !getModuleInfo(id).isEntry) chunks.set(id, name);
    }
  }
  return chunks;
}

/** Entries keep their paths, so a module finds them if it believes that it has kept its own. */
const keepModuleUrls = {
  name: 'keep-module-urls',
  resolveImportMeta(property, { chunkId, moduleId }) {
    if (property !== 'url') return null;
    const path = posix.relative(posix.dirname(chunkId), pathOf(moduleId));
    return `new URL(${JSON.stringify(path)}, import.meta.url).href`;
  },
};

const build = await rollup({
  input: Object.fromEntries(ENTRIES.map((entry) => [entry, fileOf(entry)])),
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  // The code that users run is then the code that the tests ran.
  treeshake: false,
  plugins: [keepModuleUrls],
  onwarn(warning) {
    throw new Error(warning.message);
  },
});

let chunks;
rmSync(LIB, { recursive: true, force: true });
await build.write({
  dir: LIB,
  chunkFileNames: 'chunks/[name].js',
  minifyInternalExports: false,
  // A user's bundler warns of each import that names nothing.
  hoistTransitiveImports: false,
  manualChunks: (id, { getModuleInfo }) => (chunks ??= eagerChunks(getModuleInfo)).get(id),
});
chmodSync(join(LIB, `${BIN}.js`), 0o755);

/** A module and all that it imports, as one file for the executors. */
import { fileURLToPath } from 'node:url';
import { AnalysisError, messageOf } from '../../../planner/errors.js';

/** CommonJS packages require Node's own modules, which an ES module cannot do unaided. */
const BANNER =
  "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);";
/** Functions are checked before they are sent, so executors never load these. */
const CHECKERS = ['acorn', 'eslint-scope'];

const bundles = new Map<string, Promise<Uint8Array>>();

/** Node loads a module once in a process, so one bundle of it is as current as the module is. */
export function bundleOf(url: string, external: string[] = []): Promise<Uint8Array> {
  const bundle = bundles.get(url) ?? build(url, external);
  bundles.set(url, bundle);
  bundle.catch(() => bundles.delete(url));
  return bundle;
}

export function bundleOfExecutor(): Promise<Uint8Array> {
  return bundleOf(new URL('./main.js', import.meta.url).href, CHECKERS);
}

async function build(url: string, external: string[]): Promise<Uint8Array> {
  const esbuild = await import('esbuild-wasm');
  try {
    const { outputFiles } = await esbuild.build({
      entryPoints: [fileURLToPath(url)],
      external,
      bundle: true,
      write: false,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      banner: { js: BANNER },
      logLevel: 'silent',
    });
    return outputFiles[0].contents;
  } catch (cause) {
    throw new AnalysisError('NOT_PORTABLE', `Cannot bundle ${url} for Spark: ${messageOf(cause)}`, {
      cause,
    });
  }
}

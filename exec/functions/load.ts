import { AnalysisError, messageOf } from '../../planner/errors.js';
import type { Callable, UserFunction } from '../../planner/logical/user-function.js';
import { portableFunction } from '../codegen.js';
import { cloneWithMaps } from '../values/by-value.js';

const checked = new WeakSet<UserFunction>();

/** Finds what is wrong with portable functions, before any row is read. */
export async function checkFunctions(functions: readonly UserFunction[]): Promise<void> {
  for (const user of functions) {
    if (user.kind === 'closure' || checked.has(user)) continue;
    if (user.kind === 'module') await exported(user);
    else (await import('./check-portable.js')).checkPortable(user.name, user.source);
    checked.add(user);
  }
}

/** A portable function is rebuilt even on the calling thread, so that it acts alike on all. */
export async function loadFunction(user: UserFunction): Promise<Callable> {
  if (user.kind === 'closure') return user.fn;
  const fn =
    user.kind === 'source' ? portableFunction<Callable>(user.source) : await exported(user);
  if (user.args.length === 0) return fn;
  const args = cloneWithMaps(user.args, user.valueMaps ?? []);
  return (...usual) => fn(...usual, ...args);
}

export function loadFunctions(functions: readonly UserFunction[]): Promise<Callable[]> {
  return Promise.all(functions.map(loadFunction));
}

async function exported({ url, name }: Readonly<{ url: string; name: string }>): Promise<Callable> {
  let module: Record<string, unknown>;
  try {
    module = await import(url);
  } catch (cause) {
    throw new AnalysisError('NOT_PORTABLE', `Cannot load ${url}: ${messageOf(cause)}`, { cause });
  }
  if (typeof module[name] === 'function') return module[name] as Callable;
  const exports = Object.keys(module).join(', ') || 'nothing';
  const message = `${url} has no function named "${name}". It exports ${exports}.`;
  throw new AnalysisError('NOT_PORTABLE', message);
}

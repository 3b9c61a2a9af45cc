/** Makes the user's functions fit to leave this process. On Spark every function is portable. */
import { AnalysisError } from '../../../planner/errors.js';
import type { Plan } from '../../../planner/logical/plan.js';
import type { UserFunction } from '../../../planner/logical/user-function.js';
import { functionsOf } from '../../../planner/physical/plan.js';
import { nodesOf } from '../../../planner/tree.js';
import { checkPortable } from '../../functions/check-portable.js';
import { isPlainObject } from '../../values/serialize.js';
import { bundleOf } from './bundle.js';

type Closure = Extract<UserFunction, { kind: 'closure' }>;

const sources = new WeakMap<Closure, UserFunction>();

/** Throws what is wrong with a node's functions, so that no job starts in vain. */
export async function checkShippable(node: Plan): Promise<void> {
  for (const fn of functionsOf(node)) {
    if (fn.kind === 'closure') asSource(fn);
    if (fn.kind === 'module') await bundleOf(fn.url);
  }
}

/** `upload` takes a bundle, and gives its name on the executors. */
export async function shipped(
  plan: Plan,
  upload: (bundle: Uint8Array) => Promise<string>,
): Promise<Plan> {
  const copies = new Map<unknown, unknown>();
  for (const fn of nodesOf(plan).flatMap(functionsOf)) {
    if (fn.kind === 'module') copies.set(fn, { ...fn, url: await upload(await bundleOf(fn.url)) });
    else copies.set(fn, fn.kind === 'closure' ? asSource(fn) : fn);
  }
  return replaced(plan, copies) as Plan;
}

function asSource(closure: Closure): UserFunction {
  const known = sources.get(closure);
  if (known) return known;
  const { name } = closure;
  const source = Function.prototype.toString.call(closure.unbound ?? closure.fn);
  try {
    checkPortable(name, source);
  } catch (error) {
    if (!(error instanceof AnalysisError)) throw error;
    throw new AnalysisError(error.code, `On Spark every function is portable. ${error.message}`);
  }
  const portable: UserFunction = { kind: 'source', name, source, args: [] };
  sources.set(closure, portable);
  return portable;
}

/** A copy of plain data, with some objects replaced wherever they occur. */
function replaced(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  if (Array.isArray(value)) return value.map((item) => replaced(item, copies));
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).map(([name, item]) => [name, replaced(item, copies)]);
  return copies.set(value, Object.fromEntries(entries)).get(value);
}

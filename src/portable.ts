import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { valueMapsIn } from '../exec/values/by-value.js';
import { AnalysisError } from '../planner/errors.js';
import type { Bound, Callable, UserFunction } from '../planner/logical/user-function.js';
import { clone, invalid } from './arguments.js';

// Only `any` lets a function of any parameters through, and keeps them open to inference.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type AnyFunction = (...args: any[]) => any;

/** `All` without one item at its end for each of `Extra`. */
type WithoutLast<All extends unknown[], Extra> = Extra extends [unknown, ...infer Others]
  ? All extends [...infer Rest, unknown]
    ? WithoutLast<Rest, Others>
    : All
  : All;

const marked = new WeakMap<object, UserFunction>();

/**
 * Marks a function that uses no outer variable, so that it runs on all threads.
 * `args` are cloned, and follow the function's usual arguments.
 */
export function portable<F extends AnyFunction>(fn: F): F;
export function portable<Usual extends unknown[], Extra extends [unknown, ...unknown[]], Result>(
  fn: (...args: [...Usual, ...NoInfer<Extra>]) => Result,
  ...args: Extra
): (...args: Usual) => Result;
export function portable<All extends unknown[], Extra extends [unknown, ...unknown[]], Result>(
  fn: (...args: All) => Result,
  ...args: Extra
): (...args: WithoutLast<All, Extra>) => Result;
export function portable(fn: Callable, ...given: unknown[]): Callable {
  if (typeof fn !== 'function') throw invalid('portable', 'a function', fn);
  const args = cloned(given);
  const callable: Callable = (...usual) => fn(...usual, ...args);
  const inner = marked.get(fn);
  if (inner && inner.kind !== 'closure') {
    marked.set(callable, { ...inner, ...bound([...args, ...inner.args]) });
  } else {
    const source = Function.prototype.toString.call(fn);
    marked.set(callable, { kind: 'source', name: nameOf(fn), source, ...bound(args) });
  }
  return callable;
}

/** As `portable`, for a module's export. The module may have imports of its own. */
portable.from = function from<F extends AnyFunction = AnyFunction>(
  moduleUrl: URL | string,
  exportName: string,
  ...args: unknown[]
): F {
  const location = String(moduleUrl);
  if (!isAbsolute(location) && !URL.canParse(location)) {
    throw invalid('portable.from', "a URL such as new URL('./fn.js', import.meta.url)", moduleUrl);
  }
  if (typeof exportName !== 'string')
    throw invalid('portable.from', "an export's name", exportName);
  const url = isAbsolute(location) ? pathToFileURL(location).href : location;
  const placeholder = (): never => {
    throw new AnalysisError('NOT_PORTABLE', `${exportName} can only be called by a query.`);
  };
  marked.set(placeholder, { kind: 'module', name: exportName, url, ...bound(cloned(args)) });
  return placeholder as unknown as F;
};

/** @internal */
export function userFunction(fn: unknown, method: string): UserFunction {
  if (typeof fn !== 'function') throw invalid(method, 'a function', fn);
  return marked.get(fn) ?? { kind: 'closure', name: nameOf(fn), fn: fn as Callable };
}

/** @internal A comparison would give NaN for every value, and so sort nothing, in silence. */
export function sortKeyFunction(fn: unknown, method: string): UserFunction {
  const user = userFunction(fn, method);
  if (user.kind !== 'closure' || user.fn.length < 2 || isBuiltIn(user.fn)) return user;
  const message = `${method} needs a function of one value that returns what to sort it by, but got one of ${user.fn.length} parameters. It is not a comparison as for Array.sort.`;
  throw new AnalysisError('INVALID_ARGUMENT', message);
}

/** The optional parameters of `parseInt` and its like count towards their length. */
function isBuiltIn(fn: Callable): boolean {
  return Function.prototype.toString.call(fn).endsWith('{ [native code] }');
}

function nameOf({ name }: Readonly<{ name: string }>): string {
  return name || 'anonymous';
}

/** @internal A method that is not portable is called on its object, which it may need. */
export function userMethod<Name extends string>(
  owner: Readonly<Record<Name, unknown>>,
  name: Name,
  method: string,
): UserFunction {
  const user = userFunction(owner[name], `${name} for ${method}`);
  return user.kind === 'closure' ? { ...user, fn: user.fn.bind(owner), unbound: user.fn } : user;
}

function bound(args: unknown[]): Bound {
  return { args, valueMaps: valueMapsIn(args) };
}

function cloned(args: unknown[]): unknown[] {
  return clone(args, 'An argument of portable', 'NOT_PORTABLE');
}

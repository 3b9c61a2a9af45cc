/** The views and functions that a session's SQL can name. */
import { z } from 'zod';
import type { Engine } from '../../exec/embedded/engine.js';
import { mapSyntaxOperands, type Syntax } from '../../planner/expressions/syntax.js';
import { mapSyntax } from '../../planner/logical/query-syntax.js';
import type { Query } from '../../planner/logical/query.js';
import type { Registry, Surroundings } from '../../planner/logical/sql.js';
import { checked } from '../arguments.js';

type Entry<Kind extends keyof Registry> =
  Registry[Kind] extends ReadonlyMap<string, infer V> ? V : never;

const EMPTY: Registry = { views: new Map(), scalars: new Map(), groupFunctions: new Map() };
const Name = z.string().min(1);

/** Datasets know their session by its engine. */
const registries = new WeakMap<Engine, Registry>();

export function registryOf(engine: Engine): Registry {
  return registries.get(engine) ?? EMPTY;
}

/** With no `value`, the name is dropped. Queries that were built before keep what they saw. */
export function register<Kind extends keyof Registry>(
  engine: Engine,
  kind: Kind,
  key: string,
  value: Entry<Kind> | undefined,
): void {
  const before = registryOf(engine);
  const entries = new Map<string, unknown>(before[kind]);
  if (value === undefined) entries.delete(key);
  else entries.set(key, value);
  registries.set(engine, { ...before, [kind]: entries });
}

export function keyFor(name: unknown, method: string): string {
  return checked(Name, name, `name for ${method}`).toLowerCase();
}

export function surroundingsOf(engine: Engine): Surroundings {
  return { ...registryOf(engine), directory: process.cwd(), isRemote: engine.isRemote };
}

/** Lets the SQL expressions of a new step see what the session has named by now. */
export function withSurroundings(query: Query, engine: Engine): Query {
  const bind = (syntax: Syntax): Syntax =>
    syntax.kind === 'sql' && !syntax.surroundings
      ? { ...syntax, surroundings: surroundingsOf(engine) }
      : mapSyntaxOperands(syntax, bind);
  return mapSyntax(query, bind);
}

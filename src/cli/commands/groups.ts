import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../../../planner/errors.js';
import type { DeclaredSchema, GroupsQuery } from '../../../planner/logical/query.js';
import {
  BIGINT,
  childFields,
  type DataType,
  withChildFields,
} from '../../../planner/types/data-type.js';
import { parseType } from '../../../planner/types/parse-type.js';
import { rowTypeOf } from '../../../planner/types/row-type.js';
import { $, type Column } from '../../column/column.js';
import { portable } from '../../portable.js';
import { UsageError } from '../failure.js';
import { type InputFlags, readInput } from '../input.js';
import { type OutputFlags, outputFor } from '../output/output.js';
import { type SessionFlags, sessionFor } from '../session.js';
import { warnIfMisordered } from '../text-order.js';

interface GroupsFlags extends InputFlags, OutputFlags, SessionFlags {
  readonly key: readonly string[];
  readonly order?: readonly string[];
  readonly fn: string;
  readonly export?: string;
  readonly returns?: string;
}

/** The type of each column of the input, by name. */
type Types = ReadonlyMap<string, string>;
type Order = Readonly<{ name: string; descending: boolean }>;

const DIRECTION = /[: ](asc|desc)$/i;

export async function groups(files: readonly string[], flags: GroupsFlags): Promise<void> {
  const output = outputFor(flags);
  const session = sessionFor(flags);
  const schema = flags.returns === undefined ? undefined : resultSchema(flags.returns, flags);
  const fn = await functionIn(flags.fn, flags.export);

  const input = await readInput(session, files, flags);
  const known = new Map((await input.schema()).map(({ name, type }) => [name, type]));
  const keys = itemsOf(flags.key, known);
  const order = itemsOf(flags.order ?? [], known).map((item) => orderOf(item, known));
  for (const { name } of order) {
    if (known.get(name) === 'string' && !flags.explain) await warnIfMisordered(input, name);
  }
  const results = input
    .groupBySorted(...keys)(...order.map(columnFor))
    .flatMapSortedGroups(fn);
  await output(results.derive({ ...(results.query as GroupsQuery), schema }));
}

/** Commas divide a flag's value, unless the whole of it names a column. */
function itemsOf(values: readonly string[], known: Types): string[] {
  return values.flatMap((value) =>
    known.has(value) || known.has(value.replace(DIRECTION, ''))
      ? [value]
      : value.split(',').map((item) => item.trim()),
  );
}

function orderOf(item: string, known: Types): Order {
  const direction = known.has(item) ? null : DIRECTION.exec(item);
  return {
    name: item.slice(0, direction?.index),
    descending: direction?.[1].toLowerCase() === 'desc',
  };
}

function columnFor({ name, descending }: Order): Column {
  return descending ? $(name).desc() : $(name);
}

function resultSchema(columns: string, { bigint }: InputFlags): DeclaredSchema {
  try {
    return { row: rowTypeOf(strict(parseType(`struct<${columns}>`), bigint), false) };
  } catch (error) {
    const expected = 'Expected names and types, such as "user string, n int"';
    throw new UsageError(`Invalid --returns. ${expected}. ${messageOf(error)}`);
  }
}

/** Structs are closed, so that a property that was left out is an error and is not dropped. */
function strict(type: DataType, bigint: boolean | undefined): DataType {
  if (type.kind === 'int64' && bigint) return BIGINT;
  const children = childFields(type).map((child) => ({
    ...child,
    type: strict(child.type, bigint),
  }));
  return withChildFields(type.kind === 'struct' ? { ...type, closed: true } : type, children);
}

/** With no name, the default export, or else the only function that the module exports. */
async function functionIn(path: string, name: string | undefined): Promise<() => unknown[]> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw new UsageError(`--fn needs a JavaScript module, but there is no file ${path}.`);
  }
  const url = pathToFileURL(path);
  const module: Record<string, unknown> = await import(url.href).catch((cause: unknown) => {
    throw new Error(`Cannot load ${path}: ${messageOf(cause)}`, { cause });
  });
  const names = Object.keys(module).filter((each) => typeof module[each] === 'function');
  const wanted = name ?? (names.length === 1 ? names[0] : 'default');
  if (names.includes(wanted)) return portable.from(url, wanted);

  if (names.length === 0) throw new UsageError(`${path} exports no function.`);
  const problem = name === undefined ? 'no default export' : `no function named "${name}"`;
  throw new UsageError(`${path} has ${problem}. Give --export one of: ${names.join(', ')}.`);
}

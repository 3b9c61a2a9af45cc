import { isUtf8 } from 'node:buffer';
import { buffer } from 'node:stream/consumers';
import { type Environment, translateScript } from '../../../grammar/sql.js';
import type { Query } from '../../../planner/logical/query.js';
import type { DataFrame } from '../../dataset/dataset.js';
import type { Session } from '../../session.js';
import { UsageError } from '../failure.js';
import { hasCsvFlags, type InputFlags, readInput } from '../input.js';
import { type OutputFlags, outputFor, printPlan } from '../output/output.js';
import { warnOfQuotedNames } from '../quoted-names.js';
import { type SessionFlags, sessionFor } from '../session.js';
import { isStdin } from '../stdin.js';

/** `format` is given where the query has one, as in csv.`path`. */
type NamedFile = Readonly<{ path: string; format?: string }>;

/** The files that a script reads, and the views that it makes. */
type Tables = Readonly<{ files: readonly NamedFile[]; views: readonly string[] }>;

const STAND_IN: Query = { kind: 'source', spec: { format: 'range', count: 0 } };

export async function sql(
  argument: string,
  flags: InputFlags & OutputFlags & SessionFlags,
): Promise<void> {
  const output = outputFor(flags);
  const session = sessionFor(flags);
  if (/^\S+\.sql$/i.test(argument)) {
    throw new UsageError(`To run a file, use: sortframe sql - < ${argument}`);
  }
  const text = argument === '-' ? await queryOnStdin() : argument;
  const tables = tablesIn(text);
  if (argument === '-' && tables.files.some(({ path }) => isStdin(path))) {
    throw new UsageError('Standard input cannot hold both the query and a table.');
  }
  await warnOfQuotedNames(text, await registerViews(session, tables, flags));

  const result = await session.execute(text);
  const { query } = result;
  const isPlan = query.kind === 'source' && query.spec.format === 'plan';
  if (isPlan && (flags.analyze || flags.html))
    throw new UsageError('With --analyze or --html, leave EXPLAIN out of the query.');
  const wantsRows = flags.output !== undefined || (flags.format ?? 'table') !== 'table';
  if (isPlan && (flags.explain || !wantsRows))
    await printPlan(String((await result.first())?.plan));
  else await output(result);
}

async function queryOnStdin(): Promise<string> {
  const bytes = await buffer(process.stdin);
  if (!isUtf8(bytes)) throw new UsageError('The query on standard input is not UTF-8 text.');
  // The decoder drops a byte-order mark.
  return new TextDecoder().decode(bytes);
}

/** Translates the script without running it, since only the parser knows a table from a string. */
function tablesIn(text: string): Tables {
  const files: NamedFile[] = [];
  const views = new Map<string, Query>();
  const environment: Environment = {
    registry: { views, scalars: new Map(), groupFunctions: new Map() },
    parsed: (query) => query,
    file: (path, format) => {
      files.push({ path, format });
      return STAND_IN;
    },
  };
  const kinds = translateScript({ kind: 'sql', text }).map((translate) => {
    const statement = translate(environment);
    if (statement.kind === 'createView') views.set(statement.name.toLowerCase(), STAND_IN);
    return statement.kind;
  });
  if (kinds.at(-1) !== 'query') throw new UsageError('The last statement must be a query.');
  return { files, views: [...views.keys()] };
}

/** SQL looks for a view before a file, so a view can stand for a file that is read with flags. */
async function registerViews(
  session: Session,
  { files, views }: Tables,
  flags: InputFlags,
): Promise<DataFrame[]> {
  const paths = [...new Set(files.filter(({ format }) => !format).map(({ path }) => path))];
  // The names of views ignore case.
  const isTaken = (path: string): boolean =>
    [...paths, ...views].filter((name) => name.toLowerCase() === path.toLowerCase()).length > 1;
  for (const { path, format } of files) {
    const takesFlags = format === undefined || format === 'csv' || format === 'json';
    if (!isStdin(path) && !(takesFlags && hasCsvFlags(flags))) continue;
    if (format) throw new UsageError(`Write '${path}' here, in place of ${format}.\`${path}\`.`);
    if (isTaken(path)) {
      throw new UsageError(`A view or another file has the name '${path}'. Write './${path}'.`);
    }
  }
  const datasets: DataFrame[] = [];
  for (const path of paths.filter((each) => !isTaken(each))) {
    const dataset = await readInput(session, [path], flags);
    dataset.createOrReplaceTempView(path);
    datasets.push(dataset);
  }
  return datasets;
}

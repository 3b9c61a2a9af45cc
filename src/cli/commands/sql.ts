import { isUtf8 } from 'node:buffer';
import { buffer } from 'node:stream/consumers';
import { type Environment, translateScript } from '../../../grammar/sql.js';
import type { Query } from '../../../planner/logical/query.js';
import type { Session } from '../../session.js';
import { UsageError } from '../failure.js';
import { hasCsvFlags, type InputFlags, readInput } from '../input.js';
import { type OutputFlags, outputFor, printPlan } from '../output/output.js';
import { type SessionFlags, sessionFor } from '../session.js';
import { isStdin } from '../stdin.js';

/** `format` is given where the query says csv.`path` or parquet.`path`. */
type NamedFile = Readonly<{ path: string; format?: string }>;

const STAND_IN: Query = { kind: 'source', spec: { format: 'range', count: 0 } };

export async function sql(
  argument: string,
  flags: InputFlags & OutputFlags & SessionFlags,
): Promise<void> {
  const output = outputFor(flags);
  const session = sessionFor(flags);
  const text = argument === '-' ? await queryOnStdin() : argument;
  const files = filesIn(text);
  if (argument === '-' && files.some(({ path }) => isStdin(path))) {
    throw new UsageError('Standard input cannot hold both the query and a table.');
  }
  await registerViews(session, files, flags);

  const result = await session.execute(text);
  const { query } = result;
  const isPlan = query.kind === 'source' && query.spec.format === 'plan';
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
function filesIn(text: string): NamedFile[] {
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
  return files;
}

/** SQL looks for a view before a file, so a view can stand for a file that it cannot read itself. */
async function registerViews(
  session: Session,
  files: readonly NamedFile[],
  flags: InputFlags,
): Promise<void> {
  const paths = new Map<string, string>();
  for (const { path, format } of files) {
    if (!isStdin(path) && (!hasCsvFlags(flags) || format === 'parquet' || format === 'arrow'))
      continue;
    if (format) throw new UsageError(`Write '${path}' here, in place of ${format}.\`${path}\`.`);
    const other = paths.get(path.toLowerCase()) ?? path;
    if (other !== path) {
      throw new UsageError(`With CSV flags, ${other} and ${path} must differ by more than case.`);
    }
    paths.set(path.toLowerCase(), path);
  }
  for (const path of paths.values()) {
    (await readInput(session, [path], flags)).createOrReplaceTempView(path);
  }
}

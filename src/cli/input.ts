/** Paths on the command line to a dataset. */
import { formatOfPath } from '../../exec/formats/detect.js';
import type { DataFrame } from '../dataset/dataset.js';
import { pathIn, type Place } from '../io/paths.js';
import type { Session } from '../session.js';
import { UsageError } from './failure.js';
import { type ReadFlags, readOptions, requireJsonOptions } from './read-options.js';
import { isStdin, spoolStdin } from './stdin.js';

export interface InputFlags extends ReadFlags {
  readonly bigint?: boolean;
  readonly tempDir?: string;
  readonly remote?: string;
}

export function hasCsvFlags(flags: InputFlags): boolean {
  return Object.keys(readOptions(flags)).length > 0;
}

export async function readInput(
  session: Session,
  given: readonly string[],
  flags: InputFlags,
): Promise<DataFrame> {
  const options = readOptions(flags);
  if (given.filter(isStdin).length > 1)
    throw new UsageError('Standard input can be read only once.');
  const isRemote = flags.remote !== undefined;
  if (isRemote && given.some(isStdin))
    throw new UsageError(
      'Standard input cannot be read with --remote. Name a file on the cluster.',
    );

  const paths: string[] = [];
  for (const path of given)
    paths.push(isStdin(path) ? await spoolStdin(flags.tempDir) : filePath(path, { isRemote }));
  const formats = paths.map(formatOfPath);
  const other = formats.findIndex((format) => format !== formats[0]);
  if (other >= 0) {
    throw new UsageError(`${given[0]} and ${given[other]} are not of one format.`);
  }

  const int64 = flags.bigint ? 'bigint' : undefined;
  const [format] = formats;
  if (format === 'parquet' || format === 'arrow') return session.read[format](paths, { int64 });
  if (format === 'json') requireJsonOptions(options);
  return session.read[format](paths, { ...options, int64 });
}

function filePath(path: string, place: Place): string {
  // What a shell makes of <(command). The process that does the work does not inherit it.
  if (/^\/(dev|proc\/self)\/fd\//.test(path)) {
    throw new UsageError(`Cannot read ${path}. Pipe it to standard input, and name that as -.`);
  }
  return pathIn(place, path, 'The command line');
}

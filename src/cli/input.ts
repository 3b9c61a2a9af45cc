/** Paths on the command line to a dataset. */
import { formatOfPath } from '../../exec/formats/detect.js';
import type { DataFrame } from '../dataset/dataset.js';
import { Delimiter, localPath } from '../io/paths.js';
import type { Session } from '../session.js';
import { UsageError } from './failure.js';
import { checkedFlag } from './flags.js';
import { isStdin, spoolStdin } from './stdin.js';

export interface InputFlags {
  readonly delimiter?: string;
  readonly header: boolean;
  readonly null?: readonly string[];
  readonly inferTypes: boolean;
  readonly bigint?: boolean;
  readonly tempDir?: string;
}

export function hasCsvFlags(flags: InputFlags): boolean {
  return (
    flags.delimiter !== undefined || flags.null !== undefined || !flags.header || !flags.inferTypes
  );
}

export async function readInput(
  session: Session,
  given: readonly string[],
  flags: InputFlags,
): Promise<DataFrame> {
  const delimiter = checkedFlag('--delimiter', flags.delimiter?.replace('\\t', '\t'), Delimiter);
  if (given.filter(isStdin).length > 1)
    throw new UsageError('Standard input can be read only once.');

  const paths: string[] = [];
  for (const path of given)
    paths.push(isStdin(path) ? await spoolStdin(flags.tempDir) : filePath(path));
  const formats = paths.map(formatOfPath);
  const other = formats.findIndex((format) => format !== formats[0]);
  if (other >= 0) {
    throw new UsageError(`${given[0]} and ${given[other]} are not of one format.`);
  }

  const int64 = flags.bigint ? 'bigint' : undefined;
  const [format] = formats;
  if (format === 'parquet' || format === 'arrow') return session.read[format](paths, { int64 });
  const { header, null: nullValues, inferTypes } = flags;
  return session.read.csv(paths, { delimiter, header, nullValues, inferTypes, int64 });
}

function filePath(path: string): string {
  // What a shell makes of <(command). The process that does the work does not inherit it.
  if (/^\/(dev|proc\/self)\/fd\//.test(path)) {
    throw new UsageError(`Cannot read ${path}. Pipe it to standard input, and name that as -.`);
  }
  return localPath(path, 'The command line');
}

/** Where a command's rows go, and in what format. */
import { type FormatName, hasExtension } from '../../../exec/formats/registry.js';
import type { Dataset } from '../../dataset/dataset.js';
import { pathIn } from '../../io/paths.js';
import { escapedLines, UsageError } from '../failure.js';
import { encodedText } from './encoded.js';
import { withProgress } from './progress.js';
import { print } from './stdout.js';
import { tableText } from './table.js';

export interface OutputFlags {
  readonly format?: 'table' | 'csv' | 'json' | 'parquet' | 'arrow';
  readonly partitionBy?: readonly string[];
  readonly output?: string;
  readonly overwrite?: boolean;
  readonly remote?: string;
  readonly explain?: boolean;
  readonly analyze?: boolean;
  readonly html?: boolean;
  readonly progress?: boolean;
}

export type Output = <T>(dataset: Dataset<T>) => Promise<void>;

/** Each method of the writer, and the format that has all its extensions. */
const WRITERS = [
  ['csv', 'csv.gz'],
  ['json', 'json.gz'],
  ['text', 'lines.gz'],
  ['parquet', 'parquet'],
  ['arrow', 'arrow'],
] as const satisfies [string, FormatName][];

/** Checks the flags at once, before any input is read. */
export function outputFor(flags: OutputFlags): Output {
  const { output = '-' } = flags;
  if (flags.partitionBy && !isFolder(output)) {
    throw new UsageError('--partition-by needs a folder, as in -o out/.');
  }
  const rows = output === '-' ? toStdout(flags) : toFile(output, flags);
  if (!flags.explain) return rows;
  const { analyze, html } = flags;
  return async (dataset) =>
    printPlan(
      await dataset.explain({ analyze, format: html ? 'html' : 'text', ...withProgress(flags) }),
    );
}

export function printPlan(plan: string): Promise<void> {
  return print(`${escapedLines(plan)}\n`);
}

export function formatFor({ format }: OutputFlags): NonNullable<OutputFlags['format']> {
  return format ?? (process.stdout.isTTY ? 'table' : 'csv');
}

function toStdout(flags: OutputFlags): Output {
  const format = formatFor(flags);
  if (format === 'parquet' || format === 'arrow') {
    throw new UsageError(`--format ${format} is not text, so it needs -o.`);
  }
  const { isTTY } = process.stdout;
  return async ({ engine, query }) => {
    const scan = engine.scan(query, 'columns', withProgress(flags));
    const chunks =
      format === 'table'
        ? tableText(scan, engine.settings.timeZone, isTTY)
        : encodedText(scan, format, engine.settings);
    for await (const chunk of chunks) {
      await print(isTTY ? escapedLines(Buffer.from(chunk).toString()) : chunk);
    }
  };
}

function isFolder(path: string): boolean {
  return /[\\/]$/.test(path);
}

function writerFor(file: string, { format }: OutputFlags): (typeof WRITERS)[number][0] {
  const named = isFolder(file)
    ? (format ?? 'parquet')
    : WRITERS.find(([, name]) => hasExtension(file, name))?.[0];
  if (named === undefined) {
    throw new UsageError(
      `-o needs a name that ends in .csv, .tsv, .json, .txt, .parquet or .arrow, or in / for a folder, not ${file}.`,
    );
  }
  if (named === 'table' || (format ?? named) !== named) {
    throw new UsageError(`--format ${format} does not fit ${file}. Leave it out.`);
  }
  return named;
}

function toFile(file: string, flags: OutputFlags): Output {
  const format = writerFor(file, flags);
  const path = pathIn({ isRemote: flags.remote !== undefined }, file, '-o');
  const mode = flags.overwrite ? 'overwrite' : 'error';
  return ({ write }) =>
    write[format](path, { mode, partitionBy: flags.partitionBy, ...withProgress(flags) });
}

/** Where a command's rows go, and in what format. */
import { type FormatName, hasExtension } from '../../../exec/formats/registry.js';
import type { Dataset } from '../../dataset/dataset.js';
import { pathIn } from '../../io/paths.js';
import { escapedLines, UsageError } from '../failure.js';
import { encodedText } from './encoded.js';
import { print } from './stdout.js';
import { tableText } from './table.js';

export interface OutputFlags {
  readonly format?: 'table' | 'csv' | 'json';
  readonly output?: string;
  readonly overwrite?: boolean;
  readonly remote?: string;
  readonly explain?: boolean;
}

export type Output = <T>(dataset: Dataset<T>) => Promise<void>;

const FILE_FORMATS = ['csv', 'json', 'parquet', 'arrow'] as const satisfies FormatName[];

/** Checks the flags at once, before any input is read. */
export function outputFor(flags: OutputFlags): Output {
  const { output = '-' } = flags;
  const rows = output === '-' ? toStdout(flags) : toFile(output, flags);
  return flags.explain ? async (dataset) => printPlan(await dataset.explain()) : rows;
}

export function printPlan(plan: string): Promise<void> {
  return print(`${escapedLines(plan)}\n`);
}

export function formatFor({ format }: OutputFlags): NonNullable<OutputFlags['format']> {
  return format ?? (process.stdout.isTTY ? 'table' : 'csv');
}

function toStdout(flags: OutputFlags): Output {
  const format = formatFor(flags);
  const { isTTY } = process.stdout;
  return async ({ engine, query }) => {
    const scan = engine.scan(query, 'columns', {});
    const chunks =
      format === 'table'
        ? tableText(scan, engine.settings.timeZone, isTTY)
        : encodedText(scan, format, engine.settings);
    for await (const chunk of chunks) {
      await print(isTTY ? escapedLines(Buffer.from(chunk).toString()) : chunk);
    }
  };
}

function toFile(file: string, flags: OutputFlags): Output {
  const format = FILE_FORMATS.find((each) =>
    hasExtension(file, each === 'parquet' || each === 'arrow' ? each : `${each}.gz`),
  );
  if (format === undefined) {
    throw new UsageError(
      `-o needs a name that ends in .csv, .tsv, .json, .parquet or .arrow, not ${file}.`,
    );
  }
  if (flags.format !== undefined && flags.format !== format) {
    throw new UsageError(`--format ${flags.format} does not fit ${file}. With -o, leave it out.`);
  }
  const path = pathIn({ isRemote: flags.remote !== undefined }, file, '-o');
  const mode = flags.overwrite ? 'overwrite' : 'error';
  return ({ write }) => write[format](path, { mode });
}

/** The flags for CSV and JSON input, as the API's options. */
import { z } from 'zod';
import type { DataError } from '../../planner/errors.js';
import { CSV_OPTIONS, type CsvOptions, TEXT_TABLE_OPTIONS } from '../io/text-options.js';
import { flagFor, messageFor, UsageError, warn } from './failure.js';
import { checkedFlag } from './flags.js';

export interface ReadFlags {
  readonly delimiter?: string;
  readonly header: boolean;
  readonly null?: readonly string[];
  readonly inferTypes: boolean;
  readonly type?: readonly string[];
  readonly encoding?: string;
  readonly dateFormat?: string;
  readonly decimal?: string;
  readonly skipRows?: string;
  readonly headerRows?: string;
  readonly skipFooter?: string;
  readonly emptyRows?: string;
  readonly trim?: boolean;
  readonly skipBadRows?: boolean;
}

const Digits = z.string().regex(/^\d+$/, 'Expected a whole number').transform(Number);
const NAME_AND_TYPE = /^(.+?)[:=]([a-z]\w*(?:[(<].*[)>])?)$/i;

/** Only those that were given. */
export function readOptions(flags: ReadFlags): CsvOptions {
  const count = (name: 'skipRows' | 'headerRows' | 'skipFooter'): number | undefined =>
    checkedFlag(flagFor(name), flags[name], Digits.pipe(CSV_OPTIONS[name].unwrap()));
  const options: CsvOptions = {
    delimiter: checkedFlag(
      '--delimiter',
      flags.delimiter?.replace('\\t', '\t'),
      CSV_OPTIONS.delimiter,
    ),
    encoding: checkedFlag('--encoding', flags.encoding, CSV_OPTIONS.encoding),
    dateFormat: checkedFlag('--date-format', flags.dateFormat, CSV_OPTIONS.dateFormat),
    decimal: checkedFlag('--decimal', flags.decimal, CSV_OPTIONS.decimal),
    emptyRows: checkedFlag('--empty-rows', flags.emptyRows, CSV_OPTIONS.emptyRows),
    skipRows: count('skipRows'),
    headerRows: count('headerRows'),
    skipFooter: count('skipFooter'),
    header: flags.header ? undefined : false,
    inferTypes: flags.inferTypes ? undefined : false,
    nullValues: flags.null,
    columnTypes: flags.type && Object.fromEntries(flags.type.map(nameAndType)),
    trim: flags.trim,
    onBadRow: flags.skipBadRows ? reportSkipped : undefined,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

export function requireJsonOptions(options: CsvOptions): void {
  const other = Object.keys(options).find((name) => !(name in TEXT_TABLE_OPTIONS));
  if (other) throw new UsageError(`${flagFor(other)} is for CSV, and the input is JSON.`);
}

function nameAndType(flag: string): [string, string] {
  const match = NAME_AND_TYPE.exec(flag);
  if (match) return [match[1], match[2]];
  throw new UsageError(`--type needs a column and a type, such as zip:string, not ${flag}.`);
}

function reportSkipped(error: DataError): void {
  warn(`Skipped a row. ${messageFor(error)}`);
}

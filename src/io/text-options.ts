/** The options for reading CSV and JSON. Each overrides something that the reader would guess. */
import { z } from 'zod';
import type { DataError } from '../../planner/errors.js';
import { splitPattern } from '../../planner/time/pattern.js';
import { field } from '../../planner/types/data-type.js';
import { parseType } from '../../planner/types/parse-type.js';
import { Count } from '../arguments.js';
import { Delimiter, Encoding } from './paths.js';

export interface TextTableOptions {
  /** A name that `TextDecoder` knows. By default UTF-8, UTF-16 or Windows-1252, as the file shows. */
  readonly encoding?: string;
  /** The text that means null, in every column. */
  readonly nullValues?: readonly string[];
  /** With `false`, and no schema, text is never taken for a number, a time or a boolean. */
  readonly inferTypes?: boolean;
  /** Types for some columns, such as `{ zip: 'string' }`, where there is no schema. */
  readonly columnTypes?: Readonly<Record<string, string>>;
  /** A pattern such as `'d/M/yyyy'`. It also settles the order of day and month in other forms. */
  readonly dateFormat?: string;
  /** The mark before a fraction. The other may then mark thousands. */
  readonly decimal?: '.' | ',';
  /**
   * A bad row is an error by default. A function skips it too, and is told of each one once, in
   * order, when the files are opened.
   */
  readonly onBadRow?: 'error' | 'skip' | ((error: DataError) => unknown);
}

export interface CsvOptions extends TextTableOptions {
  /** By default whichever of comma, semicolon, tab and pipe the file uses. */
  readonly delimiter?: string;
  /** Whether the first row names the columns. True by default. */
  readonly header?: boolean;
  /** How many lines stand above the table. By default a title is recognized. */
  readonly skipRows?: number;
  /** How many rows the header takes. The first has the names, and the rest are skipped. */
  readonly headerRows?: number;
  /** How many lines stand below the table, blank ones aside. */
  readonly skipFooter?: number;
  /** Whether a row of bare delimiters is left out, or is a row of nulls. */
  readonly emptyRows?: 'skip' | 'keep';
  /** Whether text without quotes loses the spaces around it. By default, if the header has them. */
  readonly trim?: boolean;
}

/** A header is looked for among the first few records. */
const MAX_HEADER_ROWS = 20;

const DateFormat = z
  .string()
  .min(1)
  .superRefine((pattern, context) => {
    const parts = splitPattern(pattern, 'parse');
    if (typeof parts === 'string')
      context.addIssue({ code: 'custom', input: pattern, message: `Expected ${parts}` });
  });

export const TEXT_TABLE_OPTIONS = {
  encoding: Encoding.optional(),
  nullValues: z.array(z.string()).optional(),
  inferTypes: z.boolean().optional(),
  columnTypes: z
    .record(z.string(), z.string())
    .transform((types) => Object.entries(types).map(([name, type]) => field(name, parseType(type))))
    .optional(),
  dateFormat: DateFormat.optional(),
  decimal: z.enum(['.', ',']).optional(),
  onBadRow: z
    .custom<TextTableOptions['onBadRow']>(
      (value) => value === 'error' || value === 'skip' || typeof value === 'function',
      "Expected 'error', 'skip' or a function",
    )
    .optional(),
};

export const CSV_OPTIONS = {
  ...TEXT_TABLE_OPTIONS,
  delimiter: Delimiter.optional(),
  header: z.boolean().optional(),
  skipRows: Count.optional(),
  headerRows: z.int().min(1).max(MAX_HEADER_ROWS).optional(),
  skipFooter: Count.optional(),
  emptyRows: z.enum(['skip', 'keep']).optional(),
  trim: z.boolean().optional(),
};

/** The arguments of a `refine`. */
export const ONE_SOURCE_OF_TYPES: [
  (options: { schema?: unknown; columnTypes?: unknown }) => boolean,
  { path: string[]; message: string },
] = [
  ({ schema, columnTypes }) => schema === undefined || columnTypes === undefined,
  { path: ['columnTypes'], message: 'It cannot go with a schema' },
];

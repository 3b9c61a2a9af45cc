/** Errors as the command line shows them. */
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CallbackError, messageOf } from '../../planner/errors.js';
import { escaped } from '../dataset/table.js';
import { eraseProgress } from './output/progress.js';

/** The arguments are wrong, whatever the files hold. */
export class UsageError extends Error {}

/** The engine's advice, and the same for someone who has flags and no API. */
const ADVICE: readonly (readonly [string, string])[] = [
  [`Use mode: 'overwrite'`, 'Use --overwrite'],
  [`Declare the column as z.bigint(), or use the read option int64: 'bigint'`, 'Use --bigint'],
  ['Declare a schema that fits both, or read', 'Read'],
  ['Declare a schema for them', 'Declare their type with --returns'],
  ['or give the step a schema', 'or declare the columns with --returns'],
  ['does not fit its schema', 'does not fit --returns'],
  ['The schema has no property', 'There is no column'],
  ['another tempDir, or raise memoryLimit', 'another --temp-dir, or raise --memory'],
  ['drop it, or write Parquet', 'drop it, or use --format json or a Parquet file'],
  ['Use read.parquet()', 'Give it a name that ends in .parquet'],
  ['Use read.arrow()', 'Give it a name that ends in .arrow'],
  [`rename it with as(), toDF() or SQL's AS`, 'rename it with AS'],
  ['needs a remote session', 'needs --remote'],
  ['write.text needs', 'A .txt file needs'],
  ['explain({ analyze: true })', '--analyze'],
  ['Use tryCast', 'Use try_cast'],
  [' Filter those out with a function.', ''],
  ['function given to flatMapSortedGroups', 'function'],
  ['result of flatMapSortedGroups', 'result of the function'],
];

/** The copy of standard input, whose name would mean nothing to the user. */
const SPOOLED_PATH = /[^\s(]*sortframe-[0-9a-f-]+[\\/]stdin/g;
const STACK_FRAME = /^\s+at (?:.*\()?(file:.+):(\d+):\d+\)?$/gm;
const OWN_CODE = new URL('../../', import.meta.url).href;

const READ_OPTION =
  /\b[Tt]he option (delimiter|encoding|decimal|dateFormat|skipRows|headerRows|skipFooter|onBadRow|columnTypes)\b/g;

export function messageFor(error: unknown): string {
  return ADVICE.reduce(
    (text, [ofApi, ofFlags]) => text.replace(ofApi, ofFlags),
    messageOf(error).replace(SPOOLED_PATH, 'standard input'),
  ).replace(READ_OPTION, (_, option: string) => flagFor(option));
}

export function describeFailure(error: unknown): string {
  const message = messageFor(error);
  const place = error instanceof CallbackError ? placeOf(error.cause) : '';
  return `sortframe: ${escapedLines(message + place)}\n`;
}

export function warn(message: string): void {
  eraseProgress();
  process.stderr.write(`sortframe: Warning: ${escaped(message)}\n`);
}

/** Line ends stay, since a plan or a syntax error has several lines. */
export function escapedLines(text: string): string {
  return text.split('\n').map(escaped).join('\n');
}

/** The one line of a stack trace that is worth showing: the innermost in the user's code. */
function placeOf(thrown: unknown): string {
  const stack = thrown instanceof Error ? (thrown.stack ?? '') : '';
  const frame = [...stack.matchAll(STACK_FRAME)].find(([, url]) => !url.startsWith(OWN_CODE));
  return frame ? ` (${relative('.', fileURLToPath(frame[1]))}, line ${frame[2]})` : '';
}

/** The read options whose flags are not simply their names with dashes. */
const RENAMED = new Map([
  ['onBadRow', '--skip-bad-rows'],
  ['columnTypes', '--type'],
  ['nullValues', '--null'],
  ['header', '--no-header'],
]);

export function flagFor(option: string): string {
  return RENAMED.get(option) ?? `--${option.replace(/[A-Z]/g, (big) => `-${big.toLowerCase()}`)}`;
}

import { z } from 'zod';
import { guessesAbout } from '../../../exec/embedded/open-source.js';
import type { Guess } from '../../../exec/formats/format.js';
import { escapedLines, flagFor } from '../failure.js';
import { type InputFlags, readInput } from '../input.js';
import { formatFor, type OutputFlags, outputFor } from '../output/output.js';
import { print } from '../output/stdout.js';
import { type SessionFlags, sessionFor } from '../session.js';

const ColumnInfo = z.object({ name: z.string(), type: z.string(), nullable: z.boolean() });
const WithGuesses = ColumnInfo.extend({ read_with: z.string().nullable() });

/** What was guessed is shown as the flags that would say the same, and so can override it. */
export async function schema(
  files: readonly string[],
  flags: InputFlags & OutputFlags & SessionFlags,
): Promise<void> {
  const output = outputFor(flags);
  const session = sessionFor(flags);
  const input = await readInput(session, files, flags);
  const columns = await input.schema();
  const guesses = guessesAbout(input.query);
  if (guesses.length === 0) return output(session.createDataset(columns, { schema: ColumnInfo }));

  // A table has room below it. In CSV and JSON, every row tells of the files too.
  const isTable = formatFor(flags) === 'table';
  const ofFiles = asFlags(guesses.filter(({ column }) => column === undefined));
  const rows = columns.map((info) => {
    const isAbout = ({ column }: Guess): boolean =>
      column === info.name ||
      (info.type.includes('struct<') && !!column?.startsWith(`${info.name}.`));
    const all = [...asFlags(guesses.filter(isAbout)), ...(isTable ? [] : ofFiles)];
    return { ...info, read_with: all.join(' ') || (isTable ? '' : null) };
  });
  await output(session.createDataset(rows, { schema: WithGuesses }));
  if (isTable) await print(escapedLines(`Read with ${ofFiles.join(' ')}\n`));
}

/** Where files differ, a flag lists each of its values. */
function asFlags(guesses: readonly Guess[]): string[] {
  const values = new Map<string, Set<string>>();
  for (const { option, value } of guesses) {
    values.set(option, (values.get(option) ?? new Set<string>()).add(shown(value)));
  }
  return Array.from(values, ([option, all]) =>
    `${flagFor(option)} ${[...all].join(' or ')}`.trim(),
  );
}

function shown(value: Guess['value']): string {
  if (value === true) return '';
  if (value === 'unclear') return '(unclear)';
  const text = String(value).replace('\t', '\\t');
  return /^[\w/-]+$/.test(text) ? text : `'${text}'`;
}

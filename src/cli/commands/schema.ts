import { z } from 'zod';
import { type InputFlags, readInput } from '../input.js';
import { type OutputFlags, outputFor } from '../output/output.js';
import { type SessionFlags, sessionFor } from '../session.js';

const ColumnInfo = z.object({ name: z.string(), type: z.string(), nullable: z.boolean() });

export async function schema(
  files: readonly string[],
  flags: InputFlags & OutputFlags & SessionFlags,
): Promise<void> {
  const output = outputFor(flags);
  const session = sessionFor(flags);
  const columns = await (await readInput(session, files, flags)).schema();
  await output(session.createDataset(columns, { schema: ColumnInfo }));
}

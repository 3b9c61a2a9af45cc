/** In most dialects "a" is a column. In Spark's it is text, and a query that mixes them up still runs. */
import { tokenize } from '../../grammar/lexer.js';
import { Source } from '../../grammar/source.js';
import type { DataFrame } from '../dataset/dataset.js';
import { warn } from './failure.js';

export async function warnOfQuotedNames(text: string, tables: readonly DataFrame[]): Promise<void> {
  const quoted = new Set(
    tokenize(new Source(text))
      .filter(({ image }) => image.startsWith('"'))
      .map(({ image }) => image.slice(1, -1).toLowerCase()),
  );
  if (quoted.size === 0) return;
  for (const table of tables) {
    for (const { name } of await table.schema()) {
      if (!quoted.delete(name.toLowerCase())) continue;
      warn(`"${name}" is a string. For the column, write \`${name}\`.`);
    }
  }
}

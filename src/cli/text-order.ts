/** Dates and numbers that were read as text sort as text, which nothing in the results shows. */
import { describeValue } from '../../exec/values/describe.js';
import type { DataFrame } from '../dataset/dataset.js';
import { warn } from './failure.js';

const SAMPLED_ROWS = 50;
/** As in 31/01/2024 and 2 Jan 2024. A date that begins with its year sorts well enough. */
const DATE_WITH_YEAR_LAST = /^\w{1,3}[/. -]\w{1,3},?[/. -]\d\d(\d\d)?\b/;
/** As in 1,5 and $1,000. Codes that are padded with zeros sort well enough. */
const NUMBER = /^-?\p{Sc}?[1-9][\d,.\s]*$/u;

/** `name` is a column of strings. */
export async function warnIfMisordered(input: DataFrame, name: string): Promise<void> {
  const rows = await input.select(name).take(SAMPLED_ROWS);
  const texts = rows.map((row) => row[name]).filter((value) => typeof value === 'string');
  const suspects = texts.filter((text) => DATE_WITH_YEAR_LAST.test(text) || NUMBER.test(text));
  if (suspects.length <= texts.length / 2) return;
  warn(
    `Column ${JSON.stringify(name)} is text, so values such as ${describeValue(suspects[0])} ` +
      'are ordered by their characters. To order by value, convert it first with sortframe sql.',
  );
}

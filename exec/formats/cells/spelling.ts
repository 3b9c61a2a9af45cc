/** How values are written: what the user said of all columns, and what was found for each. */
import type { TextTableOptions } from '../../../planner/logical/query.js';

export interface Spelling extends Pick<TextTableOptions, 'nullValues' | 'dateFormat'> {
  readonly timeZone: string;
}

/** With `'unclear'`, a cell that could be read in two ways is an error. */
export interface Notation {
  /** Absent when nothing unusual was seen. A point is then a decimal point, and a comma an error. */
  readonly decimal?: '.' | ',' | 'unclear';
  /** The one sign that the column's amounts may have. */
  readonly currency?: string;
  readonly dateOrder?: 'dayFirst' | 'monthFirst' | 'unclear';
}

export function spellingOf(
  { nullValues, dateFormat }: TextTableOptions,
  timeZone: string,
): Spelling {
  return { nullValues, dateFormat, timeZone };
}

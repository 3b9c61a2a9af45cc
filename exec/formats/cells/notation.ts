/**
 * Settles what 1,234 and 03/04/2024 mean. An option decides first. Then the nearest proof does: in
 * the column, in the rest of its file, or in the same column of the other files.
 */
import type { TextTableOptions } from '../../../planner/logical/query.js';
import {
  type DataType,
  isNumeric,
  isTemporal,
  typeName,
} from '../../../planner/types/data-type.js';
import type { Guess } from '../format.js';
import * as Seen from './evidence.js';
import type { Evidence } from './evidence.js';
import { orderOfPattern } from './spelled-times.js';
import type { Notation } from './spelling.js';

export interface Surroundings {
  /** The proofs in the file's columns, and in this column of every file. */
  readonly file: Evidence;
  readonly column: Evidence;
  /** Where commas part the cells, a comma within one may as well part a list. */
  readonly hasCommaDelimiter?: boolean;
}

const MARKS = Seen.POINT | Seen.COMMA;
const ORDERS = Seen.DAY_FIRST | Seen.MONTH_FIRST;
const UNUSUAL_NUMBERS = Seen.COMMA | Seen.COMMA_OR_THOUSANDS | Seen.DOTTED | Seen.DOUBTFUL;

/** In a column whose type is given, cells of other kinds are errors, and prove nothing. */
export function asDeclared(seen: Evidence, type: DataType): Evidence {
  if (isNumeric(type)) return seen & Seen.NUMBERS & ~Seen.ROUNDS;
  return isTemporal(type) ? seen & Seen.TIMES & ~Seen.DISTANT : Seen.NOTHING;
}

/** What a column proves about notation. */
export function proofsIn(seen: Evidence): Evidence {
  if (Seen.isText(seen)) return Seen.NOTHING;
  const hasThousandsPoints = seen & Seen.DOTTED && seen & (Seen.INTEGER | Seen.POINT_OR_THOUSANDS);
  return (seen & (MARKS | ORDERS)) | (hasThousandsPoints ? Seen.COMMA : Seen.NOTHING);
}

export function notationFor(
  seen: Evidence,
  around: Surroundings,
  options: TextTableOptions,
): Notation {
  const { decimal, dateFormat } = options;
  const stated = dateFormat === undefined ? undefined : orderOfPattern(dateFormat);
  return {
    decimal: decimal ?? decimalFor(seen, around),
    currency: Seen.currencyIn(seen),
    dateOrder: stated ?? orderFor(seen, around),
  };
}

function nearest(kinds: Evidence, seen: Evidence, { file, column }: Surroundings): Evidence {
  return proofsIn(seen) & kinds || file & kinds || column & kinds;
}

function decimalFor(seen: Evidence, around: Surroundings): Notation['decimal'] {
  const { file, hasCommaDelimiter } = around;
  const mayBePlain = (proofsIn(seen) & Seen.COMMA) === 0 && (seen & Seen.POINT_OR_THOUSANDS) !== 0;
  if (hasCommaDelimiter && file & Seen.POINT && (seen & MARKS) !== MARKS) return '.';
  switch (nearest(MARKS, seen, around)) {
    case Seen.POINT:
      return '.';
    case Seen.COMMA:
      // 12.000 is taken for twelve thousand only on good grounds.
      return mayBePlain && (hasCommaDelimiter || !(file & Seen.COMMA)) ? 'unclear' : ',';
    case Seen.NOTHING:
      return seen & Seen.COMMA_OR_THOUSANDS ? 'unclear' : undefined;
    default:
      return seen & (UNUSUAL_NUMBERS | Seen.POINT_OR_THOUSANDS) ? 'unclear' : undefined;
  }
}

function orderFor(seen: Evidence, around: Surroundings): Notation['dateOrder'] {
  if ((seen & (ORDERS | Seen.EITHER_FIRST)) === 0) return undefined;
  const proof = nearest(ORDERS, seen, around);
  if (proof === Seen.DAY_FIRST) return 'dayFirst';
  return proof === Seen.MONTH_FIRST ? 'monthFirst' : 'unclear';
}

/** The evidence that is left once the decimal mark is known. */
export function settled(seen: Evidence, { decimal }: Notation): Evidence {
  const becomes = (kinds: Evidence, kind: Evidence): Evidence =>
    seen & kinds ? kind : Seen.NOTHING;
  if (decimal === ',') {
    const integers = Seen.POINT_OR_THOUSANDS | Seen.DOTTED | Seen.DOUBTFUL;
    return (
      seen |
      becomes(integers, Seen.INTEGER) |
      becomes(Seen.COMMA_OR_THOUSANDS, Seen.FRACTION) |
      becomes(Seen.POINT, Seen.TEXT)
    );
  }
  if (decimal === 'unclear') {
    return seen | becomes(Seen.POINT_OR_THOUSANDS | Seen.COMMA_OR_THOUSANDS, Seen.FRACTION);
  }
  return (
    seen |
    becomes(Seen.POINT_OR_THOUSANDS, Seen.FRACTION) |
    becomes(Seen.COMMA | Seen.DOTTED, Seen.TEXT)
  );
}

export function isUnclear({ decimal, dateOrder }: Notation): boolean {
  return decimal === 'unclear' || dateOrder === 'unclear';
}

const ORDER_PATTERNS = { dayFirst: 'd/M/yyyy', monthFirst: 'M/d/yyyy', unclear: 'unclear' };

/** What is worth telling of how a column is read. */
export function guessesFor(
  column: string,
  type: DataType,
  { decimal, dateOrder, currency }: Notation,
): Guess[] {
  if (isTemporal(type) && dateOrder) {
    return [{ column, option: 'dateFormat', value: ORDER_PATTERNS[dateOrder] }];
  }
  if (!isNumeric(type)) return [];
  const guesses: Guess[] = [];
  if (decimal !== undefined && decimal !== '.')
    guesses.push({ column, option: 'decimal', value: decimal });
  if (currency)
    guesses.push({ column, option: 'columnTypes', value: `${column}:${typeName(type)}` });
  return guesses;
}

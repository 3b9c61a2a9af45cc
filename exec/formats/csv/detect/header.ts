/** Tells the header from a title above it and from units below it, and makes names of its cells. */
import { filledCells, holdsValues, longestStretch, roleOf, type SampleRecord } from './sample.js';
import { COMMA, USUAL_DELIMITERS } from '../syntax.js';

/** How many rows show what a column holds. */
const ROWS_BELOW = 5;
const UNIT = /^[([].*[)\]]$|^\S{1,12}$/;

/**
 * Which record is the header. It is the first, unless the file shows otherwise: to skip a true
 * header would put a row in its place, in silence. `declared` are the names in the schema.
 */
export function findHeader(
  records: readonly SampleRecord[],
  delimiter: number,
  declared: readonly string[] = [],
): number {
  const matches = records.map(
    ({ cells }) => declared.filter((name) => cells.includes(name)).length,
  );
  const most = Math.max(0, ...matches);
  if (most > 0) return matches.indexOf(most);

  const stretch = longestStretch(records.map(({ cells }) => cells.length));
  const width = records[stretch.start]?.cells.length;
  const used = Math.max(0, ...records.map((record) => filledCells(record).length));
  const first = records.findIndex(
    (record, i) => record.cells.length === width && !looksLikeTitle(record, used, records[i + 1]),
  );
  return first > 0 && isBelowTitle(records, first, delimiter) ? first : 0;
}

/** A spreadsheet pads a title with delimiters, to the width of the table. */
function looksLikeTitle(record: SampleRecord, width: number, next?: SampleRecord): boolean {
  const filled = filledCells(record).length;
  const isSetApart =
    next !== undefined && (next.followsBlankLine || filledCells(next).length === 0);
  return filled * 2 <= width || (filled <= 2 && filled < width && isSetApart);
}

function isBelowTitle(records: readonly SampleRecord[], index: number, delimiter: number): boolean {
  const [above, header] = [records.slice(0, index), records[index]];
  const below = records.slice(index + 1, index + 1 + ROWS_BELOW);
  const names = filledCells(header);
  const isComment = ({ cells }: SampleRecord): boolean => cells[0].startsWith('#');
  const isLesser = (record: SampleRecord): boolean => filledCells(record).length < names.length;
  if (roleOf(names[0]) !== 'word' || !above.every((each) => isLesser(each) || isComment(each)))
    return false;

  const followsGap = header.followsBlankLine || filledCells(above.at(-1)!).length === 0;
  if ((followsGap && !below[0]?.followsBlankLine) || above.every(isComment)) return true;
  if (names.some((name) => roleOf(name) === 'value')) return false;
  if (header.cells.some((name, cell) => roleOf(name) === 'word' && holdsValues(below, cell, 1)))
    return true;
  // Words above words. This could be one column of lists, but hardly of lists this even.
  const areLines = above.every(({ cells }) => cells.length === 1);
  return areLines && names.length > 2 && below.length > 0 && (index === 1 || delimiter === COMMA);
}

/** Whether the first row has short words where the others have values, and nothing else. */
export function startsWithUnits([first, ...rest]: readonly SampleRecord[]): boolean {
  if (first === undefined || !filledCells(first).every((cell) => UNIT.test(cell))) return false;
  if (first.cells.some((cell) => roleOf(cell) === 'value')) return false;
  const below = rest.slice(0, ROWS_BELOW);
  const words = [...first.cells.keys()].filter((cell) => roleOf(first.cells[cell]) === 'word');
  const units = words.filter((cell) => holdsValues(below, cell, 2));
  const isBracketed = (cell: number): boolean => /^[([-]/.test(first.cells[cell]);
  if (!words.every((cell) => units.includes(cell) || isBracketed(cell))) return false;
  const isBlankAboveRows = (name: string, cell: number): boolean =>
    name === '' && below.every(({ cells }) => cells[cell] !== '');
  return (
    units.length > 1 ||
    (units.length === 1 && (isBracketed(units[0]) || first.cells.some(isBlankAboveRows)))
  );
}

/** A delimiter at the end of the header alone, or of every row alone, makes no column. */
export function fittedToRows(
  header: readonly string[],
  rows: readonly SampleRecord[],
): readonly string[] {
  if (rows.length === 0 || header.length < 2) return header;
  const all = (width: number, test: (last: string) => boolean): boolean =>
    rows.every(({ cells }) => cells.length === width && test(cells[width - 1]));
  if (all(header.length + 1, (last) => last === '')) return [...header, ''];
  return header.at(-1) === '' && all(header.length - 1, () => true) ? header.slice(0, -1) : header;
}

/** A missing name becomes `_c2`, after its position, and a second `a` becomes `a_1`. */
export function columnNames(cells: readonly string[]): string[] {
  const taken = new Set(cells);
  const unclaimed = new Set(cells);
  const suffixes = new Map<string, number>();
  return cells.map((cell, position) => {
    if (cell !== '' && unclaimed.delete(cell)) return cell;
    const base = cell === '' ? `_c${position}` : cell;
    let name = base;
    let suffix = suffixes.get(base) ?? 0;
    while (taken.has(name)) name = `${base}_${++suffix}`;
    suffixes.set(base, suffix);
    taken.add(name);
    return name;
  });
}

/** Our writer never puts digits in quotes, unless its delimiter is one such as a minus. */
export function quotesEverything(table: readonly SampleRecord[], delimiter: number): boolean {
  const isUsual = USUAL_DELIMITERS.includes(delimiter);
  const needsNoQuotes = (cell: string): boolean => /^-?\d[\d.-]*$/.test(cell);
  return (
    isUsual &&
    table.every(({ isAllQuoted }) => isAllQuoted) &&
    table.some(({ cells }) => cells.some(needsNoQuotes))
  );
}

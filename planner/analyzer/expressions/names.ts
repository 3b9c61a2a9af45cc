import { distance } from 'fastest-levenshtein';
import { AnalysisError } from '../../errors.js';
import type { Attribute } from '../../expressions/expression.js';
import type { Field } from '../../types/data-type.js';

const MAX_LISTED = 20;

export function findColumn<F extends Field>(name: string, columns: readonly F[]): F {
  const matches = columns.filter((column) => column.name === name);
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    const message = `${matches.length} columns are named ${quote(name)}. Give each dataset an alias() and use $(alias, name), or rename them.`;
    throw new AnalysisError('AMBIGUOUS_COLUMN', message);
  }
  const known = columns.map((column) => column.name);
  throw new AnalysisError('UNKNOWN_COLUMN', `Unknown column ${quote(name)}${suggest(name, known)}`);
}

/** The items that a name of SQL may mean: those with exactly it, or else those with it in any case. */
export function matching<T extends Readonly<{ name: string }>>(
  name: string,
  items: readonly T[],
): T[] {
  const exact = items.filter((item) => item.name === name);
  if (exact.length > 0) return exact;
  const folded = name.toLowerCase();
  return items.filter((item) => item.name.toLowerCase() === folded);
}

/** The known name that `name` is most likely a slip for, as the end of a sentence. */
export function didYouMean(name: string, known: readonly string[]): string {
  if (known.length === 0) return '.';
  const gap = (other: string): number => distance(name.toLowerCase(), other.toLowerCase());
  const nearest = known.reduce((a, b) => (gap(b) < gap(a) ? b : a));
  const most = Math.min(Math.max(2, name.length / 3), name.length - 1);
  return gap(nearest) <= most ? `: did you mean ${quote(nearest)}?` : '.';
}

/** The end of a sentence about an unknown name: the nearest known one, then all of them. */
export function suggest(name: string, known: readonly string[], what: string = 'columns'): string {
  if (known.length === 0) return `. There are no ${what}.`;
  const listed = known.slice(0, MAX_LISTED).map(quote).join(', ');
  const more = known.length > MAX_LISTED ? ', ...' : '';
  return `${didYouMean(name, known)} The ${what} are ${listed}${more}.`;
}

/** Rows are objects, so one of two columns with the same name would be lost. */
export function requireDistinctNames(columns: readonly Field[]): void {
  const seen = new Set<string>();
  for (const { name } of columns) {
    if (seen.has(name)) {
      const message = `Two output columns are named ${quote(name)}. Drop one, or rename it with as(), toDF() or SQL's AS.`;
      throw new AnalysisError('DUPLICATE_COLUMN', message);
    }
    seen.add(name);
  }
}

export function quote(name: string): string {
  return JSON.stringify(name);
}

export function findQualified(
  qualifier: string,
  name: string,
  columns: readonly Attribute[],
): Attribute {
  const own = columns.filter((column) => column.qualifier === qualifier);
  if (own.length > 0) return findColumn(name, own);
  const known = [...new Set(columns.flatMap((column) => column.qualifier ?? []))].map(quote);
  const hint = known.length > 0 ? `The aliases are ${known.join(', ')}.` : 'Name one with alias().';
  throw new AnalysisError(
    'UNKNOWN_COLUMN',
    `No dataset has the alias ${quote(qualifier)}. ${hint}`,
  );
}

import type { DataType } from '../types/data-type.js';

/** An expression as the user wrote it: columns by name, and no types yet. */
export type Syntax =
  | Readonly<{ kind: 'column'; name: string }>
  | Readonly<{ kind: 'literal'; value: unknown }>
  | Readonly<{ kind: 'call'; name: string; args: readonly Syntax[] }>
  | Readonly<{ kind: 'cast'; operand: Syntax; type: DataType; orNull: boolean }>
  | Readonly<{ kind: 'alias'; operand: Syntax; name: string }>
  /** Allowed only at the top of an order column. */
  | Readonly<{ kind: 'order'; operand: Syntax } & Direction>;

export type Direction = Readonly<{ descending: boolean; nullsFirst: boolean }>;

export const ASCENDING: Direction = { descending: false, nullsFirst: true };
export const DESCENDING: Direction = { descending: true, nullsFirst: false };

export function columnNames(syntax: Syntax): string[] {
  if (syntax.kind === 'column') return [syntax.name];
  if (syntax.kind === 'call') return syntax.args.flatMap(columnNames);
  return syntax.kind === 'literal' ? [] : columnNames(syntax.operand);
}

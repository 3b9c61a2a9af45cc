import type { UserFunction } from '../logical/user-function.js';
import type { DataType } from '../types/data-type.js';

/** An expression as the user wrote it: columns by name, and no types yet. */
export type Syntax =
  | Readonly<{ kind: 'column'; name: string; qualifier?: string }>
  | Readonly<{ kind: 'literal'; value: unknown }>
  | Readonly<{ kind: 'call'; name: string; args: readonly Syntax[]; distinct?: boolean }>
  | Readonly<{ kind: 'udf'; fn: UserFunction; args: readonly Syntax[]; type: DataType }>
  | Readonly<{ kind: 'over'; operand: Syntax; window: WindowSyntax }>
  | Readonly<{ kind: 'cast'; operand: Syntax; type: DataType; orNull: boolean }>
  | Readonly<{ kind: 'alias'; operand: Syntax; name: string }>
  /** Allowed only at the top of an order column. */
  | Readonly<{ kind: 'order'; operand: Syntax } & Direction>;

/**
 * The rows that a window function sees, relative to the current one. Infinity is unbounded.
 * `range` counts in the values of the order column, so that 0 takes in all rows that tie.
 */
export type Frame = Readonly<{ unit: 'rows' | 'range'; start: number; end: number }>;

export type WindowSyntax = Readonly<{
  partitionBy: readonly Syntax[];
  order: readonly Syntax[];
  frame?: Frame;
}>;

export const WHOLE_PARTITION: Frame = { unit: 'rows', start: -Infinity, end: Infinity };

export type Direction = Readonly<{ descending: boolean; nullsFirst: boolean }>;

export const ASCENDING: Direction = { descending: false, nullsFirst: true };
export const DESCENDING: Direction = { descending: true, nullsFirst: false };

export function columnNames(syntax: Syntax): string[] {
  if (syntax.kind === 'column') return [syntax.name];
  if ('args' in syntax) return syntax.args.flatMap(columnNames);
  if (syntax.kind === 'over') {
    const { partitionBy, order } = syntax.window;
    return [syntax.operand, ...partitionBy, ...order].flatMap(columnNames);
  }
  return syntax.kind === 'literal' ? [] : columnNames(syntax.operand);
}

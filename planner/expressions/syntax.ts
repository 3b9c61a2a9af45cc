import type { Query } from '../logical/query.js';
import type { Sql } from '../logical/sql.js';
import type { UserFunction } from '../logical/user-function.js';
import { mapChanged, withChanges } from '../tree.js';
import type { DataType } from '../types/data-type.js';

/** An expression as the user wrote it: columns by name, and no types yet. */
export type Syntax =
  | Readonly<{ kind: 'column'; name: string; qualifier?: string }>
  /** Without a `type`, it follows from the value. */
  | Readonly<{ kind: 'literal'; value: unknown; type?: DataType }>
  | Readonly<{ kind: 'call'; name: string; args: readonly Syntax[]; distinct?: boolean }>
  | Readonly<{ kind: 'udf'; fn: UserFunction; args: readonly Syntax[]; type: DataType }>
  | Readonly<{ kind: 'over'; operand: Syntax; window: WindowSyntax }>
  | Readonly<{ kind: 'cast'; operand: Syntax; type: DataType; orNull: boolean }>
  | Readonly<{ kind: 'alias'; operand: Syntax; name: string }>
  /** Allowed only at the top of an order column. */
  | Readonly<{ kind: 'order'; operand: Syntax } & Direction>
  | SqlSyntax;

/** What only SQL can write. Its names ignore case, unless that leaves a choice. */
type SqlSyntax =
  | Sql
  /** `a.b` is a column of the table `a`, or else a field of the column `a`. */
  | Readonly<{ kind: 'name'; parts: readonly string[] }>
  | Readonly<{ kind: 'member'; operand: Syntax; name: string }>
  /** All columns, or all of the table or struct at `path`. */
  | Readonly<{ kind: 'star'; path: readonly string[]; except: readonly (readonly string[])[] }>
  /** An output column, counted from 1, in GROUP BY or ORDER BY. */
  | Readonly<{ kind: 'position'; position: number }>
  /** Names for the columns of an explode. */
  | Readonly<{ kind: 'aliases'; operand: Syntax; names: readonly string[] }>
  /** A count of each unit. */
  | Readonly<{ kind: 'interval'; units: readonly IntervalUnit[]; args: readonly Syntax[] }>
  /** `args` are what `in` looks for. */
  | Readonly<{
      kind: 'subquery';
      test: 'value' | 'exists' | 'in';
      query: Query;
      args: readonly Syntax[];
    }>;

export type IntervalUnit = 'month' | 'day' | 'microsecond';

/**
 * The rows that a window function sees, relative to the current one. Infinity is unbounded.
 * `range` counts in the values of the order column, so that 0 takes in all rows that tie.
 */
export type Frame = Readonly<{
  unit: 'rows' | 'range';
  start: number;
  end: number;
  /** The offsets were intervals, and are microseconds. */
  inTime?: boolean;
}>;

export type WindowSyntax = Readonly<{
  partitionBy: readonly Syntax[];
  order: readonly Syntax[];
  frame?: Frame;
}>;

export const WHOLE_PARTITION: Frame = { unit: 'rows', start: -Infinity, end: Infinity };

export type Direction = Readonly<{ descending: boolean; nullsFirst: boolean }>;

export const ASCENDING: Direction = { descending: false, nullsFirst: true };
export const DESCENDING: Direction = { descending: true, nullsFirst: false };

export function operandsOfSyntax(syntax: Syntax): readonly Syntax[] {
  if ('args' in syntax) return syntax.args;
  if (syntax.kind === 'over') {
    return [syntax.operand, ...syntax.window.partitionBy, ...syntax.window.order];
  }
  return 'operand' in syntax ? [syntax.operand] : [];
}

/** Returns the same syntax when no operand changes. */
export function mapSyntaxOperands(syntax: Syntax, rewrite: (operand: Syntax) => Syntax): Syntax {
  if ('args' in syntax) return withChanges(syntax, { args: mapChanged(syntax.args, rewrite) });
  if (syntax.kind === 'over') {
    const window = withChanges(syntax.window, {
      partitionBy: mapChanged(syntax.window.partitionBy, rewrite),
      order: mapChanged(syntax.window.order, rewrite),
    });
    return withChanges(syntax, { operand: rewrite(syntax.operand), window });
  }
  return 'operand' in syntax ? withChanges(syntax, { operand: rewrite(syntax.operand) }) : syntax;
}

/** The names that may be those of columns. */
export function columnNames(syntax: Syntax): string[] {
  if (syntax.kind === 'column') return [syntax.name];
  if (syntax.kind === 'name') return syntax.parts.slice(0, 2);
  if (syntax.kind === 'star') return syntax.except.flatMap((parts) => parts.slice(-1));
  return operandsOfSyntax(syntax).flatMap(columnNames);
}

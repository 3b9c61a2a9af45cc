import { z } from 'zod';
import {
  ASCENDING,
  DESCENDING,
  type Direction,
  type Syntax,
} from '../../planner/expressions/syntax.js';
import { parseType } from '../../planner/types/parse-type.js';
import { checked, invalid, optionsOf } from '../arguments.js';
import { INSPECT, inspectColumn } from '../inspect.js';
import type {
  ElementOf,
  FieldOf,
  NullIn,
  Numeric,
  Operand,
  Ref,
  Scalar,
  UsesOfOperand,
  ValueOfOperand,
  ValueOfType,
} from './typing.js';
import type { WindowSpec } from './window.js';

/** What `asc` and `desc` take. */
export interface OrderOptions {
  /** By default nulls come first ascending, and last descending. */
  readonly nulls?: 'first' | 'last';
}

const Order = z.strictObject({ nulls: z.enum(['first', 'last']).optional() });

type Test<V, Uses extends string, O = never> = Column<
  NullIn<boolean, V | ValueOfOperand<O>>,
  string,
  Uses | UsesOfOperand<O>
>;
type Sum<V, Uses extends string, O> = Column<
  Numeric<V | ValueOfOperand<O>>,
  string,
  Uses | UsesOfOperand<O>
>;

/**
 * An expression over a dataset's columns. The type parameters let a dataset work out its value and
 * its name at compile time, and check the names that it uses.
 */
export class Column<V = unknown, Name extends string = string, Uses extends string = never> {
  /** For the compiler only. */
  declare readonly types: Readonly<{ value: V; name: Name; uses: Uses }>;
  /** @internal */
  readonly syntax: Syntax;

  /** @internal */
  constructor(syntax: Syntax) {
    this.syntax = syntax;
  }

  /** @internal What `console.log` prints. */
  [INSPECT](): string {
    return inspectColumn(this.syntax);
  }

  /** Equal. Null if either side is null. */
  eq<O extends Operand>(other: O): Test<V, Uses, O> {
    return call('=', this, other);
  }

  /** Not equal. */
  neq<O extends Operand>(other: O): Test<V, Uses, O> {
    return call('!=', this, other);
  }

  /** Less than. */
  lt<O extends Operand>(other: O): Test<V, Uses, O> {
    return call('<', this, other);
  }

  /** Less than or equal. */
  lte<O extends Operand>(other: O): Test<V, Uses, O> {
    return call('<=', this, other);
  }

  /** Greater than. */
  gt<O extends Operand>(other: O): Test<V, Uses, O> {
    return call('>', this, other);
  }

  /** Greater than or equal. */
  gte<O extends Operand>(other: O): Test<V, Uses, O> {
    return call('>=', this, other);
  }

  /** Equal, where null equals null. Never null itself. */
  eqNullSafe<O extends Operand>(other: O): Column<boolean, string, Uses | UsesOfOperand<O>> {
    return call('<=>', this, other);
  }

  /** Between two values, both included. */
  between<L extends Operand, H extends Operand>(low: L, high: H): Test<V, Uses, L | H> {
    return call('and', this.gte(low), this.lte(high));
  }

  /** One of the values, which may also be given as one array or set. */
  isIn(...values: Scalar[] | [Iterable<Scalar>]): Test<V | null, Uses> {
    const [first] = values;
    const isCollection = values.length === 1 && (Array.isArray(first) || first instanceof Set);
    return call('in', this, isCollection ? [...first] : values);
  }

  /** True if both are, false if either is, and else null. */
  and<O extends Operand>(other: O): Test<V, Uses, O> {
    return call('and', this, other);
  }

  /** True if either is, false if both are, and else null. */
  or<O extends Operand>(other: O): Test<V, Uses, O> {
    return call('or', this, other);
  }

  /** The opposite. Null stays null. */
  not(): Test<V, Uses> {
    return call('not', this);
  }

  /** Whether the value is null. */
  isNull(): Column<boolean, string, Uses> {
    return call('isNull', this);
  }

  /** Whether the value is not null. */
  isNotNull(): Column<boolean, string, Uses> {
    return call('isNotNull', this);
  }

  /** Addition. An integer overflow is an error. */
  plus<O extends Operand>(other: O): Sum<V, Uses, O> {
    return call('+', this, other);
  }

  /** Subtraction. */
  minus<O extends Operand>(other: O): Sum<V, Uses, O> {
    return call('-', this, other);
  }

  /** Multiplication. */
  times<O extends Operand>(other: O): Sum<V, Uses, O> {
    return call('*', this, other);
  }

  /** Division, which gives a double for integers. Division by zero is an error. */
  div<O extends Operand>(
    other: O,
  ): Column<NullIn<number, V | ValueOfOperand<O>>, string, Uses | UsesOfOperand<O>> {
    return call('/', this, other);
  }

  /** The remainder, with the sign of this column. */
  mod<O extends Operand>(other: O): Sum<V, Uses, O> {
    return call('%', this, other);
  }

  /** Converts to one of Spark's types, such as `'int'`. A value that does not convert is an error. */
  cast<T extends string>(type: T): Column<NullIn<ValueOfType<T>, V>, Name, Uses> {
    return cast(this, type, false);
  }

  /** As `cast`, but a value that does not convert gives null. */
  tryCast<T extends string>(type: T): Column<ValueOfType<T> | null, Name, Uses> {
    return cast(this, type, true);
  }

  /** A field of a struct. */
  getField<F extends string>(name: F): Column<FieldOf<V, F>, string, Uses> {
    return call('getField', this, name);
  }

  /** An array's element, counted from 0, or a map's value. A missing key is null. */
  getItem<O extends Operand>(key: O): Column<ElementOf<V> | null, string, Uses | UsesOfOperand<O>> {
    return call('getItem', this, key);
  }

  /** Matches a pattern in which `%` stands for any text and `_` for one character. */
  like<O extends Operand>(pattern: O): Test<V, Uses, O> {
    return call('like', this, pattern);
  }

  /** Computes this aggregate or window function for each row, over a window or else all rows. */
  over<W extends string = never>(window?: WindowSpec<W>): Column<V, string, Uses | W> {
    const syntax = window === undefined ? { partitionBy: [], order: [] } : window.syntax;
    if (!Array.isArray(syntax?.partitionBy)) throw invalid('over', 'a window', window);
    return new Column({ kind: 'over', operand: this.syntax, window: syntax });
  }

  /** Names the column. */
  as<N extends string>(name: N): Column<V, N, Uses> {
    return new Column({
      kind: 'alias',
      operand: this.syntax,
      name: checked(z.string(), name, 'name for as'),
    });
  }

  /** Orders from the lowest value. */
  asc(options?: OrderOptions): Column<V, Name, Uses> {
    return ordered(this, ASCENDING, optionsOf(Order, options, 'asc'));
  }

  /** Orders from the highest value. */
  desc(options?: OrderOptions): Column<V, Name, Uses> {
    return ordered(this, DESCENDING, optionsOf(Order, options, 'desc'));
  }
}

type Built = Column<never, never, never>;
type Given = Readonly<{ syntax: Syntax }>;

/** @internal */
export function call(name: string, ...args: unknown[]): Built {
  return new Column({ kind: 'call', name, args: args.map(operandSyntax) });
}

function cast({ syntax }: Given, type: string, orNull: boolean): Built {
  const parsed = parseType(checked(z.string(), type, 'type for cast'));
  return new Column({ kind: 'cast', operand: syntax, type: parsed, orNull });
}

function ordered({ syntax }: Given, direction: Direction, { nulls }: OrderOptions): Built {
  const nullsFirst = nulls === undefined ? direction.nullsFirst : nulls === 'first';
  const operand = syntax.kind === 'order' ? syntax.operand : syntax;
  return new Column({ kind: 'order', operand, descending: direction.descending, nullsFirst });
}

/** @internal */
export function operandSyntax(value: unknown): Syntax {
  return value instanceof Column ? value.syntax : { kind: 'literal', value };
}

/** @internal */
export function columnSyntax(column: unknown, method: string): Syntax {
  if (typeof column === 'string') return { kind: 'column', name: column };
  if (column instanceof Column) return column.syntax;
  throw invalid(method, "a column or a column's name", column);
}

/** @internal */
export function sqlSyntax(text: unknown, method: string): Syntax {
  if (typeof text !== 'string') throw invalid(method, 'SQL as a string', text);
  return { kind: 'sql', text };
}

/** The column of this name, checked against the row type at compile time. */
export function $<Name extends string>(
  name: Name,
): Column<Ref<Name>, Name, string extends Name ? never : Name>;
/** The column `name` of the dataset that was given this `alias`. */
export function $<Name extends string>(
  alias: string,
  name: Name,
): Column<Ref<Name>, Name, string extends Name ? never : Name> & Readonly<{ qualified: true }>;
/** The column of this name, checked when the query runs. */
export function $(text: TemplateStringsArray, ...values: (string | number)[]): Column<Ref<string>>;
export function $(
  first: string | TemplateStringsArray,
  ...rest: unknown[]
): Column<unknown, string, string> {
  if (Array.isArray(first))
    return new Column({ kind: 'column', name: String.raw({ raw: first }, ...rest) });
  const [name, qualifier] = [first, ...rest].reverse();
  if (typeof name !== 'string' || typeof first !== 'string' || rest.length > 1) {
    throw invalid('$', "a column's name", name);
  }
  return new Column({ kind: 'column', name, qualifier: qualifier as string | undefined });
}

import type { Syntax } from '../../planner/expressions/syntax.js';
import { Column, operandSyntax } from '../column/column.js';
import type {
  AnyColumn,
  ColumnLike,
  NotNull,
  NullIn,
  Operand,
  UsesOf,
  UsesOfOperand,
  ValueOf,
  ValueOfOperand,
} from '../column/typing.js';
import { apply, type From } from './apply.js';

/** A chain of `when`s. It is null for rows that meet no condition, unless it ends in `otherwise`. */
class WhenColumn<V, Uses extends string> extends Column<V | null, string, Uses> {
  readonly #branches: readonly Syntax[];

  /** @internal */
  constructor(branches: readonly Syntax[]) {
    super({ kind: 'call', name: 'when', args: branches });
    this.#branches = branches;
  }

  /** The value for rows that meet this condition and no earlier one. */
  when<C extends AnyColumn, O extends Operand>(
    condition: C,
    value: O,
  ): WhenColumn<V | ValueOfOperand<O>, Uses | UsesOf<C> | UsesOfOperand<O>> {
    return new WhenColumn([...this.#branches, operandSyntax(condition), operandSyntax(value)]);
  }

  /** The value for all other rows. */
  otherwise<O extends Operand>(
    value: O,
  ): Column<V | ValueOfOperand<O>, string, Uses | UsesOfOperand<O>> {
    return new Column({
      kind: 'call',
      name: 'when',
      args: [...this.#branches, operandSyntax(value)],
    });
  }
}

export type { WhenColumn };

/** The value where the condition is true. It is computed for those rows only. */
export function when<C extends AnyColumn, O extends Operand>(
  condition: C,
  value: O,
): WhenColumn<ValueOfOperand<O>, UsesOf<C> | UsesOfOperand<O>> {
  return new WhenColumn([operandSyntax(condition), operandSyntax(value)]);
}

/** The first value that is not null. */
export function coalesce<const Cs extends readonly ColumnLike[], const Last extends ColumnLike>(
  ...columns: [...Cs, Last]
): From<NullIn<NotNull<ValueOf<Cs[number] | Last>>, ValueOf<Last>>, Cs[number] | Last> {
  return apply('coalesce', columns);
}

/** The column, or `fallback` where it is null. */
export function ifNull<const C extends ColumnLike, O extends Operand>(
  column: C,
  fallback: O,
): Column<NotNull<ValueOf<C>> | ValueOfOperand<O>, string, UsesOf<C> | UsesOfOperand<O>> {
  return apply('coalesce', [column], fallback);
}

/** The column, or null where it equals `value`. */
export function nullIf<const C extends ColumnLike, O extends Operand>(
  column: C,
  value: O,
): Column<ValueOf<C> | null, string, UsesOf<C> | UsesOfOperand<O>> {
  return apply('when', [apply('not', [apply('<=>', [column], value)]), column]);
}

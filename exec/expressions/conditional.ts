/** `when`, `coalesce` and `nanvl`. A branch is evaluated only for the rows that reach it. */
import type { Allocator } from '../columns/allocator.js';
import { type Column } from '../columns/column.js';
import { stacked } from '../columns/concat.js';
import { takeOrNull } from '../columns/take-or-null.js';
import { isNull, masked } from '../columns/validity.js';
import type { Evaluator } from './compile.js';

/** Which branch each row takes, and 1 for the rows that have taken none yet. */
class Choice {
  /** Replaced and never changed, since a column may use it as its validity. */
  open: Uint8Array;
  private readonly branches: Column[] = [];
  /** Each row's place in the branches laid end to end, or -1. */
  private readonly places: Int32Array;

  constructor(
    length: number,
    active: Uint8Array | null,
    private readonly allocator: Allocator,
  ) {
    this.open = allocator.array(Uint8Array, length).fill(1);
    if (active) this.open.set(active);
    this.places = allocator.array(Int32Array, length).fill(-1);
  }

  /** The open rows for which `holds` is true. */
  among(holds: (row: number) => boolean): Uint8Array {
    const { open } = this;
    const rows = this.allocator.array(Uint8Array, open.length);
    for (let row = 0; row < rows.length; row++) rows[row] = Number(open[row] === 1 && holds(row));
    return rows;
  }

  settle(rows: Uint8Array, branch: Column): void {
    const { places } = this;
    const open = this.allocator.array(Uint8Array, rows.length);
    open.set(this.open);
    const base = (this.branches.push(branch) - 1) * rows.length;
    for (let row = 0; row < rows.length; row++) {
      if (rows[row] === 0) continue;
      places[row] = base + row;
      open[row] = 0;
    }
    this.open = open;
  }

  result(): Column {
    const { branches, places, allocator } = this;
    return takeOrNull(stacked(branches, allocator), places, allocator);
  }
}

export function when(args: readonly Evaluator[]): Evaluator {
  return (batch, allocator, active) => {
    const choice = new Choice(batch.length, active, allocator);
    for (let i = 0; i + 1 < args.length; i += 2) {
      const test = args[i](batch, allocator, i === 0 ? active : choice.open);
      const rows = choice.among((row) => test.values[row] === 1 && !isNull(test, row));
      const value = args[i + 1](batch, allocator, rows);
      if (args.length === 2) return masked(value, rows, allocator);
      choice.settle(rows, value);
    }
    if (args.length % 2 === 1)
      choice.settle(choice.open, args[args.length - 1](batch, allocator, choice.open));
    return choice.result();
  };
}

export function coalesce([first, ...others]: readonly Evaluator[]): Evaluator {
  return (batch, allocator, active) => {
    const preferred = first(batch, allocator, active);
    if (!preferred.validity?.includes(0)) return preferred;
    const choice = new Choice(batch.length, active, allocator);
    const offer = (value: Column): void =>
      choice.settle(
        choice.among((row) => !isNull(value, row)),
        value,
      );
    offer(preferred);
    for (const other of others) offer(other(batch, allocator, choice.open));
    return choice.result();
  };
}

export function nanvl([first, fallback]: readonly Evaluator[]): Evaluator {
  return (batch, allocator, active) => {
    const given = first(batch, allocator, active);
    const choice = new Choice(batch.length, active, allocator);
    choice.settle(
      choice.among((row) => isNull(given, row) || !Number.isNaN(given.values[row])),
      given,
    );
    if (!choice.open.includes(1)) return given;
    choice.settle(choice.open, fallback(batch, allocator, choice.open));
    return choice.result();
  };
}

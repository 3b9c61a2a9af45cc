import type { AggregateCall } from '../../planner/logical/relational.js';
import { type Batch, type Column, type Range, whole } from '../columns/column.js';
import { concatRows } from '../columns/concat.js';
import { sequence } from '../columns/indices.js';
import { takeRows } from '../columns/take.js';
import { ascendingAt, keyOf } from '../keys/normalize.js';
import { KeyTable } from '../keys/table.js';
import type { Scratch } from '../memory/scratch.js';
import type { Accumulator } from './accumulator.js';
import { createAccumulator } from './create.js';

/** A batch's keys, and for each call either its arguments or its states. */
export type Contribution = Readonly<{
  keys: Batch;
  inputs: readonly (readonly Column[])[];
  areStates: boolean;
}>;

/** Groups and their states. It is filled, finished once, and dropped by resetting its scratch. */
export class GroupTable {
  groups: number = 0;
  rows: number = 0;
  private readonly table: KeyTable;
  private readonly keys: Range[] = [];
  private readonly accumulators: Accumulator[];

  constructor(
    calls: readonly AggregateCall[],
    private readonly held: Scratch,
    private readonly work: Scratch,
  ) {
    held.reset();
    this.table = new KeyTable(held);
    this.accumulators = calls.map((call) => createAccumulator(call, held));
  }

  add(given: Contribution): void {
    const { keys } = given;
    const { work } = this;
    if (keys.columns.length === 0) {
      return this.accumulate(given, work.array(Int32Array, keys.length).fill(0), 1);
    }
    const key = keyOf(keys, ascendingAt([...keys.columns.keys()]), work);
    const { ids, fresh } = this.table.insert(key, keys.length, work);
    if (fresh.length > 0) this.keys.push(whole(takeRows(keys, fresh, this.held)));
    this.accumulate(given, ids, this.table.size);
  }

  /** Makes each row a group of its own. The result borrows the keys. */
  passThrough(given: Contribution): Batch {
    const { length, columns } = given.keys;
    this.accumulate(given, sequence(length, this.work), length);
    return { length, columns: [...columns, ...this.states(length)] };
  }

  /** The keys, then the states. With no keys, `least` groups come out even of no rows. */
  finish(least: number = 0): Batch {
    const length = Math.max(this.groups, least);
    if (length === 0) return { length, columns: [] };
    const keys = this.keys.length > 1 ? concatRows(this.keys, this.held) : this.keys.at(0)?.batch;
    return { length, columns: [...(keys?.columns ?? []), ...this.states(length)] };
  }

  private accumulate({ inputs, areStates }: Contribution, ids: Int32Array, groups: number): void {
    this.groups = groups;
    this.rows += ids.length;
    for (const [i, accumulator] of this.accumulators.entries()) {
      accumulator.resize(groups);
      if (areStates) accumulator.merge(ids, inputs[i], this.work);
      else accumulator.update(ids, inputs[i], this.work);
    }
  }

  private states(groups: number): Column[] {
    return this.accumulators.flatMap((accumulator) => {
      accumulator.resize(groups);
      return accumulator.finish(groups);
    });
  }
}

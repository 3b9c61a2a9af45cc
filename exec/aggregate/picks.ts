/** Aggregates whose state is one of their rows. */
import { ASCENDING } from '../../planner/expressions/syntax.js';
import type { DataType } from '../../planner/types/data-type.js';
import { eachLoop } from '../codegen.js';
import type { Allocator } from '../columns/allocator.js';
import {
  type Batch,
  type Column,
  makeColumn,
  storageOf,
  type Values,
  whole,
} from '../columns/column.js';
import { concatRows } from '../columns/concat.js';
import { withRoom } from '../columns/grow.js';
import { takeOrNull } from '../columns/take-or-null.js';
import { takeRows } from '../columns/take.js';
import { nullColumn } from '../columns/validity.js';
import { compareKeys, type Key } from '../keys/key.js';
import { normalize } from '../keys/normalize.js';
import type { Accumulator } from './accumulator.js';

type Validity = Uint8Array | null;

const keepGreatest = eachLoop(
  (
    i,
    ids: Int32Array,
    values: Values,
    validity: Validity,
    best: Float64Array,
    seen: Uint8Array,
  ) => {
    if (validity !== null && validity[i] === 0) return;
    const id = ids[i];
    if (!(values[i] <= best[id]) && !Number.isNaN(best[id])) best[id] = values[i];
    seen[id] = 1;
  },
);

const keepLeast = eachLoop(
  (
    i,
    ids: Int32Array,
    values: Values,
    validity: Validity,
    best: Float64Array,
    seen: Uint8Array,
  ) => {
    if (validity !== null && validity[i] === 0) return;
    const id = ids[i];
    if (!(values[i] >= best[id]) && !Number.isNaN(values[i])) best[id] = values[i];
    seen[id] = 1;
  },
);

/** The least or greatest of values that a double holds. NaN is the greatest. */
export class NumberExtreme implements Accumulator {
  private best: Float64Array = new Float64Array(0);
  private seen: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly type: DataType,
    private readonly greatest: boolean,
    private readonly allocator: Allocator,
  ) {}

  resize(groups: number): void {
    this.best = withRoom(this.best, groups, this.allocator, this.greatest ? -Infinity : NaN);
    this.seen = withRoom(this.seen, groups, this.allocator);
  }

  update(ids: Int32Array, [{ values, validity }]: readonly Column[]): void {
    (this.greatest ? keepGreatest : keepLeast)(
      0,
      ids.length,
      ids,
      values,
      validity,
      this.best,
      this.seen,
    );
  }

  merge(ids: Int32Array, states: readonly Column[]): void {
    this.update(ids, states);
  }

  finish(groups: number): Column[] {
    const values = this.allocator.array(storageOf(this.type).array, groups);
    values.set(this.best.subarray(0, groups));
    return [makeColumn(this.type, groups, { values, validity: this.seen.subarray(0, groups) })];
  }
}

/** `min` and `max` go by the first argument, and keep the earlier of rows that tie. */
export type PickRule = Readonly<{ wanted: 'min' | 'max' | 'first' | 'last'; skipsNulls: boolean }>;

/** The rows that won in one batch, and the place of the first among all that are kept. */
type Kept = Readonly<{ batch: Batch; key: Key; first: number }>;

/** Picks a row of any types. Only a batch's winners are copied, and only if they beat the old ones. */
export class RowPick implements Accumulator {
  private readonly kept: Kept[] = [];
  private keptRows: number = 0;
  /** For each group, its winner's batch in `kept` plus one, or 0, and its row in that batch. */
  private batchOf: Int32Array = new Int32Array(0);
  private rowOf: Int32Array = new Int32Array(0);
  /** For each group, its best row in the current batch plus one. All 0 between calls. */
  private challenger: Int32Array = new Int32Array(0);

  constructor(
    private readonly types: readonly DataType[],
    private readonly rule: PickRule,
    private readonly allocator: Allocator,
  ) {}

  resize(groups: number): void {
    this.batchOf = withRoom(this.batchOf, groups, this.allocator);
    this.rowOf = withRoom(this.rowOf, groups, this.allocator);
    this.challenger = withRoom(this.challenger, groups, this.allocator);
  }

  update(ids: Int32Array, columns: readonly Column[], work: Allocator): void {
    const key = this.keyOf(columns, work);
    const groups = this.challenge(
      ids,
      key,
      this.rule.skipsNulls ? columns[0].validity : null,
      work,
    );
    const winners = this.decide(groups, key);
    if (winners.length === 0) return;
    const batch = takeRows({ length: ids.length, columns }, winners, this.allocator);
    this.kept.push({ batch, key: this.keyOf(batch.columns, this.allocator), first: this.keptRows });
    this.keptRows += batch.length;
  }

  merge(ids: Int32Array, states: readonly Column[], work: Allocator): void {
    this.update(ids, states, work);
  }

  finish(groups: number): Column[] {
    const { kept, batchOf, rowOf, allocator } = this;
    if (kept.length === 0) return this.types.map((type) => nullColumn(type, groups, allocator));
    const rows = allocator.array(Int32Array, groups);
    for (let id = 0; id < groups; id++)
      rows[id] = batchOf[id] === 0 ? -1 : kept[batchOf[id] - 1].first + rowOf[id];
    const all =
      kept.length === 1
        ? kept[0].batch
        : concatRows(
            kept.map(({ batch }) => whole(batch)),
            allocator,
          );
    return all.columns.map((column) => takeOrNull(column, rows, allocator));
  }

  private keyOf([column]: readonly Column[], allocator: Allocator): Key {
    const { wanted } = this.rule;
    return wanted === 'min' || wanted === 'max' ? normalize(column, ASCENDING, allocator) : [];
  }

  /** Whether a later row replaces an earlier one. */
  private beats(key: Key, row: number, earlier: Key, earlierRow: number): boolean {
    const { wanted } = this.rule;
    if (key.length === 0) return wanted === 'last';
    const order = compareKeys(key, row, earlier, earlierRow);
    return wanted === 'min' ? order < 0 : order > 0;
  }

  /** Finds each group's best row in the batch, and returns the groups that have one. */
  private challenge(
    ids: Int32Array,
    key: Key,
    validity: Uint8Array | null,
    work: Allocator,
  ): Int32Array {
    const { challenger } = this;
    const groups = work.array(Int32Array, ids.length);
    let count = 0;
    for (let row = 0; row < ids.length; row++) {
      if (validity !== null && validity[row] === 0) continue;
      const best = challenger[ids[row]] - 1;
      if (best < 0) groups[count++] = ids[row];
      if (best < 0 || this.beats(key, row, key, best)) challenger[ids[row]] = row + 1;
    }
    return groups.subarray(0, count);
  }

  /** Overwrites `groups` with the rows that beat the old winners, which the caller then keeps. */
  private decide(groups: Int32Array, key: Key): Int32Array {
    const { kept, challenger, batchOf, rowOf } = this;
    let count = 0;
    for (let i = 0; i < groups.length; i++) {
      const id = groups[i];
      const row = challenger[id] - 1;
      challenger[id] = 0;
      if (batchOf[id] !== 0 && !this.beats(key, row, kept[batchOf[id] - 1].key, rowOf[id]))
        continue;
      batchOf[id] = kept.length + 1;
      rowOf[id] = count;
      groups[count++] = row;
    }
    return groups.subarray(0, count);
  }
}

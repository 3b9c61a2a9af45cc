/** Hash aggregation. A table that fills is emitted if partial, and else sorted and merged later. */
import { outputOf, type PhysicalOf } from '../../planner/physical/plan.js';
import { type Contribution, GroupTable } from '../aggregate/group-table.js';
import type { Batch } from '../columns/column.js';
import { pieces, sliceRows } from '../columns/slice.js';
import { compile } from '../expressions/compile.js';
import { startOfLastKey } from '../keys/boundaries.js';
import { ascendingAt, type KeyColumn, keyOf } from '../keys/normalize.js';
import { rowTooLarge } from '../memory/row-limit.js';
import type { Scratch } from '../memory/scratch.js';
import { Sorter } from '../sort/sorter.js';
import { Pause, type Stream, TICK } from '../stream.js';
import { pick, positionsIn } from './binding.js';
import type { Context, Operator } from './operator.js';

/** With more groups than this share of its rows, a partial table costs more than it saves. */
const POOR_REDUCTION = 0.7;

export function aggregate(
  node: PhysicalOf<'aggregate'>,
  input: Operator,
  context: Context,
): Operator {
  const positions = positionsIn(node.input, node.keys);
  const available = outputOf(node.input);
  const args = node.calls.map((call) => call.args.map((arg) => compile(arg, available, context)));

  return function* (partition) {
    const run = new Aggregation(node, context);
    const contribution = (batch: Batch): Contribution => ({
      keys: pick(batch, positions),
      inputs: args.map((evaluators) =>
        evaluators.map((evaluate) => evaluate(batch, run.work, null)),
      ),
      areStates: node.step === 'final',
    });
    try {
      for (const item of input(partition)) {
        run.work.reset();
        if (item instanceof Pause) yield item;
        else yield* run.add(contribution(item));
      }
      yield* run.finish();
    } finally {
      run.release();
    }
  };
}

class Aggregation {
  readonly work: Scratch;
  private readonly held: Scratch;
  private readonly keyColumns: KeyColumn[];
  private table: GroupTable;
  private overflow: Sorter | undefined;
  private bypassed: boolean = false;

  constructor(
    private readonly node: PhysicalOf<'aggregate'>,
    private readonly context: Context,
  ) {
    this.work = context.memory.scratch();
    this.held = context.memory.scratch();
    this.keyColumns = ascendingAt([...node.keys.keys()]);
    this.table = this.newTable();
  }

  *add(contribution: Contribution): Stream {
    const { settings, memory } = this.context;
    if (this.bypassed) return yield this.newTable().passThrough(contribution);
    const { table } = this;
    table.add(contribution);
    if (this.held.used < settings.groupTableBytes) return yield TICK;

    if (this.node.step === 'partial') {
      this.bypassed = table.groups > table.rows * POOR_REDUCTION;
      yield* this.emit();
    } else {
      this.overflow ??= new Sorter(this.keyColumns, memory);
      for (const batch of this.emit()) this.overflow.add(batch);
      yield TICK;
    }
  }

  *finish(): Stream {
    const { node, overflow } = this;
    if (this.bypassed) return;
    if (!overflow)
      return yield* this.emit(node.keys.length === 0 && node.step !== 'partial' ? 1 : 0);
    for (const batch of this.emit()) overflow.add(batch);
    for (const item of overflow.sorted()) {
      if (item instanceof Pause) yield item;
      else yield* this.mergeSorted(item);
    }
    yield* this.emit();
  }

  release(): void {
    this.overflow?.release();
    this.work.release();
    this.held.release();
  }

  /** In sorted states, every group before a batch's last key is complete. */
  private *mergeSorted(batch: Batch): Stream {
    this.work.reset();
    const last = startOfLastKey(keyOf(batch, this.keyColumns, this.work), batch.length);
    if (last > 0) {
      this.table.add(this.statesIn(sliceRows(batch, 0, last)));
      yield* this.emit();
    }
    this.table.add(this.statesIn(sliceRows(batch, last, batch.length)));
    // The table has one group, beside which it keeps up to as much again.
    const { settings } = this.context;
    if (this.held.used > 2 * settings.memoryLimit) throw rowTooLarge(this.held.used / 2, settings);
  }

  private statesIn({ length, columns }: Batch): Contribution {
    const rest = [...columns];
    const keys = { length, columns: rest.splice(0, this.node.keys.length) };
    return {
      keys,
      inputs: this.node.calls.map(({ outputs }) => rest.splice(0, outputs.length)),
      areStates: true,
    };
  }

  private *emit(least?: number): Iterable<Batch> {
    yield* pieces(this.table.finish(least), this.context.settings);
    this.table = this.newTable();
  }

  private newTable(): GroupTable {
    return new GroupTable(this.node.calls, this.held, this.work);
  }
}

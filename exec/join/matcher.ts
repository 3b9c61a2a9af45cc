/** Turns pairs with equal keys into a join's rows: applies its condition, and adds the unmatched. */
import {
  type Attribute,
  includesColumn,
  referencesOf,
} from '../../planner/expressions/expression.js';
import { keepsUnmatched } from '../../planner/logical/relational.js';
import { outputOf, type PhysicalJoin } from '../../planner/physical/plan.js';
import type { Allocator } from '../columns/allocator.js';
import type { Batch, Column } from '../columns/column.js';
import { gatherInts, rowsWhere } from '../columns/indices.js';
import { takeOrNull } from '../columns/take-or-null.js';
import { take } from '../columns/take.js';
import { nullColumn } from '../columns/validity.js';
import { compile, type Evaluator, positionOf } from '../expressions/compile.js';
import { trueRows } from '../expressions/logic.js';
import { ascendingAt, type KeyColumn } from '../keys/normalize.js';
import type { Scratch } from '../memory/scratch.js';
import { positionsIn } from '../operators/binding.js';
import type { Context } from '../operators/operator.js';
import { type Stream, TICK } from '../stream.js';
import type { Held, Pairs, Probe } from './held.js';

/** Where a column of the result comes from. */
type Origin = Readonly<{ column: Attribute; isBuilt: boolean; position: number }>;
/** Rows of one side. Nothing stands for a side that is all null. */
type Taken = Readonly<{ batch: Batch; rows: Int32Array }> | undefined;

export class Matcher {
  readonly buildKeys: KeyColumn[];
  readonly probeKeys: KeyColumn[];
  private readonly output: Origin[];
  private readonly tested: Origin[];
  private readonly condition: Evaluator | undefined;
  private readonly onlyFilters: boolean;

  constructor(
    private readonly node: PhysicalJoin,
    private readonly context: Context,
  ) {
    const { build, inputs, keys, condition, type } = node;
    [this.buildKeys, this.probeKeys] = [build, 1 - build].map((side) =>
      ascendingAt(positionsIn(inputs[side], keys[side])),
    );
    const [built, probed] = [outputOf(inputs[build]), outputOf(inputs[1 - build])];
    const originOf = (column: Attribute): Origin => {
      const isBuilt = includesColumn(built, column);
      return { column, isBuilt, position: positionOf(column, isBuilt ? built : probed) };
    };
    const tested = condition ? referencesOf(condition) : [];
    this.output = node.output.map(originOf);
    this.tested = tested.map(originOf);
    this.condition = condition && compile(condition, tested, context);
    this.onlyFilters = type === 'semi' || type === 'anti';
  }

  /** The result for one batch of the probe side, in that batch's order. */
  *probe(batch: Batch, held: Held, work: Scratch, output: Scratch): Stream {
    const { type, build } = this.node;
    const keepsProbe = keepsUnmatched(type, 1 - build);
    work.reset();
    const probe = this.probeOf(batch, work);
    let unseen = 0;
    for (const candidates of held.pairs(probe, work)) {
      output.reset();
      let pairs = this.passing(candidates, batch, output);
      if (type !== 'inner') markMatched(pairs, probe.matched);
      if (keepsProbe && !this.onlyFilters) {
        const end = pairs.isLast ? batch.length : (pairs.probeRows.at(-1) ?? unseen - 1) + 1;
        pairs = withUnmatched(pairs, unseen, end, output);
        unseen = end;
      }
      const { probeRows, buildRows, build: built } = pairs;
      if (this.onlyFilters || probeRows.length === 0) yield TICK;
      else
        yield gather(
          this.output,
          { batch, rows: probeRows },
          { batch: built.batch, rows: buildRows },
          output,
        );
    }

    if (!this.onlyFilters && (!keepsProbe || unseen === batch.length)) return;
    output.reset();
    const rows = rowsWhere(probe.matched.fill(1, 0, unseen), type === 'semi' ? 1 : 0, output);
    if (rows.length > 0) yield gather(this.output, { batch, rows }, undefined, output);
  }

  /** The rows of the build side that nothing matched, if the join keeps them. */
  *leftOver(held: Held, work: Scratch, output: Scratch): Stream {
    if (!keepsUnmatched(this.node.type, this.node.build)) return;
    const { batchRows } = this.context.settings;
    for (const { batch, matched } of held.builds()) {
      work.reset();
      const rows = rowsWhere(matched, 0, work);
      for (let at = 0; at < rows.length; at += batchRows) {
        output.reset();
        yield gather(
          this.output,
          undefined,
          { batch, rows: rows.subarray(at, at + batchRows) },
          output,
        );
      }
    }
  }

  private probeOf(batch: Batch, work: Allocator): Probe {
    const { probeKeys: keys, condition } = this;
    return {
      batch,
      keys,
      strict: keys
        .filter((_, i) => !this.node.nullSafe[i])
        .map(({ position }) => batch.columns[position]),
      matched: work.array(Uint8Array, batch.length).fill(0),
      wants: !this.onlyFilters ? 'all' : condition ? 'a match' : 'an equal key',
    };
  }

  private passing(pairs: Pairs, batch: Batch, allocator: Allocator): Pairs {
    const { probeRows, buildRows, build } = pairs;
    if (!this.condition || probeRows.length === 0) return pairs;
    const tested = gather(
      this.tested,
      { batch, rows: probeRows },
      { batch: build.batch, rows: buildRows },
      allocator,
    );
    const kept = trueRows(this.condition(tested, allocator, null), allocator);
    return {
      ...pairs,
      probeRows: gatherInts(probeRows, kept, allocator),
      buildRows: gatherInts(buildRows, kept, allocator),
    };
  }
}

function markMatched({ probeRows, buildRows, build }: Pairs, matched: Uint8Array): void {
  for (let i = 0; i < probeRows.length; i++) {
    matched[probeRows[i]] = 1;
    build.matched[buildRows[i]] = 1;
  }
}

/** Pairs the probe rows in `start..end` that have no pair with the build row -1, in their places. */
function withUnmatched(pairs: Pairs, start: number, end: number, allocator: Allocator): Pairs {
  const most = pairs.probeRows.length + end - start;
  const [probeRows, buildRows] = [
    allocator.array(Int32Array, most),
    allocator.array(Int32Array, most).fill(-1),
  ];
  let count = 0;
  let unseen = start;
  for (let i = 0; i <= pairs.probeRows.length; i++) {
    const row = i < pairs.probeRows.length ? pairs.probeRows[i] : end;
    while (unseen < row) probeRows[count++] = unseen++;
    if (row === end) break;
    probeRows[count] = row;
    buildRows[count++] = pairs.buildRows[i];
    unseen = row + 1;
  }
  return {
    ...pairs,
    probeRows: probeRows.subarray(0, count),
    buildRows: buildRows.subarray(0, count),
  };
}

function gather(
  origins: readonly Origin[],
  probe: Taken,
  build: Taken,
  allocator: Allocator,
): Batch {
  const { length } = (probe ?? build)!.rows;
  const isWhole = probe !== undefined && isEveryRow(probe.rows, probe.batch.length);
  const columns = origins.map(({ column, isBuilt, position }): Column => {
    const side = isBuilt ? build : probe;
    if (!side) return nullColumn(column.type, length, allocator);
    const source = side.batch.columns[position];
    if (isBuilt) return takeOrNull(source, side.rows, allocator);
    return isWhole ? source : take(source, side.rows, allocator);
  });
  return { length, columns };
}

function isEveryRow(rows: Int32Array, length: number): boolean {
  if (rows.length !== length) return false;
  for (let i = 0; i < length; i++) if (rows[i] !== i) return false;
  return true;
}

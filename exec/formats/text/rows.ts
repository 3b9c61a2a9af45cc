/** Turns runs of records into batches, and deals with bad rows, for CSV and JSON alike. */
import type { DataError, DataPlace } from '../../../planner/errors.js';
import type { TextTableOptions } from '../../../planner/logical/query.js';
import type { Field } from '../../../planner/types/data-type.js';
import { type Allocator, type Arena, HEAP } from '../../columns/allocator.js';
import type { Batch, Column } from '../../columns/column.js';
import { takeRows } from '../../columns/take.js';
import { blame } from '../../functions/blame.js';
import type { Spelling } from '../cells/spelling.js';
import type { OpenRequest, ReadContext, Steps } from '../format.js';
import { errorOf, type Flaw } from './flaws.js';
import { LineCounter, placeAt } from './places.js';
import type { RunLimits, RunSetup, TextPart, TextRun } from './run.js';

export interface Shared {
  readonly fields: readonly Field[];
  readonly spelling: Spelling;
  readonly skipsBadRows: boolean;
}

export interface Decoder<Part, Run extends TextRun> {
  runs(part: Part, setup: RunSetup, fields: readonly Field[]): Iterable<Run>;
  converter(
    part: Part,
    fields: readonly Field[],
    spelling: Spelling,
  ): (run: Run, allocator: Allocator) => Column[];
}

/** A survey's item, which asks only whether a part has a bad row. */
export type Check<Part> = Readonly<{ check: Part; shared: Shared }>;

/** A run's good rows. `kept` says which rows of the run they are, unless they are all. */
type Sifted = Readonly<{ run: TextRun; batch: Batch; kept?: Int32Array; flaws: readonly Flaw[] }>;

/** For reading on the calling thread, outside the pool. */
export const MODEST: RunLimits = { batchRows: 1024, batchBytes: 1 << 15 };
const ON_HEAP = { settings: MODEST, arena: (): Arena => ({ ...HEAP, reset: () => {} }) };

type Lender = Readonly<{ settings: RunLimits; arena(): Arena }>;

export class TextRows<Part extends TextPart, Run extends TextRun> {
  constructor(private readonly decoder: Decoder<Part, Run>) {}

  *read(
    shared: Shared,
    part: Part,
    positions: readonly number[],
    context: ReadContext,
  ): Iterable<Batch> {
    for (const { batch } of this.sift(shared, part, positions, context)) {
      if (batch.length > 0) yield batch;
    }
  }

  locate(shared: Shared, part: Part, row: number): DataPlace {
    let left = row;
    for (const { run, batch, kept } of this.sift(shared, part, [], ON_HEAP)) {
      if (left < batch.length) {
        return placeAt(part.file, run.text.position + run.startOf(kept?.[left] ?? left));
      }
      left -= batch.length;
    }
    return { file: part.file.path };
  }

  *hasBadRow({ check, shared }: Check<Part>, context: ReadContext): Steps<boolean> {
    for (const { flaws } of this.sift(shared, check, [], context)) {
      if (flaws.length > 0) return true;
      yield;
    }
    return false;
  }

  /**
   * Calls `onBadRow` for each bad row, in order. All threads find the parts that have any, and the
   * calling thread reads those again, so that however many there are, none waits in memory.
   */
  async report(
    request: OpenRequest<TextTableOptions>,
    shared: Shared,
    parts: readonly Part[],
  ): Promise<void> {
    const { onBadRow } = request.spec;
    if (typeof onBadRow !== 'function' || parts.length === 0) return;
    const checks = parts.map((check): Check<Part> => ({ check, shared }));
    const isFlawed = await request.survey<boolean>(checks);
    let lines: LineCounter | undefined;
    try {
      for (const part of parts.filter((_, i) => isFlawed[i])) {
        if (lines?.file !== part.file) {
          const before = lines;
          lines = new LineCounter(part.file);
          before?.close();
        }
        for (const { flaws } of this.sift(shared, part, [], ON_HEAP)) {
          for (const flaw of flaws)
            await tell(onBadRow, errorOf(flaw, lines.placeAt(flaw.position)));
          await request.breathe();
        }
      }
    } finally {
      lines?.close();
    }
  }

  private *sift(
    { fields, spelling, skipsBadRows }: Shared,
    part: Part,
    positions: readonly number[],
    { settings, arena }: Lender,
  ): Iterable<Sifted> {
    // Which rows are skipped must not depend on which columns a query uses.
    const converted = skipsBadRows ? fields : positions.map((position) => fields[position]);
    const convert = this.decoder.converter(part, converted, spelling);
    const output = arena();
    const setup = { limits: settings, allocator: arena(), skipsBadRows };
    for (const run of this.decoder.runs(part, setup, converted)) {
      output.reset();
      const all = convert(run, output);
      const columns = skipsBadRows ? positions.map((position) => all[position]) : all;
      yield withoutBadRows(run, { length: run.rows, columns }, output);
    }
  }
}

/** To throw the error that it was given is how the function stops the action. */
async function tell(onBadRow: (error: DataError) => unknown, error: DataError): Promise<void> {
  try {
    await onBadRow(error);
  } catch (thrown) {
    throw thrown === error ? error : blame(thrown, 'onBadRow');
  }
}

/** Only the first flaw of a row is told. */
function withoutBadRows(run: TextRun, batch: Batch, allocator: Allocator): Sifted {
  const { ofRecords, ofValues } = run.flaws;
  if (ofValues.length === 0) return { run, batch, flaws: ofRecords };
  const flaws = [...ofRecords];
  const good: number[] = [];
  ofValues.sort(byPosition);
  for (let row = 0, next = 0; row < run.rows; row++) {
    const end = row + 1 < run.rows ? run.text.position + run.startOf(row + 1) : Infinity;
    if (ofValues[next]?.position < end) flaws.push(ofValues[next]);
    else good.push(row);
    while (ofValues[next]?.position < end) next++;
  }
  const kept = Int32Array.from(good);
  return { run, batch: takeRows(batch, kept, allocator), kept, flaws: flaws.sort(byPosition) };
}

function byPosition(a: Flaw, b: Flaw): number {
  return a.position - b.position;
}

/** For steps that are known to be few. */
export function finished<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** All threads encode rows. The calling thread joins the fragments into files, in order. */
import type { Query } from '../../planner/logical/query.js';
import { provides } from '../../planner/physical/contracts.js';
import type { Batch } from '../columns/column.js';
import { Destination, type HadoopLayout, type WriteMode } from '../formats/destination.js';
import { OutputFile } from '../formats/output-file.js';
import { type FormatName, loadWriter } from '../formats/registry.js';
import { batchAsFragment } from '../runtime/work.js';
import type { Action } from './action.js';

export type WriteTarget = Readonly<{
  format: FormatName;
  path: string;
  mode: WriteMode;
  options: unknown;
  /** With it, every partition has a part, even an empty one. */
  hadoop?: HadoopLayout;
}>;

/** A folder starts a new part at this size, unless the user chose the partitions. */
const PART_BYTES = 256 * 1024 * 1024;

export async function writeFiles(query: Query, target: WriteTarget, action: Action): Promise<void> {
  const { format, path, mode, options, hadoop } = target;
  const destination = new Destination(path, format, mode, hadoop);
  const writer = await loadWriter(format);
  const { plan, row } = await action.prepare(query, writer.demand?.(options) ?? 'columns');
  const { settings } = action.job.resources;
  const request = { form: row.form, fields: row.fields, options, settings };
  writer.check(request);

  const { isFolder } = destination;
  const { requested, count } = provides(plan).partitioning;
  const partPerTask = isFolder && (requested || hadoop !== undefined);
  const fragments = action
    .execute(plan)
    .run<Batch>({ kind: 'encode', format, request }, partPerTask ? 'each' : 'few');
  let file: OutputFile | undefined;
  let parts = 0;
  const startPart = async (): Promise<void> => {
    file?.finish();
    file = new OutputFile(destination, writer, request);
    parts++;
    await action.job.pause();
  };
  try {
    await startPart();
    let lastTask: number | undefined;
    for await (const { task, output } of fragments) {
      const isFull = partPerTask
        ? task !== (lastTask ?? task)
        : isFolder && file!.size > PART_BYTES;
      if (hadoop) while (parts <= task) await startPart();
      else if (isFull) await startPart();
      file!.append(batchAsFragment(output));
      lastTask = task;
    }
    if (hadoop) while (parts < count) await startPart();
    file!.finish();
    action.job.check();
    destination.commit();
  } finally {
    file?.close();
    destination.discard();
  }
}

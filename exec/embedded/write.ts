/** All threads encode rows. The calling thread joins the fragments into files, in order. */
import type { Query } from '../../planner/logical/query.js';
import { provides } from '../../planner/physical/contracts.js';
import { arrangeInputs } from '../../planner/physical/ensure-requirements.js';
import { outputOf, type PhysicalPlan } from '../../planner/physical/plan.js';
import type { Batch } from '../columns/column.js';
import { Destination, type HadoopLayout, type WriteMode } from '../formats/files/destination.js';
import { SUCCESS } from '../formats/folders/names.js';
import { partitionFolder } from '../formats/folders/partition-names.js';
import { OutputFiles } from '../formats/files/output-file.js';
import { type FormatName, loadWriter } from '../formats/registry.js';
import { batchAsFragment } from '../runtime/encode.js';
import type { Sink } from '../runtime/stage.js';
import type { Action } from './action.js';
import {
  type Arrangement,
  type ArrangementOptions,
  checkArrangement,
  folderSplit,
  layoutOf,
  requirementOf,
  resolveArrangement,
  sortedWhole,
} from './arrangement.js';
import { manifestToExtend, markersOf, optionsForAppend } from './folder-record.js';

export type WriteTarget = Readonly<{
  format: FormatName;
  path: string;
  mode: WriteMode;
  options: unknown;
  arrange?: ArrangementOptions;
  /** With it, every partition has a part, even an empty one. */
  hadoop?: HadoopLayout;
}>;

/** What starts a new file, beside a change of folder. */
type Cut = 'never' | 'size' | 'partition' | 'bucket' | 'everyPartition';

/** A folder starts a new part at this size, unless the user chose the partitions. */
const PART_BYTES = 256 * 1024 * 1024;

export async function writeFiles(query: Query, target: WriteTarget, action: Action): Promise<void> {
  const { format, mode, options, hadoop } = target;
  const destination = new Destination(target.path, format, mode, hadoop);
  const arrange = await arrangementOptions(target, destination, action);
  const writer = await loadWriter(format);
  const demand = writer.demand?.(options) ?? 'columns';
  const { plan: input, row } = await action.prepare(sortedWhole(query, arrange), demand);

  const { settings } = action.job.resources;
  const columns = outputOf(input).map(
    ({ id }, i) => ({ ...row.fields[i], kind: 'attribute', id }) as const,
  );
  const arrangement = resolveArrangement(arrange, columns);
  const split = folderSplit(arrangement, columns);
  const form = split ? 'object' : row.form;
  const request = { form, fields: arrangement.stored, options, settings };
  writer.check(request);
  // Only Parquet has a footer by which a reader can tell that a file is still the one written.
  const layout = format === 'parquet' ? layoutOf(arrangement) : undefined;
  if (layout && destination.isAppend) manifestToExtend(destination.path, layout);

  const requirement = requirementOf(arrangement);
  const [plan] = requirement ? arrangeInputs([input], [requirement], settings) : [input];
  const cut = hadoop ? 'everyPartition' : cutOf(plan, arrangement, destination);
  const files = new OutputFiles(destination, writer, request);
  try {
    action.job.expectFiles();
    destination.stage();
    await fillFiles(files, plan, { kind: 'encode', format, request, split }, cut, action);
    if (files.count === 0 && !destination.isAppend) startEmptyFile(files, arrangement);
    files.finish();
    action.job.check();
    const markers = markersOf(destination.path, arrangement, layout, files.finished);
    destination.commit(hadoop ? () => ({ [SUCCESS]: '' }) : markers);
  } finally {
    files.current?.close();
    destination.discard();
  }
}

async function arrangementOptions(
  { format, arrange: given = {}, hadoop }: WriteTarget,
  destination: Destination,
  { job }: Action,
): Promise<ArrangementOptions> {
  const options =
    destination.isAppend && !hadoop
      ? await optionsForAppend(given, destination.path, format, () => job.pause())
      : given;
  checkArrangement(options, destination.isFolder);
  return options;
}

function cutOf(plan: PhysicalPlan, { buckets }: Arrangement, { isFolder }: Destination): Cut {
  if (!isFolder) return 'never';
  if (buckets !== undefined) return 'bucket';
  return provides(plan).partitioning.requested ? 'partition' : 'size';
}

async function fillFiles(
  files: OutputFiles,
  plan: PhysicalPlan,
  sink: Sink,
  cut: Cut,
  action: Action,
): Promise<void> {
  const isByTask = cut !== 'never' && cut !== 'size';
  const start = async (folder: string, task: number): Promise<void> => {
    files.start({ folder, bucket: cut === 'bucket' ? task : undefined });
    await action.job.pause();
  };
  const startUpTo = async (count: number): Promise<void> => {
    while (files.count < count) await start('', files.count);
  };
  let lastTask: number | undefined;
  for await (const { task, output } of action
    .execute(plan)
    .run<Batch>(sink, isByTask ? 'each' : 'few')) {
    const { current } = files;
    const { folder, decodedBytes, ...fragment } = batchAsFragment(output);
    const isFull = isByTask
      ? task !== lastTask
      : cut === 'size' && (current?.size ?? 0) > PART_BYTES;
    if (cut === 'everyPartition') await startUpTo(task + 1);
    else if (isFull || folder !== current?.placement.folder) await start(folder, task);
    files.current!.append(fragment, decodedBytes);
    lastTask = task;
  }
  if (cut === 'everyPartition') await startUpTo(provides(plan).partitioning.count);
}

/** Even with no rows there is a file to give the columns. Its folders are those of null. */
function startEmptyFile(files: OutputFiles, { partitionBy, buckets }: Arrangement): void {
  const folder = partitionBy.map(({ name }) => partitionFolder(name, null)).join('/');
  files.start({ folder, bucket: buckets === undefined ? undefined : 0 });
}

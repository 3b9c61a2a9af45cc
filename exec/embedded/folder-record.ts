/** What a folder records of its arrangement. An append keeps to that, or is refused. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { AnalysisError } from '../../planner/errors.js';
import type { Markers } from '../formats/files/destination.js';
import {
  type FileSummary,
  type LayoutSpec,
  type Manifest,
  manifestText,
  matchingEntries,
  readManifest,
} from '../formats/folders/manifest.js';
import { LAYOUT_MANIFEST, PARTITION_TYPES } from '../formats/folders/names.js';
import { partitionValues } from '../formats/folders/partition-names.js';
import { partitionTypesText, recordedPartitions } from '../formats/folders/partition-types.js';
import { filesIn } from '../formats/files/list-files.js';
import type { FormatName } from '../formats/registry.js';
import type { Arrangement, ArrangementOptions } from './arrangement.js';

/** Fills in what `given` leaves out from what earlier writes recorded in the folder. */
export async function optionsForAppend(
  given: ArrangementOptions,
  folder: string,
  format: FormatName,
  breathe: () => Promise<void>,
): Promise<ArrangementOptions> {
  const partitionBy = given.partitionBy ?? recordedPartitions(folder)?.map(({ name }) => name);
  const manifest = format === 'parquet' ? readManifest(folder) : undefined;
  if (!partitionBy && !manifest && !given.bucketBy) return given;

  const files = filesIn(folder, format);
  for (const { folders } of partitionBy ? files : []) {
    const keys = [...partitionValues(folders).keys()];
    if (isDeepStrictEqual(keys, partitionBy)) continue;
    throw mismatch(
      folder,
      `it has files with partitionBy ${JSON.stringify(keys)}, not ${JSON.stringify(partitionBy)}`,
    );
  }
  if (!manifest || !(await matchingEntries(manifest, folder, files, breathe))) {
    return { ...given, partitionBy };
  }
  return {
    partitionBy,
    bucketBy: given.bucketBy ?? manifest.bucketBy.map(({ name }) => name),
    sortBy:
      given.sortBy ??
      manifest.sortBy.map(({ name, descending, nullsFirst }) => ({ name, descending, nullsFirst })),
    buckets: given.buckets ?? manifest.buckets,
  };
}

/** What a commit records beside its parts. An append keeps what earlier writes recorded. */
export function markersOf(
  folder: string,
  arrangement: Arrangement,
  layout: LayoutSpec | undefined,
  files: readonly (FileSummary & Readonly<{ bucket?: number }>)[],
): Markers {
  return (paths, isAppend) => {
    const markers: Record<string, string> = {};
    const { partitionBy } = arrangement;
    if (partitionBy.length > 0 && !(isAppend && existsSync(join(folder, PARTITION_TYPES)))) {
      markers[PARTITION_TYPES] = partitionTypesText(partitionBy);
    }
    if (layout) {
      const old = isAppend ? manifestToExtend(folder, layout).files : [];
      const added = files.map(({ bucket, ...summary }, i) => ({
        path: paths[i],
        bucket: bucket!,
        ...summary,
      }));
      markers[LAYOUT_MANIFEST] = manifestText({ ...layout, files: [...old, ...added] });
    }
    return markers;
  };
}

/** The manifest that files of this layout can be added to. */
export function manifestToExtend(folder: string, layout: LayoutSpec): Manifest {
  const manifest = readManifest(folder);
  if (!manifest) throw mismatch(folder, 'it is not a sorted layout that this version knows');
  for (const option of ['buckets', 'bucketBy', 'sortBy'] as const) {
    if (isDeepStrictEqual(manifest[option], layout[option])) continue;
    const [has, wanted] = [manifest, layout].map((spec) => JSON.stringify(spec[option]));
    throw mismatch(folder, `it has ${option} ${has}, not ${wanted}`);
  }
  return manifest;
}

function mismatch(folder: string, problem: string): AnalysisError {
  const message = `Cannot append to ${folder}: ${problem}. To arrange it anew, read it and write it back with mode: 'overwrite'.`;
  return new AnalysisError('LAYOUT_MISMATCH', message);
}

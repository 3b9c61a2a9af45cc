/** What a relation's `source` holds for this back end. All but the local ones are plain data. */
import type { Relation } from '../../../planner/logical/relation.js';
import type { Field } from '../../../planner/types/data-type.js';
import type { FieldSource } from '../../formats/folders/partition-columns.js';
import type { FormatName } from '../../formats/registry.js';
import type { KeyColumn } from '../../keys/normalize.js';
import type { Block } from '../../memory/block.js';
import type { Ranges } from '../../shuffle/ranges.js';
import type { Shuffled } from '../../shuffle/shuffled.js';
import type { Stream } from '../../stream.js';

/** Each run lists the parts of one file. `bytes` estimates their size in memory. */
export type Bucket = Readonly<{ runs: readonly (readonly number[])[]; bytes: number }>;

type Files = Readonly<{
  kind: 'files';
  format: FormatName;
  shared: unknown;
  parts: readonly unknown[];
  /** Each file as it was when its parts were found, by its path. */
  stamps: ReadonlyMap<string, string>;
  hasLargeParts?: boolean;
  /** Where each field comes from, if `key=value` folders give some. */
  sources?: readonly FieldSource[];
}>;

export type Source =
  | Readonly<{ kind: 'range'; count: number }>
  | Files
  /** The files of a sorted layout. A bucket's runs are merged by `mergeBy`, or else read in turn. */
  | Readonly<{
      kind: 'buckets';
      files: Files;
      buckets: readonly Bucket[];
      mergeBy: readonly KeyColumn[];
    }>
  /** With `whole`, blocks have that one struct column, whose fields are the relation's. */
  | Readonly<{ kind: 'stored'; partitions: readonly (readonly Block[])[]; whole?: Field }>
  /** As `stored`, for one partition that can be read once. */
  | Readonly<{ kind: 'streamed'; batches: Stream; whole?: Field }>
  | Readonly<{ kind: 'shuffled'; shuffled: Shuffled }>
  | Readonly<{ kind: 'ranges'; ranges: Ranges }>
  | Readonly<{ kind: 'rows'; rows: Iterable<unknown> | AsyncIterable<unknown> }>
  | Readonly<{ kind: 'items'; items: readonly unknown[] }>
  | Readonly<{ kind: 'arrow'; batches: Iterable<unknown> | AsyncIterable<unknown> }>;

export type SourceOf<K extends Source['kind']> = Extract<Source, { kind: K }>;

export function sourceOf(relation: Relation): Source {
  return relation.source as Source;
}

/** What a relation's `source` holds for this back end. All but the local ones are plain data. */
import type { Relation } from '../../planner/logical/relation.js';
import type { Field } from '../../planner/types/data-type.js';
import type { FormatName } from '../formats/registry.js';
import type { Block } from '../memory/block.js';
import type { Ranges } from '../shuffle/ranges.js';
import type { Shuffled } from '../shuffle/shuffled.js';

export type Source =
  | Readonly<{ kind: 'range'; count: number }>
  | Readonly<{
      kind: 'files';
      format: FormatName;
      shared: unknown;
      parts: readonly unknown[];
      hasLargeParts?: boolean;
    }>
  /** With `whole`, blocks have that one struct column, whose fields are the relation's. */
  | Readonly<{ kind: 'stored'; partitions: readonly (readonly Block[])[]; whole?: Field }>
  | Readonly<{ kind: 'shuffled'; shuffled: Shuffled }>
  | Readonly<{ kind: 'ranges'; ranges: Ranges }>
  | Readonly<{ kind: 'rows'; rows: Iterable<unknown> | AsyncIterable<unknown> }>
  | Readonly<{ kind: 'arrow'; batches: Iterable<unknown> | AsyncIterable<unknown> }>;

export type SourceOf<K extends Source['kind']> = Extract<Source, { kind: K }>;

export function sourceOf(relation: Relation): Source {
  return relation.source as Source;
}

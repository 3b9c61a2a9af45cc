/** The options that spread a write over folders and buckets. */
import { z } from 'zod';
import type { ArrangementOptions, SortColumn } from '../../exec/embedded/arrangement.js';
import { MAX_BUCKETS } from '../../exec/formats/folders/manifest.js';
import { AnalysisError } from '../../planner/errors.js';
import { ASCENDING } from '../../planner/expressions/syntax.js';
import { type Column, columnSyntax } from '../column/column.js';

type Named = string | Column<unknown, string, string>;

export interface ArrangeOptions {
  /** Columns whose values name folders, as in `year=2024`, and are left out of the files. */
  readonly partitionBy?: Named | readonly Named[];
  /**
   * Columns whose hash picks a row's file. Sorted groups, windows and joins on these keys read
   * such a folder of Parquet files with no shuffle and no sort.
   */
  readonly bucketBy?: Named | readonly Named[];
  /** The order within each file, after the `bucketBy` columns. It takes `asc()` and `desc()`. */
  readonly sortBy?: Named | readonly Named[];
  /** The number of buckets, 32 by default. It bounds the threads that can read them. */
  readonly buckets?: number;
}

export const ARRANGE_OPTIONS = {
  partitionBy: z.unknown().optional(),
  bucketBy: z.unknown().optional(),
  sortBy: z.unknown().optional(),
  buckets: z.int().min(1).max(MAX_BUCKETS).optional(),
};

type Given = z.output<z.ZodObject<typeof ARRANGE_OPTIONS>>;
type ListOption = Exclude<keyof Given, 'buckets'>;

export function arrangementOf(given: Given, method: string): ArrangementOptions {
  const refuse = (problem: string): never => {
    throw new AnalysisError('INVALID_ARGUMENT', `Invalid options for ${method}. ${problem}.`);
  };
  const listOf = (option: ListOption): SortColumn[] | undefined => {
    const columns = [given[option] ?? []].flat().map((item): SortColumn => {
      const syntax = columnSyntax(item, `${option} of ${method}`);
      const isOrder = syntax.kind === 'order' && option === 'sortBy';
      const { descending, nullsFirst } = isOrder ? syntax : ASCENDING;
      const column = isOrder ? syntax.operand : syntax;
      if (column.kind === 'column') return { name: column.name, descending, nullsFirst };
      return refuse(`${option} takes columns, not expressions. Add one with withColumn()`);
    });
    return columns.length > 0 ? columns : undefined;
  };
  const partitionBy = listOf('partitionBy')?.map(({ name }) => name);
  const bucketBy = listOf('bucketBy')?.map(({ name }) => name);
  const sortBy = listOf('sortBy');
  return { partitionBy, bucketBy, sortBy, buckets: given.buckets };
}

import type { Syntax } from '../../planner/expressions/syntax.js';
import type { Column } from '../column/column.js';
import type { AnyColumn, ColumnsOf, Selected } from '../column/typing.js';
import { count } from '../functions/aggregates.js';
import type { Dataset } from './dataset.js';
import type { Columns, Of } from './shapes.js';
import { columnsOf } from './steps.js';

/** Rows grouped by columns, waiting for aggregates. */
export class RelationalGroups<T, Keys extends Columns> {
  readonly #dataset: Dataset<T>;
  readonly #keys: readonly Syntax[];

  /** @internal */
  constructor(dataset: Dataset<T>, keys: readonly Syntax[]) {
    this.#dataset = dataset;
    this.#keys = keys;
  }

  /** One row for each key: the keys, then these columns. Name each with `as`. */
  agg<const Cs extends readonly AnyColumn[]>(
    ...columns: Of<T, Cs>
  ): Dataset<Selected<[...Keys, ...Cs], ColumnsOf<T>>> {
    return this.#aggregate(columns);
  }

  /** The keys, and the number of rows of each as `count`. */
  count(): Dataset<Selected<[...Keys, Column<number, 'count'>], ColumnsOf<T>>> {
    return this.#aggregate([count().as('count')]);
  }

  #aggregate<U>(columns: readonly unknown[]): Dataset<U> {
    const { query: input } = this.#dataset;
    return this.#dataset.derive({
      kind: 'aggregate',
      input,
      keys: this.#keys,
      columns: columnsOf(columns, 'agg'),
    });
  }
}

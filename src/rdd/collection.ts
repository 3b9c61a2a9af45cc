import type { ExplainOptions } from '../../exec/embedded/engine.js';
import type { Profile } from '../../exec/embedded/profile.js';
import type { ActionOptions } from '../../exec/runtime/job.js';
import { DataError } from '../../planner/errors.js';
import type { Query } from '../../planner/logical/query.js';
import { routine, type Routine } from '../../planner/logical/routine.js';
import { actionOptions, clone, invalid } from '../arguments.js';
import type { Actions } from '../dataset/actions.js';
import type { Dataset } from '../dataset/dataset.js';
import type { RowOf, SchemaOptions } from '../dataset/results.js';
import { INSPECT, inspectLines } from '../inspect.js';
import type { Path } from '../io/paths.js';
import { type Schema, schemaIn } from '../schema/declare.js';
import * as files from './files.js';
import type { SaveSequenceOptions, SaveTextOptions } from './files.js';
import { describeLineage, type Lineage } from './lineage.js';
import { calling, stepped } from './queries.js';
import type { Rdd } from './rdd.js';

export type Pair<K, V> = readonly [K, V];

/** The methods of an Rdd that run its query, whatever its elements are. */
export abstract class Collection<T> implements AsyncIterable<T> {
  /** @internal Runs the query. Its rows are the elements, but may not have the form of a dataset's. */
  readonly dataset: Dataset<unknown>;
  /** @internal */
  readonly lineage: Lineage;

  /** @internal */
  constructor(dataset: Dataset<unknown>, lineage: Lineage) {
    this.dataset = dataset;
    this.lineage = lineage;
  }

  /** All the elements, in order. */
  collect(options?: ActionOptions): Promise<T[]> {
    return this.#typed.collect(options);
  }

  /** The elements of each partition, empty ones too. */
  async collectPartitions(options?: ActionOptions): Promise<T[][]> {
    const method = 'collectPartitions';
    return this.run(stepped(this.query, routine('gather', method)), method, options);
  }

  /** The first `count` elements. The job stops as soon as it has them. */
  take(count: number, options?: ActionOptions): Promise<T[]> {
    return this.#typed.take(count, options);
  }

  /** The number of elements, counted anew each time. */
  count(options?: ActionOptions): Promise<number> {
    return this.dataset.count(options);
  }

  /** Combines the elements in order with an associative function. There must be at least one. */
  async reduce(op: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    const results = await this.#folded(calling('fold', 'reduce', [op]), options);
    if (results.length > 0) return results[0];
    const problem = 'reduce needs at least one element. Use fold, which has a zero.';
    throw new DataError('EMPTY_COLLECTION', problem);
  }

  /** As `reduce`, from a copy of `zero` in each partition and once more, so it must be neutral. */
  async fold(zero: T, op: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    const args = [clone(zero, 'The zero of fold')];
    return (await this.#folded(calling('fold', 'fold', [op], args), options))[0];
  }

  /** Writes a folder with a text file for each partition, and a line for each element. */
  saveAsTextFile(path: Path, options?: SaveTextOptions): Promise<void> {
    return files.saveAsTextFile(this.dataset.engine, this.rows, path, options);
  }

  /** Writes a folder of SequenceFiles. Elements that are not pairs of Writables are serialized. */
  saveAsSequenceFile(path: Path, options?: SaveSequenceOptions): Promise<void> {
    return files.saveAsSequenceFile(this.dataset.engine, this.rows, path, options);
  }

  [Symbol.asyncIterator](): AsyncGenerator<T, void, void> {
    return this.#typed.rows();
  }

  /** The elements as rows. Without a schema, their columns are inferred when a step needs them. */
  toDataset(options?: SchemaOptions<undefined>): Dataset<T>;
  toDataset<S extends Schema>(options: SchemaOptions<S>): Dataset<RowOf<S>>;
  toDataset(options?: unknown): unknown {
    const schema = schemaIn(options, 'toDataset');
    return this.dataset.derive(schema ? { kind: 'as', input: this.rows, schema } : this.rows);
  }

  /** The calls that made this collection, the last first. `explain` shows what they come to. */
  toDebugString(): string {
    return describeLineage(this.lineage);
  }

  /** The plan, as text or a page. It runs none of your functions, unless it is to `analyze`. */
  explain(options?: ExplainOptions): Promise<string> {
    return this.dataset.explain(options);
  }

  /** Runs the job, drops its elements, and says what it took. */
  profile(options?: ActionOptions): Promise<Profile> {
    return this.dataset.profile(options);
  }

  /** @internal What `console.log` prints. */
  [INSPECT](depth: number | null): string {
    return inspectLines('Rdd', this.toDebugString().split('\n'), depth);
  }

  /** @internal */
  get query(): Query {
    return this.dataset.query;
  }

  /** @internal */
  get rows(): Query {
    return { kind: 'asRows', input: this.query };
  }

  /** @internal */
  abstract derive<U>(method: string, query: Query, others?: readonly Collection<unknown>[]): Rdd<U>;

  /** @internal Collects the results of a query over this collection. */
  run<U>(query: Query, method: string, options: unknown): Promise<U[]> {
    return this.dataset.derive<U>(query).collect(actionOptions(options, method));
  }

  /** @internal This query and those of `others`, which must be of the same session. */
  queriesWith(others: readonly unknown[], method: string): Query[] {
    return [this, ...others].map((other) => {
      if (other instanceof Collection && other.dataset.engine === this.dataset.engine) {
        return other.query;
      }
      throw invalid(method, 'an Rdd from the same session', other);
    });
  }

  get #typed(): Actions<T> {
    return this.dataset as Actions<T>;
  }

  async #folded(fold: Routine, options: unknown): Promise<T[]> {
    const partials = await this.run<T>(stepped(this.query, fold), fold.method, options);
    const { foldSummaries } = await import('../../exec/collections/summaries.js');
    return foldSummaries(fold, partials);
  }
}

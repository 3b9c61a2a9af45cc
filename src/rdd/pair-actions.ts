import { z } from 'zod';
import type { KeyCounts } from '../../exec/collections/elements.js';
import type { ActionOptions } from '../../exec/runtime/job.js';
import { valueMap } from '../../exec/values/by-value.js';
import { ResourceError } from '../../planner/errors.js';
import type { Query } from '../../planner/logical/query.js';
import { routine } from '../../planner/logical/routine.js';
import { actionOptions, checked, MAX_PARTITIONS } from '../arguments.js';
import type { Path } from '../io/paths.js';
import { type CountEstimate, estimateCounts } from './approximate.js';
import type { Collection, Pair } from './collection.js';
import { saveAsHadoopFile, type SaveHadoopOptions } from './files.js';
import { keysBetween, type Pairs, PairSteps, type State } from './pairs.js';
import { calling, combined, onlyPairs, summarized, valuesOf } from './queries.js';
import type { Rdd } from './rdd.js';

/** The actions on pairs. The maps that they return look keys up by value. */
export abstract class PairActions<T> extends PairSteps<T> {
  /** The pairs as a map. Of equal keys, the last wins. */
  async collectAsMap<K, V>(this: Pairs<K, V>, options?: ActionOptions): Promise<ReadonlyMap<K, V>> {
    const method = 'collectAsMap';
    const pairs = onlyPairs(this.query, method);
    return mapOf(this, pairs, method, options);
  }

  /** `reduceByKey`, as a map. */
  async reduceByKeyLocally<K, V>(
    this: Pairs<K, V>,
    op: (a: V, b: V) => State<V>,
    options?: ActionOptions,
  ): Promise<ReadonlyMap<K, V>> {
    const method = 'reduceByKeyLocally';
    return mapOf(this, combined(this.query, calling('reduce', method, [op])), method, options);
  }

  /** The number of pairs with each key. */
  async countByKey<K, V>(
    this: Pairs<K, V>,
    options?: ActionOptions,
  ): Promise<ReadonlyMap<K, number>> {
    const method = 'countByKey';
    return mapOf(this, combined(this.query, routine('count', method)), method, options);
  }

  /** Returns within the timeout, with counts estimated from the partitions finished by then. */
  async countByKeyApprox<K, V>(
    this: Pairs<K, V>,
    timeoutMs: number,
    confidence: number = 0.95,
    options?: ActionOptions,
  ): Promise<ReadonlyMap<K, CountEstimate>> {
    const method = 'countByKeyApprox';
    return estimateCounts(
      this,
      checked(z.number().min(0).or(z.literal(Infinity)), timeoutMs, `timeout for ${method}`),
      checked(z.number().gt(0).lt(1), confidence, `confidence for ${method}`),
      actionOptions(options, method),
    );
  }

  /** The values of one key. If a partitioner has placed the pairs, only one partition is read. */
  async lookup<K, V>(this: Pairs<K, V>, key: NoInfer<K>, options?: ActionOptions): Promise<V[]> {
    const partition: Query = { kind: 'seek', input: this.query, value: key };
    return this.run(valuesOf(keysBetween(partition, key, key, 'lookup')), 'lookup', options);
  }

  /** A collection of each key's values, in order. It counts them now, and they share one shuffle. */
  async splitByKey<K, V>(
    this: Pairs<K, V>,
    options?: ActionOptions,
  ): Promise<ReadonlyMap<K, Rdd<V>>> {
    const method = 'splitByKey';
    const split = routine('split', method);
    const pairs = onlyPairs(this.query, method);
    const input: Query = { kind: 'cache', input: pairs };
    const counts = await this.run<KeyCounts>(summarized(input, split), method, options);
    const { rangesOfKeys } = await import('../../exec/collections/positions.js');
    const ranges = [...rangesOfKeys(counts).ranges];
    const count = ranges.at(-1)?.[1].end ?? 0;
    if (count > MAX_PARTITIONS) {
      const message = `splitByKey would need ${count} partitions for ${ranges.length} keys, and the limit is ${MAX_PARTITIONS}. Use groupSort.`;
      throw new ResourceError('TOO_MANY_KEYS', message);
    }
    const moveTo = { partitioner: { kind: 'direct', count } } as const;
    const moved = valuesOf({ kind: 'twoPass', input, routine: split, moveTo });
    const all: Query = { kind: 'cache', input: moved };
    return valueMap(
      ranges.map(([key, range]) => [
        key as K,
        this.derive<V>(method, { kind: 'partitionRange', input: all, ...range }),
      ]),
    );
  }

  /** Writes a folder as Hadoop would: lines of key, tab and value, or SequenceFiles of Writables. */
  saveAsHadoopFile<K, V>(this: Pairs<K, V>, path: Path, options: SaveHadoopOptions): Promise<void> {
    return saveAsHadoopFile(this.dataset.engine, this.rows, path, options);
  }
}

async function mapOf<K, V>(
  rdd: Collection<unknown>,
  query: Query,
  method: string,
  options: unknown,
): Promise<ReadonlyMap<K, V>> {
  return valueMap(await rdd.run<Pair<K, V>>(query, method, options));
}

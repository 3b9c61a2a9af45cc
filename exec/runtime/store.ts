/** Stores a plan's rows as a relation, and finds the types of JS values on the way. */
import { DataError } from '../../planner/errors.js';
import type { Storage } from '../../planner/logical/plan.js';
import { type Field, field, SERIALIZED } from '../../planner/types/data-type.js';
import { type Batch, type Column, whole } from '../columns/column.js';
import type { Block } from '../memory/block.js';
import type { Lease } from '../memory/lease.js';
import type { Memory } from '../memory/memory.js';
import { eachBatch, type Stream } from '../stream.js';
import { buildColumn } from '../values/builder.js';
import { infer, mergeShapes, shapeOfColumn } from '../values/infer.js';
import { exactType } from '../values/pack.js';
import { valuesOf } from '../values/reader.js';
import { emptyShape, type Shape, shapeOfValues } from '../values/shape.js';
import { Note, type Outputs } from './stage.js';

export interface StoreSpec {
  /** Where to find each column. Only one that holds JS values has a `storage`. */
  readonly columns: readonly Readonly<{ name: string; position: number; storage?: Storage }>[];
  readonly lease: Lease;
}

export type StoredPartition = Readonly<{ blocks: readonly Block[]; shapes: readonly Shape[] }>;

export function* storeRows(rows: Stream, spec: StoreSpec, memory: Memory): Outputs {
  const blocks: Block[] = [];
  const typer = new Typer(spec.columns);
  yield* eachBatch(rows, (batch) =>
    blocks.push(memory.write([[whole(typer.typed(batch))]], spec.lease)),
  );
  yield new Note<StoredPartition>({ blocks, shapes: typer.shapes });
}

/** Gives batches the types to be stored in, and keeps the shapes of all that it has seen. */
export class Typer {
  readonly shapes: Shape[];

  constructor(private readonly columns: StoreSpec['columns']) {
    this.shapes = columns.map(emptyShape);
  }

  typed(batch: Batch): Batch {
    const { shapes } = this;
    const columns = this.columns.map(({ name, position, storage }, i) => {
      if (storage === undefined) {
        shapes[i].nullable ||= batch.columns[position].validity?.includes(0) ?? false;
        return batch.columns[position];
      }
      const [column, shape] = typed(batch.columns[position], name, storage);
      shapes[i] = mergeShapes(shapes[i], shape);
      return column;
    });
    return { length: batch.length, columns };
  }
}

/** Each batch is stored in the type that suits it. Few differ from the type of the whole. */
function typed(column: Column, name: string, storage: Storage): [Column, Shape] {
  const { kind } = column.type;
  if (kind !== 'live' && kind !== 'serialized') return [column, shapeOfColumn(column)];
  const values = valuesOf(column, name);
  const shape = shapeOfValues(values);
  return [buildColumn(storedField(name, shape, storage), values), shape];
}

export function storedField(name: string, shape: Shape, storage: Storage): Field {
  if (storage === 'preserve' && exactType(shape) === SERIALIZED) return field(name, SERIALIZED);
  const inferred = infer(shape, name);
  if ('field' in inferred) return inferred.field;
  const problem = `Cannot infer a column type: ${inferred.problem}.`;
  const column = inferred.path.length > 0 ? inferred.path.join('.') : name;
  throw new DataError('TYPE_CONFLICT', problem, { column });
}

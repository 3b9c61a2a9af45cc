/** JS values to columns. A builder checks every value against its type. */
import { isMap, isUint8Array } from 'node:util/types';
import {
  childFields,
  type DataType,
  type Field,
  type StructType,
} from '../../planner/types/data-type.js';
import { fieldAppender } from '../codegen.js';
import { ByteBuffer } from '../columns/byte-buffer.js';
import {
  type Buffers,
  type Column,
  makeColumn,
  storageOf,
  type Values,
} from '../columns/column.js';
import { writeCanonical } from './canonical.js';
import { describeValue } from './describe.js';
import { type Encoder, encoderFor, expectation } from './encoders.js';
import { serializeValue } from './serialize.js';

/** A value that its column cannot hold. Whoever knows the row turns this into a `DataError`. */
export class Misfit extends Error {
  constructor(
    problem: string,
    readonly column: string | undefined,
    readonly value: unknown,
  ) {
    super(problem);
  }
}

/** `path` names the column in errors. */
export function builderFor(field: Field, path: string = field.name): Builder {
  const { kind } = storageOf(field.type);
  if (kind === 'fixed') return new FixedBuilder(field, path);
  if (kind === 'bytes') return new BytesBuilder(field, path);
  return kind === 'list' ? new ListBuilder(field, path) : new StructBuilder(field, path);
}

export function buildColumn(field: Field, values: Iterable<unknown>): Column {
  const builder = builderFor(field);
  for (const value of values) builder.append(value);
  return builder.finish();
}

function grown<V extends Values>(array: V, length: number): V {
  const larger = new (array.constructor as new (length: number) => V)(length);
  larger.set(array);
  return larger;
}

export abstract class Builder {
  length: number = 0;
  protected readonly type: DataType;
  private validity: Uint8Array = new Uint8Array(0);
  private hasNulls: boolean = false;

  constructor(
    private readonly field: Field,
    protected readonly path: string,
  ) {
    this.type = field.type;
  }

  /** `undefined` is stored as null. */
  append(value: unknown): void {
    if (this.length === this.validity.length) this.grow();
    const absent = value === null || value === undefined;
    if (absent && this.type.kind !== 'serialized' && this.type.kind !== 'canonical') {
      if (!this.field.nullable) throw this.misfit(value);
      this.appendNull();
      return;
    }
    if (!this.write(value)) throw this.misfit(value);
    this.validity[this.length++] = 1;
  }

  /** Allowed whatever the field says, since a null struct has nulls under it. */
  appendNull(): void {
    if (this.length === this.validity.length) this.grow();
    this.skip();
    this.hasNulls = true;
    this.validity[this.length++] = 0;
  }

  /** Empties the builder. The column is good until the next value is appended. */
  finish(): Column {
    const { length } = this;
    const validity = this.hasNulls ? this.validity.subarray(0, length) : null;
    const column = makeColumn(this.type, length, { validity, ...this.drain() });
    this.length = 0;
    this.hasNulls = false;
    return column;
  }

  /** About how much has been appended. */
  abstract get bytes(): number;
  /** Stores a value in row `length`, or returns false if it is not of the type. */
  protected abstract write(value: unknown): boolean;
  protected abstract skip(): void;
  protected abstract resize(capacity: number): void;
  protected abstract drain(): Buffers;

  private grow(): void {
    const capacity = Math.max(16, this.length * 2);
    this.validity = grown(this.validity, capacity);
    this.resize(capacity);
  }

  private misfit(value: unknown): Misfit {
    const problem = `Expected ${expectation(this.type)}, but got ${describeValue(value)}.`;
    return new Misfit(problem, this.path || undefined, value);
  }
}

class FixedBuilder extends Builder {
  private readonly width: number = storageOf(this.type).width;
  private readonly encode: Encoder = encoderFor(this.type);
  private values: Values = new (storageOf(this.type).array)(0);

  get bytes(): number {
    return this.length * this.width * this.values.BYTES_PER_ELEMENT;
  }

  protected write(value: unknown): boolean {
    return this.encode(this.values, this.length, value);
  }

  protected skip(): void {
    for (let i = 0; i < this.width; i++) this.values[this.length * this.width + i] = 0;
  }

  protected resize(capacity: number): void {
    this.values = grown(this.values, capacity * this.width);
  }

  protected drain(): Buffers {
    return { values: this.values.subarray(0, this.length * this.width) };
  }
}

abstract class OffsetsBuilder extends Builder {
  protected offsets: Int32Array = new Int32Array(1);

  protected skip(): void {
    this.offsets[this.length + 1] = this.offsets[this.length];
  }

  protected resize(capacity: number): void {
    this.offsets = grown(this.offsets, capacity + 1);
  }
}

class BytesBuilder extends OffsetsBuilder {
  private readonly buffer: ByteBuffer = new ByteBuffer();

  get bytes(): number {
    return this.length * 4 + this.buffer.length;
  }

  protected write(value: unknown): boolean {
    const { buffer, type } = this;
    if (type.kind === 'string') {
      if (typeof value !== 'string' || !buffer.text(value)) return false;
    } else if (type.kind === 'canonical') {
      writeCanonical(value, buffer);
    } else {
      const bytes = type.kind === 'serialized' ? serializeValue(value) : value;
      if (!isUint8Array(bytes)) return false;
      buffer.append(bytes);
    }
    this.offsets[this.length + 1] = buffer.length;
    return true;
  }

  protected drain(): Buffers {
    const values = this.buffer.view();
    this.buffer.length = 0;
    return { values, offsets: this.offsets.subarray(0, this.length + 1) };
  }
}

function childBytes(children: readonly Builder[]): number {
  let bytes = 0;
  for (const child of children) bytes += child.bytes;
  return bytes;
}

/** Builds maps too: they are lists with two children. */
class ListBuilder extends OffsetsBuilder {
  private readonly children: Builder[] = childFields(this.type).map((child) =>
    builderFor(child, this.path),
  );

  get bytes(): number {
    return this.length * 4 + childBytes(this.children);
  }

  protected write(value: unknown): boolean {
    const [first, second] = this.children;
    if (this.type.kind === 'list') {
      if (!Array.isArray(value)) return false;
      for (const element of value) first.append(element);
    } else {
      if (!isMap(value)) return false;
      for (const [key, item] of value) {
        first.append(key);
        second.append(item);
      }
    }
    this.offsets[this.length + 1] = first.length;
    return true;
  }

  protected drain(): Buffers {
    const children = this.children.map((child) => child.finish());
    return { children, offsets: this.offsets.subarray(0, this.length + 1) };
  }
}

type FieldAppender = (value: object, builders: readonly Builder[]) => void;

class StructBuilder extends Builder {
  private readonly struct: StructType = this.type as StructType;
  private readonly names: Set<string> = new Set(this.struct.fields.map(({ name }) => name));
  private readonly children: Builder[] = this.struct.fields.map((child) =>
    builderFor(child, this.path ? `${this.path}.${child.name}` : child.name),
  );
  private readonly appendFields: FieldAppender = fieldAppender(
    this.struct.fields,
    this.struct.tuple === true,
  );

  get bytes(): number {
    return childBytes(this.children);
  }

  protected write(value: unknown): boolean {
    const { tuple, closed, fields } = this.struct;
    if (typeof value !== 'object' || value === null) return false;
    if (Array.isArray(value) ? !tuple || value.length !== fields.length : tuple) return false;
    if (closed) this.refuseUnknown(value);
    this.appendFields(value, this.children);
    return true;
  }

  protected skip(): void {
    for (const child of this.children) child.appendNull();
  }

  protected resize(): void {
    // The children grow by themselves.
  }

  protected drain(): Buffers {
    return { children: this.children.map((child) => child.finish()) };
  }

  private refuseUnknown(value: object): void {
    const unknown = Object.keys(value).find((name) => !this.names.has(name));
    if (unknown === undefined) return;
    const problem = `The schema has no property ${JSON.stringify(unknown)}.`;
    throw new Misfit(problem, this.path || undefined, value);
  }
}

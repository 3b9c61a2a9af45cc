import { DataError } from '../../planner/errors.js';
import { type Field, FLOAT64, INT64 } from '../../planner/types/data-type.js';
import { eachLoop } from '../codegen.js';
import type { Allocator } from '../columns/allocator.js';
import { type Column, makeColumn, storageOf, type Values } from '../columns/column.js';
import { withRoom } from '../columns/grow.js';
import { readWide, TWO_32, writeWide } from '../columns/wide.js';
import { validityOf } from '../expressions/kernel.js';
import type { Accumulator } from './accumulator.js';

type Validity = Uint8Array | null;

const countValid = eachLoop((i, ids: Int32Array, validity: Validity, counts: Float64Array) => {
  counts[ids[i]] += validity === null ? 1 : validity[i];
});

/** Counts the rows in which no argument is null. */
export class Count implements Accumulator {
  private counts: Float64Array = new Float64Array(0);

  constructor(private readonly allocator: Allocator) {}

  resize(groups: number): void {
    this.counts = withRoom(this.counts, groups, this.allocator);
  }

  update(ids: Int32Array, args: readonly Column[], work: Allocator): void {
    const { counts } = this;
    const validity = validityOf(args, ids.length, false, work);
    countValid(0, ids.length, ids, validity, counts);
  }

  merge(ids: Int32Array, [{ values }]: readonly Column[]): void {
    const { counts } = this;
    for (let i = 0; i < ids.length; i++)
      counts[ids[i]] += readWide(values as Int32Array, i, 2) as number;
  }

  finish(groups: number): Column[] {
    const values = this.allocator.array(Int32Array, groups * 2);
    for (let i = 0; i < groups; i++) writeWide(values, i, 2, this.counts[i]);
    return [makeColumn(INT64, groups, { values })];
  }
}

/** The validity of a state that is null until a value arrives. */
export function seenOrNull(seen: Uint8Array, groups: number): Uint8Array | null {
  const validity = seen.subarray(0, groups);
  return validity.includes(0) ? validity : null;
}

const addDoubles = eachLoop(
  (
    i,
    ids: Int32Array,
    values: Values,
    validity: Validity,
    sums: Float64Array,
    seen: Uint8Array,
  ) => {
    if (validity !== null && validity[i] === 0) return;
    const id = ids[i];
    sums[id] += values[i];
    seen[id] = 1;
  },
);

export class FloatSum implements Accumulator {
  private sums: Float64Array = new Float64Array(0);
  private seen: Uint8Array = new Uint8Array(0);

  constructor(private readonly allocator: Allocator) {}

  resize(groups: number): void {
    this.sums = withRoom(this.sums, groups, this.allocator);
    this.seen = withRoom(this.seen, groups, this.allocator);
  }

  update(ids: Int32Array, [{ values, validity }]: readonly Column[]): void {
    addDoubles(0, ids.length, ids, values, validity, this.sums, this.seen);
  }

  merge(ids: Int32Array, states: readonly Column[]): void {
    this.update(ids, states);
  }

  finish(groups: number): Column[] {
    const values = this.sums.subarray(0, groups);
    return [makeColumn(FLOAT64, groups, { values, validity: seenOrNull(this.seen, groups) })];
  }
}

const LIMBS = 4;
/** A double adds this many 32-bit words exactly, with room to spare. */
const ROWS_BETWEEN_CARRIES = 2 ** 20;

const addNarrow = eachLoop(
  (
    i,
    ids: Int32Array,
    values: Values,
    validity: Validity,
    limbs: Float64Array,
    seen: Uint8Array,
  ) => {
    if (validity !== null && validity[i] === 0) return;
    const id = ids[i];
    limbs[id * LIMBS] += values[i];
    seen[id] = 1;
  },
);

/** Adds integers and decimals in 128 bits. Each word has a double of its own, so carries can wait. */
export class ExactSum implements Accumulator {
  private limbs: Float64Array = new Float64Array(0);
  private seen: Uint8Array = new Uint8Array(0);
  private rowsSinceCarry: number = 0;

  constructor(
    private readonly output: Field,
    private readonly allocator: Allocator,
  ) {}

  resize(groups: number): void {
    this.limbs = withRoom(this.limbs, groups * LIMBS, this.allocator);
    this.seen = withRoom(this.seen, groups, this.allocator);
  }

  update(ids: Int32Array, [{ type, values, validity }]: readonly Column[]): void {
    if ((this.rowsSinceCarry += ids.length) > ROWS_BETWEEN_CARRIES) {
      this.carry(this.limbs.length);
      this.rowsSinceCarry = ids.length;
    }
    const { width } = storageOf(type);
    if (width === 1) addNarrow(0, ids.length, ids, values, validity, this.limbs, this.seen);
    else this.addWide(ids, values as Int32Array, width, validity);
  }

  merge(ids: Int32Array, states: readonly Column[]): void {
    this.update(ids, states);
  }

  finish(groups: number): Column[] {
    this.carry(groups * LIMBS);
    const values = this.allocator.array(Int32Array, groups * LIMBS);
    for (let i = 0; i < values.length; i++) values[i] = this.limbs[i];
    return [
      makeColumn(this.output.type, groups, { values, validity: seenOrNull(this.seen, groups) }),
    ];
  }

  private addWide(
    ids: Int32Array,
    words: Int32Array,
    width: number,
    validity: Uint8Array | null,
  ): void {
    const { limbs, seen } = this;
    const top = width - 1;
    for (let i = 0; i < ids.length; i++) {
      if (validity !== null && validity[i] === 0) continue;
      const at = ids[i] * LIMBS;
      for (let word = 0; word < top; word++) limbs[at + word] += words[i * width + word] >>> 0;
      limbs[at + top] += words[i * width + top];
      seen[ids[i]] = 1;
    }
  }

  private carry(end: number): void {
    const { limbs } = this;
    for (let at = 0; at < end; at += LIMBS) {
      for (let limb = at; limb < at + LIMBS - 1; limb++) {
        const excess = Math.floor(limbs[limb] / TWO_32);
        limbs[limb] -= excess * TWO_32;
        limbs[limb + 1] += excess;
      }
      const top = limbs[at + LIMBS - 1];
      if (top === (top | 0)) continue;
      throw new DataError('ARITHMETIC_OVERFLOW', 'The sum has more than 38 digits.', {
        column: this.output.name,
      });
    }
  }
}

import { DataError } from '../../planner/errors.js';
import { type Field, FLOAT64, INT64 } from '../../planner/types/data-type.js';
import { eachLoop, foldLoop } from '../codegen.js';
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

/** A sum starts as -0. Adding anything makes it something else, so it needs no flag for null. */
const NOTHING_YET = -0;

function validityOfSums(
  sums: Float64Array,
  groups: number,
  allocator: Allocator,
): Uint8Array | null {
  const validity = allocator.array(Uint8Array, groups);
  markStarted(0, groups, sums, validity);
  return validity.includes(0) ? validity : null;
}

const markStarted = eachLoop((i, sums: Float64Array, validity: Uint8Array) => {
  validity[i] = Number(!Object.is(sums[i], NOTHING_YET));
});

const addDoubles = eachLoop(
  (i, ids: Int32Array, values: Values, validity: Validity, sums: Float64Array) => {
    if (validity === null || validity[i] !== 0) sums[ids[i]] += values[i] + 0;
  },
);

export class FloatSum implements Accumulator {
  private sums: Float64Array = new Float64Array(0);

  constructor(private readonly allocator: Allocator) {}

  resize(groups: number): void {
    this.sums = withRoom(this.sums, groups, this.allocator, NOTHING_YET);
  }

  update(ids: Int32Array, [{ values, validity }]: readonly Column[]): void {
    addDoubles(0, ids.length, ids, values, validity, this.sums);
  }

  merge(ids: Int32Array, states: readonly Column[]): void {
    this.update(ids, states);
  }

  finish(groups: number): Column[] {
    const validity = validityOfSums(this.sums, groups, this.allocator);
    return [makeColumn(FLOAT64, groups, { values: this.sums.subarray(0, groups), validity })];
  }
}

const LIMBS = 4;
/** A double adds this many 32-bit words exactly, with room to spare. */
const ROWS_BETWEEN_CARRIES = 2 ** 20;

const addSigned = eachLoop(
  (i, ids: Int32Array, words: Values, width: number, validity: Validity, sums: Float64Array) => {
    if (validity === null || validity[i] !== 0) sums[ids[i]] += words[i * width];
  },
);

const addUnsigned = eachLoop(
  (i, ids: Int32Array, words: Values, width: number, validity: Validity, sums: Float64Array) => {
    if (validity === null || validity[i] !== 0) sums[ids[i]] += words[i * width] >>> 0;
  },
);

const carryOver = eachLoop((i, limb: Float64Array, next: Float64Array) => {
  if (limb[i] >= 0 && limb[i] < TWO_32) return;
  const excess = Math.floor(limb[i] / TWO_32);
  limb[i] -= excess * TWO_32;
  next[i] += excess;
});

const storeLimb = eachLoop((i, limb: Float64Array, position: number, words: Int32Array) => {
  words[i * LIMBS + position] = limb[i];
});

const allFit = foldLoop((fit: boolean, i, limb: Float64Array) => fit && limb[i] === (limb[i] | 0));

/** Adds integers and decimals in 128 bits. Each word has a double of its own, so carries can wait. */
export class ExactSum implements Accumulator {
  /** From the least significant. */
  private limbs: Float64Array[] = Array.from({ length: LIMBS }, () => new Float64Array(0));
  private rowsSinceCarry: number = 0;

  constructor(
    private readonly output: Field,
    private readonly allocator: Allocator,
  ) {}

  resize(groups: number): void {
    this.limbs = this.limbs.map((limb) => withRoom(limb, groups, this.allocator, NOTHING_YET));
  }

  update(ids: Int32Array, [{ type, values, validity }]: readonly Column[]): void {
    if ((this.rowsSinceCarry += ids.length) > ROWS_BETWEEN_CARRIES) {
      this.carry(this.limbs[0].length);
      this.rowsSinceCarry = ids.length;
    }
    const { width } = storageOf(type);
    for (let word = 0; word < width; word++) {
      const add = word === width - 1 ? addSigned : addUnsigned;
      add(0, ids.length, ids, values.subarray(word), width, validity, this.limbs[word]);
    }
  }

  merge(ids: Int32Array, states: readonly Column[]): void {
    this.update(ids, states);
  }

  finish(groups: number): Column[] {
    const { limbs, allocator } = this;
    this.carry(groups);
    const values = allocator.array(Int32Array, groups * LIMBS);
    for (const [position, limb] of limbs.entries()) storeLimb(0, groups, limb, position, values);
    return [
      makeColumn(this.output.type, groups, {
        values,
        validity: validityOfSums(limbs[0], groups, allocator),
      }),
    ];
  }

  private carry(groups: number): void {
    const { limbs } = this;
    for (let i = 0; i + 1 < LIMBS; i++) carryOver(0, groups, limbs[i], limbs[i + 1]);
    if (allFit(0, groups, true, limbs[LIMBS - 1])) return;
    throw new DataError('ARITHMETIC_OVERFLOW', 'The sum has more than 38 digits.', {
      column: this.output.name,
    });
  }
}

/** Comparisons go by normalized keys, so they agree with sorting and grouping for every type. */
import { ASCENDING } from '../../planner/expressions/syntax.js';
import { BOOLEAN } from '../../planner/types/data-type.js';
import { eachLoop } from '../codegen.js';
import { type Allocator, HEAP } from '../columns/allocator.js';
import { type Column, makeColumn } from '../columns/column.js';
import { copyRows } from '../columns/concat.js';
import { slice } from '../columns/slice.js';
import { isNull } from '../columns/validity.js';
import { compareBytes, compareKeys, gallop, type Key, type KeyPart } from '../keys/key.js';
import { normalize } from '../keys/normalize.js';
import { sortedOrder } from '../sort/radix.js';
import { type Kernel, type KernelFactory, lift, validityOf } from './kernel.js';

export const [LESS, EQUAL, GREATER] = [1, 2, 4];

/** For each row, one of `LESS`, `EQUAL` and `GREATER`. Nulls equal each other and come first. */
export function compareColumns(a: Column, b: Column, allocator: Allocator): Uint8Array {
  const [left, right] = [a, b].map((column) => normalize(column, ASCENDING, allocator));
  const outcomes = allocator.array(Uint8Array, a.length).fill(EQUAL);
  for (const [i, part] of left.entries()) {
    if (part.kind === 'bytes') refineByBytes(outcomes, part, right[i]);
    else if (part.kind !== 'present' || right[i].kind !== 'present') {
      refineByWords(0, a.length, outcomes, part.words, right[i].words);
    }
  }
  return outcomes;
}

export function areEqual(a: Column, b: Column): boolean {
  return compareColumns(a, b, HEAP).every((outcome) => outcome === EQUAL);
}

const refineByWords = eachLoop((i, outcomes: Uint8Array, a: Int32Array, b: Int32Array) => {
  // Arithmetic rather than branches: the outcome is rarely predictable.
  if (outcomes[i] === EQUAL) outcomes[i] = 1 << (+(a[i] >= b[i]) + +(a[i] > b[i]));
});

const keepAccepted = eachLoop((i, outcomes: Uint8Array, accepted: number) => {
  outcomes[i] = +((outcomes[i] & accepted) !== 0);
});

function refineByBytes(outcomes: Uint8Array, a: KeyPart, b: KeyPart): void {
  for (let i = 0; i < outcomes.length; i++) {
    if (outcomes[i] === EQUAL) outcomes[i] = 1 << (Math.sign(compareBytes(a, i, b, i)) + 1);
  }
}

function comparison(accepted: number, nullSafe: boolean = false): KernelFactory {
  return () => (args, length, allocator) => {
    const values = compareColumns(args[0], args[1], allocator);
    keepAccepted(0, length, values, accepted);
    const validity = nullSafe ? null : validityOf(args, length, false, allocator);
    return makeColumn(BOOLEAN, length, { values, validity });
  };
}

function nullTest(wanted: boolean): KernelFactory {
  return () =>
    ([column], length, allocator) => {
      const values = allocator.array(Uint8Array, length);
      for (let i = 0; i < length; i++) values[i] = Number(isNull(column, i) === wanted);
      return makeColumn(BOOLEAN, length, { values });
    };
}

/** The distinct values of a list, sorted once and then searched. */
class Candidates {
  readonly hasNull: boolean;
  private readonly key: Key;
  private readonly order: Int32Array;

  constructor({ children, offsets }: Column) {
    const elements = slice(children[0], offsets[0], offsets[1]);
    const [owned] = copyRows({ length: elements.length, columns: [elements] }, HEAP).columns;
    this.hasNull = owned.validity?.includes(0) ?? false;
    this.key = normalize(owned, ASCENDING, HEAP);
    this.order = sortedOrder(this.key, owned.length, HEAP);
  }

  includes(key: Key, row: number): boolean {
    const { order } = this;
    const at = gallop(0, order.length, (i) => compareKeys(this.key, order[i], key, row) >= 0);
    return at < order.length && compareKeys(this.key, order[at], key, row) === 0;
  }
}

/** `list` has one row. A value that is not in a list with a null is null, as in SQL. */
export function membership(list: Column): Kernel {
  const candidates = new Candidates(list);
  return (args, length, allocator) => {
    const key = normalize(args[0], ASCENDING, allocator);
    const values = allocator.array(Uint8Array, length);
    for (let i = 0; i < length; i++) values[i] = Number(candidates.includes(key, i));
    const validity = validityOf(args, length, candidates.hasNull, allocator);
    if (candidates.hasNull) for (let i = 0; i < length; i++) validity![i] &= values[i];
    return makeColumn(BOOLEAN, length, { values, validity });
  };
}

export const predicateKernels: Record<string, KernelFactory> = {
  '=': comparison(EQUAL),
  '!=': comparison(LESS | GREATER),
  '<': comparison(LESS),
  '<=': comparison(LESS | EQUAL),
  '>': comparison(GREATER),
  '>=': comparison(GREATER | EQUAL),
  '<=>': comparison(EQUAL, true),
  not: () => lift('not', BOOLEAN, (value: number) => value ^ 1),
  isNull: nullTest(true),
  isNotNull: nullTest(false),
};

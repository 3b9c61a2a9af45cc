/** Variance and covariance by Welford's and Chan's updates, which lose no digits to a large mean. */
import { FLOAT64 } from '../../planner/types/data-type.js';
import type { Allocator } from '../columns/allocator.js';
import { type Column, makeColumn } from '../columns/column.js';
import { withRoom } from '../columns/grow.js';
import { validityOf } from '../expressions/kernel.js';
import type { Accumulator } from './accumulator.js';

/** Each group's `width` doubles lie together. */
abstract class DoubleStates {
  protected states: Float64Array = new Float64Array(0);

  constructor(
    private readonly width: number,
    private readonly allocator: Allocator,
  ) {}

  resize(groups: number): void {
    this.states = withRoom(this.states, groups * this.width, this.allocator);
  }

  finish(groups: number): Column[] {
    const { states, width, allocator } = this;
    return Array.from({ length: width }, (_, part) => {
      const values = allocator.array(Float64Array, groups);
      for (let i = 0; i < groups; i++) values[i] = states[i * width + part];
      return makeColumn(FLOAT64, groups, { values });
    });
  }
}

/** The count, the mean, and the sum of squared distances from it. */
export class Moments extends DoubleStates implements Accumulator {
  constructor(allocator: Allocator) {
    super(3, allocator);
  }

  update(ids: Int32Array, [{ values, validity }]: readonly Column[]): void {
    const { states } = this;
    for (let i = 0; i < ids.length; i++) {
      if (validity !== null && validity[i] === 0) continue;
      const at = ids[i] * 3;
      const distance = values[i] - states[at + 1];
      states[at + 1] += distance / ++states[at];
      states[at + 2] += distance * (values[i] - states[at + 1]);
    }
  }

  merge(ids: Int32Array, given: readonly Column[]): void {
    const { states } = this;
    const [counts, means, squares] = given.map(({ values }) => values);
    for (let i = 0; i < ids.length; i++) {
      if (counts[i] === 0) continue;
      const at = ids[i] * 3;
      const before = states[at];
      const share = counts[i] / (states[at] += counts[i]);
      const distance = means[i] - states[at + 1];
      states[at + 1] += distance * share;
      states[at + 2] += squares[i] + distance * (distance * (before * share));
    }
  }
}

/** The count, both means, both sums of squares, and the sum of products. */
export class Comoments extends DoubleStates implements Accumulator {
  constructor(allocator: Allocator) {
    super(6, allocator);
  }

  update(ids: Int32Array, args: readonly Column[], work: Allocator): void {
    const { states } = this;
    const [xs, ys] = args.map(({ values }) => values);
    const validity = validityOf(args, ids.length, false, work);
    for (let i = 0; i < ids.length; i++) {
      if (validity !== null && validity[i] === 0) continue;
      const at = ids[i] * 6;
      const share = 1 / ++states[at];
      const dx = xs[i] - states[at + 1];
      const dy = ys[i] - states[at + 2];
      const restX = xs[i] - (states[at + 1] += dx * share);
      const restY = ys[i] - (states[at + 2] += dy * share);
      states[at + 3] += dx * restX;
      states[at + 4] += dy * restY;
      states[at + 5] += dx * restY;
    }
  }

  merge(ids: Int32Array, given: readonly Column[]): void {
    const { states } = this;
    const [counts, meansX, meansY, squaresX, squaresY, products] = given.map(
      ({ values }) => values,
    );
    for (let i = 0; i < ids.length; i++) {
      if (counts[i] === 0) continue;
      const at = ids[i] * 6;
      const before = states[at];
      const share = counts[i] / (states[at] += counts[i]);
      const weight = before * share;
      const dx = meansX[i] - states[at + 1];
      const dy = meansY[i] - states[at + 2];
      states[at + 1] += dx * share;
      states[at + 2] += dy * share;
      states[at + 3] += squaresX[i] + dx * (dx * weight);
      states[at + 4] += squaresY[i] + dy * (dy * weight);
      states[at + 5] += products[i] + dx * (dy * weight);
    }
  }
}

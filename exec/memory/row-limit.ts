/** Everything can spill but a single row, which must be in memory to be worked on. */
import { ResourceError } from '../../planner/errors.js';
import type { Range } from '../columns/column.js';
import { rangeBytes } from '../columns/slice.js';
import type { Limits } from '../settings.js';

/** Positions within a frame are 32-bit. */
const MAX_FRAME_BYTES = 2 ** 31 - 1;

function sizeText(bytes: number): string {
  const [unit, size] = bytes < 2 ** 20 ? ['KB', 2 ** 10] : ['MB', 2 ** 20];
  return `${Number((bytes / size).toFixed(1))} ${unit}`;
}

/** `bytes` is no less than the size of all the ranges together. */
export function requireRoom(ranges: readonly Range[], bytes: number, limits: Limits): void {
  if (bytes > MAX_FRAME_BYTES) {
    throw new ResourceError('ROW_TOO_LARGE', 'A row is larger than the limit of 2 GB.');
  }
  if (bytes <= limits.memoryLimit) return;
  for (const { batch, start, end } of ranges) {
    for (let row = start; row < end; row++) {
      const size = rangeBytes({ batch, start: row, end: row + 1 });
      if (size > limits.memoryLimit) throw rowTooLarge(size, limits);
    }
  }
}

export function rowTooLarge(bytes: number, { memoryLimit }: Limits): ResourceError {
  const message =
    `A single row takes at least ${sizeText(bytes)}, but memoryLimit is ${sizeText(memoryLimit)}. ` +
    'Raise it, or use sorted groups to stream what would be one large value.';
  return new ResourceError('ROW_TOO_LARGE', message);
}

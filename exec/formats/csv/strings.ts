import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn } from '../../columns/column.js';
import { copyBytes } from '../../columns/concat.js';
import { type Cells, isQuoted } from '../cells/cells.js';
import { CellConverter, type Target } from '../cells/convert.js';
import { QUOTE, trimmedEnd, trimmedStart } from './syntax.js';

export class StringConverter extends CellConverter {
  constructor(
    target: Target,
    private readonly trims: boolean,
  ) {
    super(target);
  }

  convert(cells: Cells, allocator: Allocator): Column {
    if (this.trims) this.trim(cells);
    const { bounds, stride, rows } = cells;
    const { bytes } = cells.text;
    const values = allocator.array(Uint8Array, this.totalBytes(cells));
    const offsets = allocator.array(Int32Array, rows + 1);
    const keepsEmpty = !cells.quotesAllText || !this.field.nullable;
    let length = 0;
    offsets[0] = 0;
    this.validity = null;
    for (let row = 0, slot = this.cell * 2; row < rows; row++, slot += stride) {
      const start = bounds[slot];
      const end = bounds[slot + 1];
      if (isQuoted(bytes, start) && (start < end || keepsEmpty))
        length = copyUnescaped(bytes, start, end, values, length);
      else if (this.isNull(bytes, start, end)) this.setNull(cells, row, allocator);
      else length = copyBytes(bytes, start, end, values, length);
      offsets[row + 1] = length;
    }
    const buffers = { validity: this.validity, offsets, values: values.subarray(0, length) };
    return makeColumn(this.field.type, rows, buffers);
  }

  private isNull(bytes: Uint8Array, start: number, end: number): boolean {
    if (start === end) return this.field.nullable;
    return this.nulls.explicit && this.nulls.match(bytes, start, end);
  }

  private trim({ bounds, stride, rows, text: { bytes } }: Cells): void {
    for (let slot = this.cell * 2; slot < rows * stride; slot += stride) {
      if (isQuoted(bytes, bounds[slot])) continue;
      bounds[slot] = trimmedStart(bytes, bounds[slot], bounds[slot + 1]);
      bounds[slot + 1] = trimmedEnd(bytes, bounds[slot], bounds[slot + 1]);
    }
  }
}

/** Returns the position in `to` after the copy. */
function copyUnescaped(
  from: Uint8Array,
  start: number,
  end: number,
  to: Uint8Array,
  at: number,
): number {
  for (let i = start; i < end; i++) {
    to[at++] = from[i];
    if (from[i] === QUOTE) i++;
  }
  return at;
}

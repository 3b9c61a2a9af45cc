import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn } from '../../columns/column.js';
import { copyBytes } from '../../columns/concat.js';
import { bufferOf } from '../../values/strings.js';
import { isQuoted } from '../cells/cells.js';
import { CellConverter } from '../cells/convert.js';
import { ABSENT, type JsonCells } from './cells.js';
import { BACKSLASH } from './syntax.js';

const REFUSED = -1;
const BASE64 = /^[\w+/-]*={0,2}$/;

/** A value that is not a string gives its JSON text. Binary is a string in Base64. */
export class StringConverter extends CellConverter<JsonCells> {
  convert(cells: JsonCells, allocator: Allocator): Column {
    const { bounds, stride, rows } = cells;
    const { bytes } = cells.text;
    const { nulls, cell } = this;
    const copy = this.field.type.kind === 'binary' ? copyBase64 : copyText;
    // Neither escapes nor Base64 are shorter than what they stand for.
    const values = allocator.array(Uint8Array, this.totalBytes(cells));
    const offsets = allocator.array(Int32Array, rows + 1);
    offsets[0] = 0;
    this.validity = null;
    for (let row = 0, slot = cell * 2, length = 0; row < rows; row++, slot += stride) {
      const start = bounds[slot];
      const end = bounds[slot + 1];
      if (
        cells.tokenAt(row, cell) === ABSENT ||
        (nulls.explicit && nulls.match(bytes, start, end))
      ) {
        this.setNull(cells, row, allocator);
      } else {
        const after = copy(cells, start, end, values, length);
        if (after === REFUSED) this.mismatch(cells, row);
        else length = after;
      }
      offsets[row + 1] = length;
    }
    const buffers = { validity: this.validity, offsets, values: values.subarray(0, offsets[rows]) };
    return makeColumn(this.field.type, rows, buffers);
  }
}

/** Returns the position in `to` after the copy. */
function copyText(
  cells: JsonCells,
  start: number,
  end: number,
  to: Uint8Array,
  at: number,
): number {
  const { bytes } = cells.text;
  if (!isQuoted(bytes, start)) return copyBytes(bytes, start, end, to, at);
  for (let i = start; i < end; i++) {
    if (bytes[i] === BACKSLASH) return copyEscaped(cells.decode(i, end, true), to, at);
    to[at++] = bytes[i];
  }
  return at;
}

/** Half of a surrogate pair has no UTF-8. */
function copyEscaped(text: string, to: Uint8Array, at: number): number {
  return text.isWellFormed() ? at + bufferOf(to).write(text, at) : REFUSED;
}

function copyBase64(
  cells: JsonCells,
  start: number,
  end: number,
  to: Uint8Array,
  at: number,
): number {
  const quoted = isQuoted(cells.text.bytes, start);
  const text = cells.decode(start, end, quoted);
  const isValid = quoted && BASE64.test(text) && text.replace(/=+$/, '').length % 4 !== 1;
  return isValid ? at + bufferOf(to).write(text, at, 'base64') : REFUSED;
}

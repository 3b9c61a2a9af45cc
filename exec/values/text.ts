/** Values as text, the way Spark's cast to string writes them. Numbers print as JS prints them. */
import type { Column } from '../columns/column.js';
import { readWide } from '../columns/wide.js';
import { formatDecimal } from './decimal.js';
import { valueReader } from './reader.js';
import { stringReader } from './strings.js';
import type { TimeZone } from './time/zone.js';
import { formatDate, formatTimestamp } from './time/iso.js';

export type TextReader = (row: number) => string;

export interface TextStyle {
  readonly zone: TimeZone;
  readonly nullText: string;
  readonly binary: (bytes: Uint8Array) => string;
}

export function textReader(column: Column, style: TextStyle): TextReader {
  const read = presentText(column, style);
  const { validity } = column;
  return validity === null ? read : (row) => (validity[row] === 0 ? style.nullText : read(row));
}

function presentText(column: Column, style: TextStyle): TextReader {
  const { type, values, offsets } = column;
  const words = values as Int32Array;
  const children = column.children.map((child) => textReader(child, style));
  const join = (row: number, item: TextReader): string => {
    const count = offsets[row + 1] - offsets[row];
    return Array.from({ length: count }, (_, i) => item(offsets[row] + i)).join(', ');
  };
  switch (type.kind) {
    case 'int64':
      return (row) => String(readWide(words, row, 2));
    case 'float32':
      return (row) => formatFloat32(values[row]);
    case 'decimal':
      return (row) => formatDecimal(readWide(words, row, 4), type.scale);
    case 'string':
      return stringReader(column);
    case 'binary':
      return (row) => style.binary((values as Uint8Array).subarray(offsets[row], offsets[row + 1]));
    case 'date':
      return (row) => formatDate(words[row]);
    case 'timestamp':
      return (row) => formatTimestamp(readWide(words, row, 2), type.unit, style.zone);
    case 'list':
      return (row) => `[${join(row, children[0])}]`;
    case 'map':
      return (row) => `{${join(row, (i) => `${children[0](i)} -> ${children[1](i)}`)}}`;
    case 'struct':
      return (row) => `{${children.map((child) => child(row)).join(', ')}}`;
    default: {
      const read = valueReader(column, '');
      return (row) => String(read(row));
    }
  }
}

/** The shortest text that reads back as the same float, so 0.1 and not 0.10000000149011612. */
function formatFloat32(value: number): string {
  for (let digits = 1; digits < 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return String(shorter);
  }
  return String(Number(value.toPrecision(9)));
}

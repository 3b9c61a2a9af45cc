/** Values to JSON text. Numbers keep every digit, and what JSON has no form for becomes a string. */
import { childFields, type Field } from '../../../planner/types/data-type.js';
import { ByteBuffer } from '../../columns/byte-buffer.js';
import type { Column } from '../../columns/column.js';
import { bufferOf } from '../../values/strings.js';
import { plainPrinter, type Printer } from '../csv/write/print.js';
import { COLON, COMMA, QUOTE } from '../csv/syntax.js';

/** For each byte that may not stand in a string, its escape. */
const ESCAPES: readonly (string | undefined)[] = Array.from({ length: 256 }, (_, byte) => {
  const inside = JSON.stringify(String.fromCharCode(byte)).slice(1, -1);
  return inside.length > 1 ? inside : undefined;
});

export function objectPrinter(fields: readonly Field[], columns: readonly Column[]): Printer {
  const labels = fields.map(({ name }, i) =>
    new TextEncoder().encode(`${i > 0 ? ',' : ''}${JSON.stringify(name)}:`),
  );
  const printers = columns.map(valuePrinter);
  return (row, out) => {
    out.text('{');
    for (let i = 0; i < printers.length; i++) {
      out.append(labels[i]);
      printers[i](row, out);
    }
    out.text('}');
  };
}

function valuePrinter(column: Column): Printer {
  const print = presentPrinter(column);
  const { validity } = column;
  if (validity === null) return print;
  return (row, out) => (validity[row] === 0 ? out.text('null') : print(row, out));
}

function presentPrinter(column: Column): Printer {
  const { type, offsets, children } = column;
  const bytes = column.values as Uint8Array;
  switch (type.kind) {
    case 'null':
      return (_row, out) => out.text('null');
    case 'string':
      return (row, out) => printString(bytes, offsets[row], offsets[row + 1], out);
    case 'binary': {
      const buffer = bufferOf(bytes);
      return quoted((row, out) =>
        out.text(buffer.toString('base64', offsets[row], offsets[row + 1])),
      );
    }
    case 'date':
    case 'timestamp':
      return quoted(plainPrinter(column));
    case 'float32':
    case 'float64':
      return floatPrinter(column);
    case 'list':
      return itemsPrinter('[', valuePrinter(children[0]), ']', offsets);
    case 'map':
      return itemsPrinter('{', entryPrinter(children), '}', offsets);
    case 'struct':
      return objectPrinter(childFields(type), children);
    default:
      return plainPrinter(column);
  }
}

function printString(bytes: Uint8Array, start: number, end: number, out: ByteBuffer): void {
  out.byte(QUOTE);
  let copied = start;
  for (let at = start; at < end; at++) {
    const escape = ESCAPES[bytes[at]];
    if (escape === undefined) continue;
    out.append(bytes, copied, at);
    out.text(escape);
    copied = at + 1;
  }
  out.append(bytes, copied, end);
  out.byte(QUOTE);
}

function quoted(print: Printer): Printer {
  return (row, out) => {
    out.byte(QUOTE);
    print(row, out);
    out.byte(QUOTE);
  };
}

/** NaN and the infinities are strings, as Spark writes them. A null would lose them. */
function floatPrinter(column: Column): Printer {
  const finite = plainPrinter(column);
  const other = quoted(finite);
  return (row, out) => (Number.isFinite(column.values[row]) ? finite(row, out) : other(row, out));
}

function itemsPrinter(open: string, item: Printer, close: string, offsets: Int32Array): Printer {
  return (row, out) => {
    out.text(open);
    for (let i = offsets[row]; i < offsets[row + 1]; i++) {
      if (i > offsets[row]) out.byte(COMMA);
      item(i, out);
    }
    out.text(close);
  };
}

/** A key whose JSON is not a string goes into one. */
function entryPrinter(keysAndValues: readonly Column[]): Printer {
  const [printKey, printValue] = keysAndValues.map(valuePrinter);
  const key = new ByteBuffer();
  return (entry, out) => {
    key.length = 0;
    printKey(entry, key);
    if (key.bytes[0] === QUOTE) out.append(key.bytes, 0, key.length);
    else printString(key.bytes, 0, key.length, out);
    out.byte(COLON);
    printValue(entry, out);
  };
}

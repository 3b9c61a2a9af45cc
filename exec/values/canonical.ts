/**
 * JS values as bytes that are equal when the values are, and that sort as columns of them would.
 * Each value is a tag and a body that shows where it ends. The bytes never outlive a session.
 */
import { isDate, isMap, isRegExp, isSet, isTypedArray, isUint8Array } from 'node:util/types';
import { DataError } from '../../planner/errors.js';
import { ByteBuffer } from '../columns/byte-buffer.js';
import { describeValue } from './describe.js';
import { isPlainObject } from './serialize.js';

/** Values of different types sort in this order. */
const Tag = {
  end: 0,
  undefined: 1,
  null: 2,
  false: 3,
  true: 4,
  number: 5,
  bigint: 6,
  string: 7,
  date: 8,
  bytes: 9,
  array: 10,
  object: 11,
  map: 12,
  set: 13,
  typedArray: 14,
  regExp: 15,
} as const;

const MAX_DEPTH = 256;
const ESCAPE = 1;
const double = new DataView(new ArrayBuffer(8));

export function writeCanonical(value: unknown, to: ByteBuffer, depth: number = 0): void {
  switch (typeof value) {
    case 'undefined':
      return to.byte(Tag.undefined);
    case 'boolean':
      return to.byte(value ? Tag.true : Tag.false);
    case 'number':
      return writeNumber(Tag.number, value, to);
    case 'bigint':
      return writeBigInt(value, to);
    case 'string':
      return writeString(value, to);
    case 'object':
      return value === null ? to.byte(Tag.null) : writeObject(value, to, depth + 1);
    default:
      throw incomparable(value, `is a ${typeof value}`);
  }
}

export function readCanonical(bytes: Uint8Array, start: number): unknown {
  return new Decoder(bytes, start).value();
}

function incomparable(value: unknown, reason: string): DataError {
  const problem =
    `${describeValue(value)} ${reason}, and cannot be compared by value. ` +
    'Use numbers, strings, dates, arrays, plain objects, sets or maps.';
  return new DataError('INVALID_KEY', problem, { value });
}

function writeObject(value: object, to: ByteBuffer, depth: number): void {
  if (depth > MAX_DEPTH) throw incomparable(value, `holds itself or is over ${MAX_DEPTH} deep`);
  if (Array.isArray(value)) return writeItems(Tag.array, value, to, depth);
  if (isPlainObject(value)) {
    const names = Object.keys(value).sort();
    const items = names.flatMap((name) => [name, value[name]]);
    return writeItems(Tag.object, items, to, depth);
  }
  if (isDate(value)) return writeNumber(Tag.date, value.getTime(), to);
  if (isUint8Array(value)) return writeBytes(value, to);
  if (isMap(value)) return writeUnordered(Tag.map, value, to, depth);
  if (isSet(value)) return writeUnordered(Tag.set, value, to, depth);
  if (isRegExp(value)) return writeItems(Tag.regExp, [value.source, value.flags], to, depth);
  if (!isTypedArray(value)) throw incomparable(value, 'is a class instance');
  writeItems(Tag.typedArray, [value[Symbol.toStringTag], ...value], to, depth);
}

/** The bits of a double sort as bytes once the sign is flipped, or all of a negative one. */
function writeNumber(tag: number, value: number, to: ByteBuffer): void {
  to.byte(tag);
  if (Number.isNaN(value)) double.setBigInt64(0, 0x7ff8n << 48n);
  else double.setFloat64(0, value === 0 ? 0 : value);
  const flip = value < 0 ? -1 : 0;
  to.int32(double.getInt32(0) ^ (flip | (1 << 31)));
  to.int32(double.getInt32(4) ^ flip);
}

/** The signed count of hex digits, then the digits. */
function writeBigInt(value: bigint, to: ByteBuffer): void {
  const flip = value < 0n ? -1 : 0;
  const digits = (value < 0n ? -value : value).toString(16);
  writeNumber(Tag.bigint, flip ? -digits.length : digits.length, to);
  for (let i = 0; i < digits.length; i++) to.byte(digits.charCodeAt(i) ^ flip);
}

/** UTF-8, lone surrogates included, with 1 added to each byte so that 0 can end it. */
function writeString(text: string, to: ByteBuffer): void {
  to.byte(Tag.string);
  for (let i = 0; i < text.length; i++) {
    const point = text.codePointAt(i)!;
    if (point < 0x80) {
      to.byte(point + 1);
      continue;
    }
    const tail = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    to.byte(((0xff80 >> tail) | (point >> (6 * tail))) + 1);
    for (let left = tail - 1; left >= 0; left--) to.byte(0x81 + ((point >> (6 * left)) & 0x3f));
    if (tail === 3) i++;
  }
  to.byte(Tag.end);
}

function writeBytes(bytes: Uint8Array, to: ByteBuffer): void {
  to.byte(Tag.bytes);
  for (const byte of bytes) {
    if (byte <= ESCAPE) to.byte(ESCAPE);
    to.byte(byte);
  }
  to.byte(Tag.end);
}

function writeItems(tag: number, items: readonly unknown[], to: ByteBuffer, depth: number): void {
  to.byte(tag);
  for (const item of items) writeCanonical(item, to, depth);
  to.byte(Tag.end);
}

function writeUnordered(
  tag: number,
  items: Iterable<unknown>,
  to: ByteBuffer,
  depth: number,
): void {
  const buffer = new ByteBuffer();
  const encoded = Array.from(items, (item) => {
    writeCanonical(item, buffer, depth);
    return buffer.drain().slice();
  });
  to.byte(tag);
  for (const bytes of encoded.sort(Buffer.compare)) to.append(bytes);
  to.byte(Tag.end);
}

class Decoder {
  constructor(
    private readonly bytes: Uint8Array,
    private at: number,
  ) {}

  value(): unknown {
    const tag = this.bytes[this.at++];
    switch (tag) {
      case Tag.undefined:
        return undefined;
      case Tag.null:
        return null;
      case Tag.false:
      case Tag.true:
        return tag === Tag.true;
      case Tag.number:
        return this.number();
      case Tag.bigint:
        return this.bigint();
      case Tag.string:
        return this.string();
      case Tag.date:
        return new Date(this.number());
      case Tag.bytes:
        return this.escaped();
      default:
        return composed(tag, this.items());
    }
  }

  /** Steps over the end, if that comes next. */
  private ends(): boolean {
    const isEnd = this.bytes[this.at] === Tag.end;
    if (isEnd) this.at++;
    return isEnd;
  }

  private number(): number {
    const flip = this.bytes[this.at] < 0x80 ? 0xff : 0;
    for (let i = 0; i < 8; i++) {
      double.setUint8(i, this.bytes[this.at++] ^ (i === 0 ? flip | 0x80 : flip));
    }
    return double.getFloat64(0);
  }

  private bigint(): bigint {
    const length = this.number();
    const digits = this.bytes.slice(this.at, (this.at += Math.abs(length)));
    const text = Buffer.from(length < 0 ? digits.map((digit) => ~digit) : digits).toString();
    return BigInt(Math.sign(length)) * BigInt(`0x${text}`);
  }

  private string(): string {
    let text = '';
    while (!this.ends()) {
      const lead = this.bytes[this.at++] - 1;
      const tail = lead < 0x80 ? 0 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
      let point = tail === 0 ? lead : lead & (0x3f >> tail);
      for (let i = 0; i < tail; i++) point = (point << 6) | (this.bytes[this.at++] - 0x81);
      text += String.fromCodePoint(point);
    }
    return text;
  }

  private escaped(): Uint8Array {
    const bytes: number[] = [];
    while (!this.ends()) {
      if (this.bytes[this.at] === ESCAPE) this.at++;
      bytes.push(this.bytes[this.at++]);
    }
    return Uint8Array.from(bytes);
  }

  private items(): unknown[] {
    const items: unknown[] = [];
    while (!this.ends()) items.push(this.value());
    return items;
  }
}

function composed(tag: number, items: unknown[]): unknown {
  switch (tag) {
    case Tag.object:
      return Object.fromEntries(items.flatMap((name, i) => (i % 2 ? [] : [[name, items[i + 1]]])));
    case Tag.map:
      return new Map(items as [unknown, unknown][]);
    case Tag.set:
      return new Set(items);
    case Tag.typedArray:
      return Reflect.get(globalThis, items[0] as string).from(items.slice(1));
    case Tag.regExp:
      return new RegExp(items[0] as string, items[1] as string);
    default:
      return items;
  }
}

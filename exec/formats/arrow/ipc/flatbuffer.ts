/** FlatBuffers tables as they come from a file. The library's readers check no bounds. */
import { viewOf } from '../../../columns/concat.js';
import { TWO_32 } from '../../../columns/wide.js';
import type { Fault } from '../../fault.js';
import { invalid } from '../array.js';

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export function misshapen(): Fault {
  return invalid('its metadata has a missing or invalid field');
}

/** Fields are asked for by their ids in the schema. One that is absent has its default. */
export class Table {
  private readonly slots: number;
  private readonly slotBytes: number;

  private constructor(
    private readonly view: DataView,
    private readonly position: number,
  ) {
    this.slots = position - view.getInt32(this.checked(position, 4), true);
    this.slotBytes = view.getUint16(this.checked(this.slots, 2), true);
  }

  static root(bytes: Uint8Array): Table {
    if (bytes.length < 4) throw misshapen();
    const view = viewOf(bytes);
    return new Table(view, view.getUint32(0, true));
  }

  /** The size of the buffer that it lies in. */
  get bufferBytes(): number {
    return this.view.byteLength;
  }

  has(id: number): boolean {
    return this.find(id, 0) !== undefined;
  }

  byte(id: number): number {
    const at = this.find(id, 1);
    return at === undefined ? 0 : this.view.getUint8(at);
  }

  flag(id: number): boolean {
    return this.byte(id) !== 0;
  }

  short(id: number, fallback: number = 0): number {
    const at = this.find(id, 2);
    return at === undefined ? fallback : this.view.getInt16(at, true);
  }

  int(id: number, fallback: number = 0): number {
    const at = this.find(id, 4);
    return at === undefined ? fallback : this.view.getInt32(at, true);
  }

  /** A 64-bit integer that cannot be negative. */
  count(id: number): number {
    const at = this.find(id, 8);
    return at === undefined ? 0 : this.countAt(at);
  }

  text(id: number): string {
    const { start, length } = this.vector(id, 1);
    return utf8.decode(new Uint8Array(this.view.buffer, this.view.byteOffset + start, length));
  }

  table(id: number): Table {
    const at = this.find(id, 4);
    if (at === undefined) throw misshapen();
    return new Table(this.view, this.follow(at));
  }

  tables(id: number): Table[] {
    const { start, length } = this.vector(id, 4);
    return Array.from({ length }, (_, i) => new Table(this.view, this.follow(start + i * 4)));
  }

  /** From a vector of structs that are `width` 64-bit integers each, the one at `member` of each. */
  counts(id: number, width: number = 1, member: number = 0): number[] {
    const { start, length } = this.vector(id, width * 8);
    return Array.from({ length }, (_, i) => this.countAt(start + (i * width + member) * 8));
  }

  private countAt(at: number): number {
    const value = this.view.getInt32(at + 4, true) * TWO_32 + this.view.getUint32(at, true);
    if (value < 0 || !Number.isSafeInteger(value)) throw misshapen();
    return value;
  }

  private vector(id: number, itemBytes: number): Readonly<{ start: number; length: number }> {
    const at = this.find(id, 4);
    if (at === undefined) return { start: 0, length: 0 };
    const head = this.checked(this.follow(at), 4);
    const length = this.view.getUint32(head, true);
    return { start: this.checked(head + 4, length * itemBytes), length };
  }

  private follow(at: number): number {
    return at + this.view.getUint32(at, true);
  }

  private find(id: number, size: number): number | undefined {
    const slot = 4 + id * 2;
    if (slot >= this.slotBytes) return undefined;
    const offset = this.view.getUint16(this.checked(this.slots + slot, 2), true);
    return offset === 0 ? undefined : this.checked(this.position + offset, size);
  }

  private checked(at: number, size: number): number {
    if (at < 0 || at + size > this.view.byteLength) throw misshapen();
    return at;
  }
}

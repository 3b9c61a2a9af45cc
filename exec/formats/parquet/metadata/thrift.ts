/** Thrift structs as they come from a file: any field may be absent, or of the wrong type. */
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { viewOf } from '../../../columns/concat.js';
import type { Fault } from '../../fault.js';
import { malformed } from '../fault.js';

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** The struct at the start of `bytes` and its size, or undefined if there is no whole one. */
export function parseStruct(bytes: Uint8Array): { struct: Struct; size: number } | undefined {
  const reader = { view: viewOf(bytes), offset: 0 };
  try {
    return { struct: new Struct(deserializeTCompactProtocol(reader)), size: reader.offset };
  } catch {
    return undefined;
  }
}

function misshapen(): Fault {
  return malformed('its metadata has a missing or invalid field');
}

export class Struct {
  private readonly fields: Record<string, unknown>;

  constructor(fields: unknown) {
    if (typeof fields !== 'object' || fields === null) throw misshapen();
    this.fields = fields as Record<string, unknown>;
  }

  has(id: number): boolean {
    return this.get(id) !== undefined;
  }

  /** Which member of a union is set. */
  member(): number {
    return Number(Object.keys(this.fields)[0]?.slice('field_'.length));
  }

  int(id: number, fallback?: number): number {
    const raw = this.get(id) ?? fallback;
    const value = typeof raw === 'bigint' ? Number(raw) : raw;
    if (typeof value !== 'number' || !Number.isSafeInteger(value)) throw misshapen();
    return value;
  }

  /** An integer that cannot be negative. */
  count(id: number, fallback?: number): number {
    const value = this.int(id, fallback);
    if (value < 0) throw misshapen();
    return value;
  }

  flag(id: number, fallback?: boolean): boolean {
    const value = this.get(id) ?? fallback;
    if (typeof value !== 'boolean') throw misshapen();
    return value;
  }

  bytes(id: number): Uint8Array {
    const value = this.get(id);
    if (!(value instanceof Uint8Array)) throw misshapen();
    return value;
  }

  text(id: number): string {
    return utf8.decode(this.bytes(id));
  }

  struct(id: number): Struct {
    return new Struct(this.get(id));
  }

  structs(id: number): Struct[] {
    const value = this.get(id);
    if (!Array.isArray(value)) throw misshapen();
    return value.map((item) => new Struct(item));
  }

  private get(id: number): unknown {
    return this.fields[`field_${id}`];
  }
}

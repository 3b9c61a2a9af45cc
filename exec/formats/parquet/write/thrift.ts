/** Builds and encodes thrift structs. A number is an i32, and a bigint an i64. */
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { serializeTCompactProtocol, ThriftStruct } from 'hyparquet-writer/src/thrift.js';

export type Struct = Record<`field_${number}`, unknown>;

const TRUE_TYPE = 1;
const BYTE_TYPE = 3;

/** Takes fields by id, and leaves out those that are undefined. */
export function struct(fields: Record<number, unknown> = {}): Struct {
  return Object.fromEntries(Object.entries(fields).map(([id, value]) => [`field_${id}`, value]));
}

/** The one struct with an i8 in it, whose type cannot be told from its value. */
export function signedIntType(bits: number): ThriftStruct {
  return new ThriftStruct([
    [1, BYTE_TYPE, bits],
    [2, TRUE_TYPE, true],
  ]);
}

export function encode(value: Struct): Uint8Array {
  const output = new ByteWriter(64);
  serializeTCompactProtocol(output, value);
  return output.getBytes();
}

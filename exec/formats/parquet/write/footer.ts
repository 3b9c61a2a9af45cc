/** Writes a file's footer. The keys of each `struct` are thrift field ids. */
import type { Field } from '../../../../planner/types/data-type.js';
import { Encoding, JS_FORMS_KEY, MAGIC } from '../constants.js';
import type { ChunkMeta } from './chunk-writer.js';
import type { GroupMeta } from './encoder.js';
import { type Leaf, schemaOf } from './schema.js';
import { encode, struct, type Struct } from './thrift.js';

const FORMAT_VERSION = 1;
/** Java readers ignore the statistics of strings unless this has the form "name version x.y.z". */
const CREATED_BY = 'sortframe version 0.1.0';
const FILE_ID_KEY = 'sortframe.file_id';

type PlacedGroup = Readonly<{ offset: number; meta: GroupMeta }>;

export function writeFooter(
  fields: readonly Field[],
  codec: number,
  groups: readonly PlacedGroup[],
  id?: string,
): Uint8Array {
  const { elements, leaves, jsForms } = schemaOf(fields);
  const notes = Object.entries({ [JS_FORMS_KEY]: jsForms.join('\n'), [FILE_ID_KEY]: id }).flatMap(
    ([key, value]) => (value ? [struct({ 1: key, 2: value })] : []),
  );
  const metadata = encode(
    struct({
      1: FORMAT_VERSION,
      2: elements,
      3: total(groups, ({ meta }) => meta.rows),
      4: groups.map((group) => rowGroup(group, leaves, codec)),
      5: notes.length > 0 ? notes : undefined,
      6: CREATED_BY,
      // Bounds follow the order of each column's type.
      7: leaves.map(() => struct({ 1: struct() })),
    }),
  );
  const length = Buffer.alloc(4);
  length.writeUInt32LE(metadata.length);
  return Buffer.concat([metadata, length, Buffer.from(MAGIC)]);
}

function total<T>(items: readonly T[], sizeOf: (item: T) => number): bigint {
  return BigInt(items.reduce((sum, item) => sum + sizeOf(item), 0));
}

function rowGroup({ offset, meta }: PlacedGroup, leaves: readonly Leaf[], codec: number): Struct {
  let start = offset;
  const columns = meta.chunks.map((chunk, i) => {
    const column = struct({ 2: 0n, 3: columnMetadata(chunk, leaves[i], codec, start) });
    start += chunk.storedBytes;
    return column;
  });
  return struct({
    1: columns,
    2: total(meta.chunks, (chunk) => chunk.uncompressedBytes),
    3: BigInt(meta.rows),
    5: BigInt(offset),
    6: BigInt(start - offset),
  });
}

function columnMetadata(chunk: ChunkMeta, leaf: Leaf, codec: number, start: number): Struct {
  const { min, max, nulls, dictionaryBytes } = chunk;
  return struct({
    1: leaf.physical,
    2: [Encoding.PLAIN, Encoding.RLE, ...(dictionaryBytes > 0 ? [Encoding.RLE_DICTIONARY] : [])],
    3: leaf.path,
    4: codec,
    5: BigInt(chunk.slots),
    6: BigInt(chunk.uncompressedBytes),
    7: BigInt(chunk.storedBytes),
    9: BigInt(start + dictionaryBytes),
    11: dictionaryBytes > 0 ? BigInt(start) : undefined,
    12: struct({
      3: BigInt(nulls),
      5: max?.bytes,
      6: min?.bytes,
      7: max?.isExact,
      8: min?.isExact,
    }),
  });
}

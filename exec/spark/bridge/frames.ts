/** A batch as one binary value that names its own types, so that Spark need not know them. */
import { deserialize, serialize } from 'node:v8';
import type { DataType } from '../../../planner/types/data-type.js';
import { type Batch, typesOf, whole } from '../../columns/column.js';
import { frameBound, readFrame, writeFrame } from '../../memory/frame.js';

export function packFrame(batch: Batch): Uint8Array {
  const ranges = [whole(batch)];
  const frame = new Uint8Array(frameBound(ranges));
  return serialize([typesOf(batch), frame.subarray(0, writeFrame(ranges, frame))]);
}

export function unpackFrame(packed: Uint8Array): Batch {
  const [types, frame] = deserialize(packed) as [DataType[], Uint8Array];
  // A frame's buffers are aligned from its start, so it needs memory of its own.
  return readFrame(new Uint8Array(frame), types);
}

/** Line numbers. Reading keeps only byte positions, and an error pays for the counting. */
import { DataError, type DataPlace } from '../../../planner/errors.js';
import { FileSource } from '../file.js';
import { CR, LF } from './syntax.js';

const BLOCK_BYTES = 1 << 18;

/** The file and the physical line of a byte, as an editor would number it. */
export function placeAt(path: string, position: number): DataPlace {
  const source = new FileSource(path);
  try {
    return { file: path, line: 1 + countLineEnds(source, position) };
  } finally {
    source.close();
  }
}

export function malformed(
  problem: string,
  path: string,
  position: number,
  cell: Pick<DataPlace, 'column' | 'value'> = {},
): DataError {
  return new DataError('MALFORMED_FILE', problem, { ...placeAt(path, position), ...cell });
}

function countLineEnds(source: FileSource, end: number): number {
  const buffer = new Uint8Array(Math.min(BLOCK_BYTES, end));
  let count = 0;
  let previous = 0;
  for (let position = 0; position < end; position += buffer.length) {
    const block = source.read(buffer.subarray(0, end - position), position);
    for (let i = 0; i < block.length; i++) {
      const byte = block[i];
      if (byte === CR || (byte === LF && previous !== CR)) count++;
      previous = byte;
    }
  }
  return count;
}

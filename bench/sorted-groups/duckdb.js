import bindings from '@duckdb/node-bindings';
import { connectDuckDB, sqlText } from '../generate.js';
import { digest, SortedLoop } from './answer.js';

function rawVector(chunk, column, Type) {
  const vector = bindings.data_chunk_get_vector(chunk.chunk, column);
  const bytes = bindings.vector_get_data(vector, chunk.rowCount * Type.BYTES_PER_ELEMENT);
  return new Type(bytes.buffer, bytes.byteOffset, chunk.rowCount);
}

export async function load({ events }) {
  const connection = await connectDuckDB();
  await connection.run(`CREATE TABLE events AS FROM ${sqlText(events)}`);
  const run = async () => {
    const loop = new SortedLoop();
    const result = await connection.stream('SELECT uid, ts, value FROM events ORDER BY uid, ts');
    for (let chunk; (chunk = await result.fetchChunk())?.rowCount;) {
      const [times, values] = [1, 2].map((column) => rawVector(chunk, column, Float64Array));
      loop.feed(rawVector(chunk, 0, Int32Array), times, values);
    }
    return loop.finish();
  };
  return { memory: { run, digest } };
}

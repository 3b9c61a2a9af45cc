import bindings from '@duckdb/node-bindings';
import { PAYLOAD } from '../events.js';
import { connectDuckDB, sqlText } from '../generate.js';
import { loopFor, summed } from './loops.js';

const TIMES = { int64: 'ts::DOUBLE', timestamp: 'epoch_ms(ts)::DOUBLE' };

function rawVector(chunk, column, Type) {
  const vector = bindings.data_chunk_get_vector(chunk.chunk, column);
  const bytes = bindings.vector_get_data(vector, chunk.rowCount * Type.BYTES_PER_ELEMENT);
  return new Type(bytes.buffer, bytes.byteOffset, chunk.rowCount);
}

export async function load(files, variant) {
  const { file, fromFile, memoryLimit, shape = {} } = variant;
  const connection = await connectDuckDB();
  if (memoryLimit) await connection.run(`SET memory_limit = ${sqlText(memoryLimit)}`);
  if (!fromFile) await connection.run(`CREATE TABLE events AS FROM ${sqlText(files[file])}`);
  // A string is only made into a JS value where its hash changes.
  const isText = shape.key === 'string';
  const id = isText ? '(hash(uid) >> 11)::DOUBLE' : 'uid::INT';
  const payload = ['value', ...(shape.isWide ? PAYLOAD : [])];
  const columns = [id, TIMES[shape.time] ?? 'ts', ...payload, ...(isText ? ['uid'] : [])];
  const source = fromFile ? sqlText(files[file]) : 'events';
  const Loop = loopFor(variant);
  const run = async () => {
    const loop = new Loop();
    const result = await connection.stream(`SELECT ${columns} FROM ${source} ORDER BY uid, ts`);
    for (let chunk; (chunk = await result.fetchChunk())?.rowCount;) {
      const doubles = (column) => rawVector(chunk, column, Float64Array);
      const ids = isText ? doubles(0) : rawVector(chunk, 0, Int32Array);
      const keys = isText && chunk.getColumnVector(columns.length - 1);
      const values = summed(payload.map((_, i) => doubles(i + 2)));
      loop.feed(ids, doubles(1), values, keys && ((row) => keys.getItem(row)));
    }
    return loop.finish();
  };
  return { run, digest: Loop.digest };
}

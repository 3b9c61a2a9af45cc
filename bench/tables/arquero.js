import { table } from 'arquero';
import { asyncBufferFromFile, parquetMetadataAsync, parquetRead } from 'hyparquet';

const ARRAYS = { INT32: Int32Array, DOUBLE: Float64Array, BYTE_ARRAY: Array };

/** Arquero reads no Parquet. It gets its fastest columns: typed arrays, and arrays of strings. */
export async function loadTable(path) {
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file);
  const columns = {};
  for (const { name, type } of metadata.schema.slice(1)) {
    const values = (columns[name] = new ARRAYS[type](Number(metadata.num_rows)));
    const onChunk = ({ columnData, rowStart }) => {
      for (let i = 0; i < columnData.length; i++) values[rowStart + i] = columnData[i];
    };
    await parquetRead({ file, metadata, columns: [name], onChunk });
  }
  return table(columns);
}

/** Undefined for a column of strings. */
function sumOf(column) {
  let total = 0;
  for (const value of column) {
    if (typeof value === 'string') return undefined;
    total += value || 0;
  }
  return total;
}

function digest(result) {
  const sums = result
    .columnNames()
    .toSorted()
    .map((name) => sumOf(result.column(name)));
  return [result.numRows(), result.numCols(), ...sums.filter((sum) => sum !== undefined)];
}

/** `query` returns a table, which may still be only a filter over another. */
export function question(query) {
  return { run: () => query().reify(), digest };
}

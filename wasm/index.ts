// The kernels that are clearly faster as WebAssembly. This is AssemblyScript: see docs/architecture.md.
export {
  CSV_BOUNDS,
  CSV_MISSES,
  CSV_TEXT,
  CSV_VALUES,
  MAX_CSV_BYTES,
  MAX_CSV_CELLS,
  MAX_CSV_ROWS,
  MAX_SNAPPY_BYTES,
  SNAPPY_BYTES,
  SORT_ROWS,
  SORT_WORDS,
} from './layout';
export { findRows, rowsEnd } from './csv-rows';
export { kindsSeen, parseNumbers } from './csv-numbers';
export { decodeSnappy } from './snappy';
export { findTies, packWords, sortPacked } from './sort';

/**
 * This thread's instance of the kernels in `wasm/`. Each is a shortcut for the usual case, and its
 * caller has a general path in JS, which also serves where WebAssembly cannot start.
 */
import { BINARY } from './binary.js';

type Global = Readonly<{ value: number }>;
type Place =
  | 'CSV_BOUNDS'
  | 'CSV_MISSES'
  | 'CSV_TEXT'
  | 'CSV_VALUES'
  | 'SNAPPY_BYTES'
  | 'SORT_ROWS'
  | 'SORT_WORDS';
type Limit = 'MAX_CSV_BYTES' | 'MAX_CSV_CELLS' | 'MAX_CSV_ROWS' | 'MAX_SNAPPY_BYTES';

export interface Kernels extends Record<Place | Limit | 'rowsEnd' | 'kindsSeen', Global> {
  /** It never grows, so views of it stay valid. */
  readonly memory: Readonly<{ buffer: ArrayBuffer }>;
  packWords(length: number, free: number): number;
  sortPacked(length: number): void;
  findTies(length: number): number;
  decodeSnappy(start: number, end: number, output: number, size: number): number;
  findRows(
    length: number,
    shift: number,
    delimiter: number,
    width: number,
    maxRows: number,
    isWary: boolean,
  ): number;
  parseNumbers(rows: number, cell: number, width: number, shift: number, form: number): number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels };
};

let instance: Kernels | null | undefined;

export function kernels(): Kernels | null {
  if (instance !== undefined) return instance;
  try {
    instance = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(BINARY, 'base64')))
      .exports;
  } catch {
    // Node may run with --jitless, or under a limit on address space.
    instance = null;
  }
  return instance;
}

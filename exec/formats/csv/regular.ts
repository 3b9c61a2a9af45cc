/** The shortcut for regular rows: WebAssembly finds their cells, and parses their plain numbers. */
import { copyAll } from '../../columns/concat.js';
import { type Kernels, kernels } from '../../wasm/kernels.js';
import type { NumberForm, PlainNumbers } from '../cells/cells.js';
import * as Seen from '../cells/evidence.js';
import type { Layout } from './layout.js';

/** As `wasm/csv-numbers.ts` numbers them. */
const FORMS: Record<NumberForm, number> = { float64: 0, int64: 1, int32: 2, kinds: 3 };
const KINDS = [Seen.INTEGER, Seen.FRACTION | Seen.POINT, Seen.POINT_OR_THOUSANDS];

/** The rows whose text the kernels have. Another file's may take their place between two batches. */
let loaded: RegularRows | undefined;

export class RegularRows {
  private constructor(
    private readonly wasm: Kernels,
    private readonly width: number,
    private readonly start: number,
    readonly rows: number,
    /** Where the next record starts. */
    readonly end: number,
  ) {}

  /** Finds rows from `start` on, and fills as much of `bounds` as they need. */
  static find(
    text: Uint8Array,
    start: number,
    end: number,
    { names: { length: width }, delimiter, skipsEmptyRows }: Layout,
    bounds: Int32Array,
  ): RegularRows | undefined {
    const wasm = kernels();
    if (!wasm) return undefined;
    const { buffer } = wasm.memory;
    const length = Math.min(end - start, wasm.MAX_CSV_BYTES.value);
    const cells = Math.min(bounds.length / 2, wasm.MAX_CSV_CELLS.value);
    const most = Math.min(Math.floor(cells / width), wasm.MAX_CSV_ROWS.value);
    copyAll(text.subarray(start, start + length), new Uint8Array(buffer), wasm.CSV_TEXT.value);
    const rows = wasm.findRows(length, start, delimiter, width, most, skipsEmptyRows);
    bounds.set(new Int32Array(buffer, wasm.CSV_BOUNDS.value, rows * width * 2));
    return (loaded = new RegularRows(wasm, width, start, rows, start + wasm.rowsEnd.value));
  }

  numbers(cell: number, form: NumberForm): PlainNumbers | undefined {
    if (loaded !== this) return undefined;
    const { wasm, rows } = this;
    const { buffer } = wasm.memory;
    const missed = wasm.parseNumbers(rows, cell, this.width, this.start, FORMS[form]);
    const at = wasm.CSV_VALUES.value;
    const words = form === 'int64' ? rows * 2 : rows;
    return {
      rows,
      values:
        form === 'float64' ? new Float64Array(buffer, at, rows) : new Int32Array(buffer, at, words),
      misses: new Int32Array(buffer, wasm.CSV_MISSES.value, missed),
      seen: KINDS.reduce(
        (seen, kind, bit) => ((wasm.kindsSeen.value >> bit) & 1 ? seen | kind : seen),
        0,
      ),
    };
  }
}

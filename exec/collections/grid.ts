/** Sums over a grid, from each cell to the far corner. It holds a row or two, and never the grid. */
import { DataError } from '../../planner/errors.js';
import { describeValue } from '../values/describe.js';
import type { Pair, PassRoutine, StepRoutine } from './routine.js';

/** The sums of a row are held in an array. */
const MAX_COLUMN = 2 ** 24 - 1;

type Cell = [row: number, [column: number, value: number]];

function isIndex(value: unknown): boolean {
  return Number.isSafeInteger(value) && Number(value) >= 0;
}

function faultOf([key, value]: Pair): string | undefined {
  if (!Array.isArray(key) || key.length !== 2) return 'keys of the form [row, column]';
  if (!isIndex(key[0])) return 'a row that is a whole number from 0 up';
  if (!isIndex(key[1]) || key[1] > MAX_COLUMN) return `a column from 0 to ${MAX_COLUMN}`;
  return typeof value === 'number' ? undefined : 'numbers as values';
}

/** Checks each pair, and passes it on as it is or, if `args[0]` is set, as a `Cell`. */
const gridCells: StepRoutine = ({ args: [byRow] }, emit) => ({
  add(pair) {
    const fault = faultOf(pair as Pair);
    if (fault) {
      const problem = `prefixSum2D needs ${fault}, but got ${describeValue(pair)}.`;
      throw new DataError('INVALID_ELEMENT', problem, { value: pair });
    }
    const [[row, column], value] = pair as [[number, number], number];
    emit(byRow ? [row, [column, value]] : pair);
  },
});

/** The rows of a partition, from `top` down to `bottom`, and the sum of each of their columns. */
export type Band = { top: number; bottom: number; sums: number[] };

function addTo(sums: number[], column: number, value: number): void {
  while (sums.length <= column) sums.push(0);
  sums[column] += value;
}

/** Takes cells by descending row. A carry is the rows to emit, and the sums of those above. */
const gridSums: PassRoutine<Band, Band> = {
  summarize() {
    const band: Band = { top: -1, bottom: -1, sums: [] };
    return {
      add(cell) {
        const [row, [column, value]] = cell as Cell;
        band.top = Math.max(band.top, (band.bottom = row));
        addTo(band.sums, column, value);
      },
      summary: () => band,
    };
  },
  carry(bands) {
    const width = bands.reduce((most, { sums }) => Math.max(most, sums.length), 0);
    let above = new Array<number>(width).fill(0);
    return bands.map(({ top, sums }, i) => {
      // Rows with no cells go to the band above them.
      const below = bands.find((band, j) => j > i && band.top >= 0);
      const carry = { top, bottom: (below?.top ?? -1) + 1, sums: top < 0 ? [] : above };
      above = above.map((sum, column) => sum + (sums[column] ?? 0));
      return carry;
    });
  },
  resume({ top, bottom, sums: above }) {
    const sums = [...above];
    let next = top;
    function* rowsDownTo(last: number): Generator<Pair, void, void> {
      for (; next >= last; next--) {
        let total = 0;
        for (let at = sums.length - 1; at >= 0; at--) yield [[next, at], (total += sums[at])];
      }
    }
    function* begin([row, [column, value]]: Cell): Generator<Pair, void, void> {
      yield* rowsDownTo(row + 1);
      sums[column] += value;
    }
    return { add: (cell) => begin(cell as Cell), finish: () => rowsDownTo(bottom) };
  },
};

export const gridSteps = { gridCells };
export const gridPasses = { gridSums };

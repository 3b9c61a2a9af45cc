// Where each kernel's inputs and outputs lie. The memory never grows, and nothing is allocated.
// A page that is never used costs nothing, so the kernels need not share.

const MB: usize = 1 << 20;
/** Vector loads and stores may pass either end of a buffer by this much. */
const SLACK: usize = 128;

const MAX_SORTED_ROWS: usize = 1 << 17;
export const SORT_ROWS: usize = 1 << 16;
export const SORT_WORDS: usize = SORT_ROWS + MAX_SORTED_ROWS * 4 + SLACK;
export const SORT_PACKED: usize = SORT_WORDS + MAX_SORTED_ROWS * 4 + SLACK;
export const SORT_ENTRIES: usize = SORT_PACKED + MAX_SORTED_ROWS * 4 + SLACK;
export const SORT_SPARE: usize = SORT_ENTRIES + MAX_SORTED_ROWS * 8 + SLACK;
export const SORT_COUNTS: usize = SORT_SPARE + MAX_SORTED_ROWS * 8 + SLACK;

export const MAX_CSV_BYTES: usize = 2 * MB;
export const MAX_CSV_CELLS: usize = 1 << 18;
export const MAX_CSV_ROWS: usize = 1 << 16;
export const CSV_TEXT: usize = 4 * MB;
export const CSV_BOUNDS: usize = CSV_TEXT + MAX_CSV_BYTES + SLACK;
export const CSV_VALUES: usize = CSV_BOUNDS + MAX_CSV_CELLS * 8 + SLACK;
export const CSV_MISSES: usize = CSV_VALUES + MAX_CSV_ROWS * 8;

/** A block and what it decodes to, one after the other. */
export const SNAPPY_BYTES: usize = 9 * MB;
export const MAX_SNAPPY_BYTES: usize = 7 * MB - 2 * SLACK;

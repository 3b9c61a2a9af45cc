import { ByteBuffer } from '../columns/byte-buffer.js';
import type { Batch } from '../columns/column.js';
import type { FormatEncoder, FormatSettings, Fragment } from './format.js';

/** The encoder of a format whose rows simply follow one another. `print` appends a batch. */
export function textEncoder(
  { batchBytes }: FormatSettings,
  print: (batch: Batch, out: ByteBuffer) => void,
): FormatEncoder<null> {
  const out = new ByteBuffer();
  const flush = (): Fragment<null> | undefined => {
    if (out.length === 0) return undefined;
    const bytes = out.view();
    out.length = 0;
    return { bytes, meta: null };
  };
  const add = (batch: Batch): Fragment<null> | undefined => {
    print(batch, out);
    return out.length >= batchBytes ? flush() : undefined;
  };
  return { add, flush };
}

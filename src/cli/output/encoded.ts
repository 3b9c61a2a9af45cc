import type { Scanned } from '../../../exec/embedded/engine.js';
import type { FormatEncoder, FormatSettings } from '../../../exec/formats/format.js';
import { loadWriter } from '../../../exec/formats/registry.js';

/**
 * The bytes that a file of the format would have, a batch at a time. Each chunk is borrowed.
 * The header waits for the first rows, so that a query that fails before them prints nothing.
 */
export async function* encodedText(
  scan: AsyncIterable<Scanned>,
  format: 'csv' | 'json',
  settings: FormatSettings,
): AsyncGenerator<Uint8Array, void, void> {
  const writer = await loadWriter(format);
  let encoder: FormatEncoder<unknown> | undefined;
  let header: Uint8Array | undefined;
  for await (const { row, batch } of scan) {
    if (encoder === undefined) {
      const request = { form: 'object' as const, fields: row.fields, options: {}, settings };
      writer.check(request);
      encoder = writer.encoder(request);
      header = writer.header(request);
    }
    const fragment = batch && (encoder.add(batch) ?? encoder.flush());
    if (fragment === undefined) continue;
    if (header) yield header;
    header = undefined;
    yield fragment.bytes;
  }
  if (header) yield header;
}

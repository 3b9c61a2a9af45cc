/** Writes a dataset's one column of strings, a line for each. */
import { AnalysisError, DataError } from '../../../planner/errors.js';
import { typeName } from '../../../planner/types/data-type.js';
import type { FormatEncoder, FormatWriter, WriteRequest } from '../format.js';
import { textEncoder } from '../text-encoder.js';
import { copyLines } from './lines.js';

const NOTHING = new Uint8Array(0);

export const writer: FormatWriter<unknown, null> = {
  check,
  encoder,
  header: () => NOTHING,
  footer: () => NOTHING,
};

function check({ fields }: WriteRequest<unknown>): void {
  // An empty dataset of JS values has the null type.
  if (fields.length === 1 && ['string', 'null'].includes(fields[0].type.kind)) return;
  const columns = fields.map(({ name, type }) => `${JSON.stringify(name)} ${typeName(type)}`);
  const message = `write.text needs one column of strings, but got ${columns.join(', ') || 'none'}.`;
  throw new AnalysisError('UNSUPPORTED_TYPE', message);
}

function encoder({ fields, settings }: WriteRequest<unknown>): FormatEncoder<null> {
  return textEncoder(settings, ({ columns: [lines] }, out) => {
    if (lines.validity?.includes(0)) {
      const problem = 'A null has no line of text. Filter the nulls out, or replace them.';
      throw new DataError('NOT_WRITABLE', problem, { column: fields[0].name, value: null });
    }
    copyLines(lines, out);
  });
}

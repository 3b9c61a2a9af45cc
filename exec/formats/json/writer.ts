/** Writes JSON Lines: UTF-8, with one object for each row and a property for each column. */
import { holdsValues } from '../../../planner/analyzer/stored.js';
import { AnalysisError } from '../../../planner/errors.js';
import { childFields, type DataType } from '../../../planner/types/data-type.js';
import { LF } from '../csv/syntax.js';
import type { FormatEncoder, FormatWriter, WriteRequest } from '../format.js';
import { textEncoder } from '../text-encoder.js';
import { objectPrinter } from './print.js';

const NOTHING = new Uint8Array(0);

export const writer: FormatWriter<unknown, null> = {
  check,
  encoder,
  header: () => NOTHING,
  footer: () => NOTHING,
};

function check({ fields }: WriteRequest<unknown>): void {
  const untyped = fields.find(({ type }) => hasUntypedValues(type));
  if (untyped === undefined) return;
  const message =
    `Cannot write column ${JSON.stringify(untyped.name)} to JSON: ` +
    'it holds JS values of no column type. Declare a schema for them.';
  throw new AnalysisError('UNSUPPORTED_TYPE', message);
}

function hasUntypedValues(type: DataType): boolean {
  return holdsValues(type.kind) || childFields(type).some((child) => hasUntypedValues(child.type));
}

function encoder({ fields, settings }: WriteRequest<unknown>): FormatEncoder<null> {
  return textEncoder(settings, ({ length, columns }, out) => {
    const print = objectPrinter(fields, columns);
    for (let row = 0; row < length; row++) {
      print(row, out);
      out.byte(LF);
    }
  });
}

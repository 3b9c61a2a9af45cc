/** The types of partition columns: as a write recorded them, or else as the folders' names show. */
import { basename, dirname, join } from 'node:path';
import * as types from '../../../planner/types/data-type.js';
import type { DataType, Field } from '../../../planner/types/data-type.js';
import { parseType } from '../../../planner/types/parse-type.js';
import { HEAP } from '../../columns/allocator.js';
import { type Column, makeColumn, storageOf } from '../../columns/column.js';
import { writeWide } from '../../columns/wide.js';
import { buildColumn } from '../../values/builder.js';
import { parserFor } from '../../values/parse.js';
import type { TimeZone } from '../../values/time/zone.js';
import { readMarker } from './disk.js';
import { isPartitionFolder, PARTITION_TYPES } from './names.js';
import { partitionText, UTC } from './partition-names.js';

type Texts = readonly (string | null)[];

const VERSION = 1;
/** The types that Spark's names do not tell from others. */
const OWN_NAMES = new Map<string, DataType>([
  ['js_bigint', types.BIGINT],
  ['timestamp_ns', types.TIMESTAMP_NS],
  ['void', types.NULL],
]);

export function partitionTypesText(fields: readonly Field[]): string {
  const columns = fields.map(({ name, type }) => {
    const own = [...OWN_NAMES].find(([, other]) => types.sameType(type, other));
    return { name, type: own?.[0] ?? types.typeName(type) };
  });
  return `${JSON.stringify({ version: VERSION, columns })}\n`;
}

/** The columns that a write recorded in `folder`, outermost first. None if it cannot be read. */
export function recordedPartitions(folder: string): Field[] | undefined {
  return readMarker(join(folder, PARTITION_TYPES), VERSION, ({ columns }) =>
    (columns as { name: string; type: string }[]).map(({ name, type }) =>
      types.field(name.toString(), OWN_NAMES.get(type) ?? parseType(type)),
    ),
  );
}

/** The folder above a file's partition folders. */
export function tableOf(file: string): string {
  const folder = dirname(file);
  return isPartitionFolder(basename(folder)) ? tableOf(folder) : folder;
}

/** The recorded type counts only while every name is what a write of that type would give. */
export function partitionType(texts: Texts, recorded: DataType | undefined): DataType {
  const present = [...new Set(texts)].filter((text) => text !== null);
  if (recorded && present.every((text) => printsAs(text, recorded))) return recorded;
  // DuckDB once named nulls so. Among text the word is text, as it is in CSV.
  const values = present.filter((text) => !isNullWord(text));
  const found = INFERRED.find(([type, looksRight]) =>
    values.every((text) => parserFor(type, UTC, false)(text) !== null && looksRight(text)),
  );
  return values.length > 0 && found ? found[0] : types.STRING;
}

/** A number must print as it was written, but for a point and a zero: 007 and 1.10 are text. */
const INFERRED: readonly (readonly [DataType, (text: string) => boolean])[] = [
  [types.INT64, (text) => printsAs(text, types.INT64)],
  [types.FLOAT64, (text) => printsAs(text.replace(/\.0$/, ''), types.FLOAT64)],
  [types.BOOLEAN, (text) => /^(true|false)$/i.test(text)],
  [types.DATE, (text) => printsAs(text, types.DATE)],
  [types.TIMESTAMP, (text) => !/\.\d{7}/.test(text)],
  [types.TIMESTAMP_NS, () => true],
];

/** A row for each text. `refuse` is told of the first that is not a value of the type. */
export function partitionColumn(
  texts: Texts,
  type: DataType,
  zone: TimeZone,
  refuse: (row: number) => void,
): Column {
  if (type.kind === 'string') return buildColumn(types.field('', type), texts);
  const { array, width } = storageOf(type);
  const parse = parserFor(type, zone, false);
  const values = HEAP.array(array, texts.length * width);
  const validity = new Uint8Array(texts.length);
  for (const [row, text] of texts.entries()) {
    if (text === null || isNullWord(text)) continue;
    const value = parse(text);
    if (value === null) refuse(row);
    else if (width > 1) writeWide(values as Int32Array, row, width, value);
    else values[row] = value as number;
    validity[row] = Number(value !== null);
  }
  return makeColumn(type, texts.length, { values, validity });
}

function isNullWord(text: string): boolean {
  return text === '' || text.toLowerCase() === 'null';
}

function printsAs(text: string, type: DataType): boolean {
  if (type.kind === 'string') return true;
  if (storageOf(type).kind !== 'fixed') return false;
  return (
    partitionText(
      partitionColumn([text], type, UTC, () => undefined),
      0,
    ) === text
  );
}

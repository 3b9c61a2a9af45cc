/** Folders named `key=value`, as Hive, Spark and DuckDB write them. */
import { sep } from 'node:path';
import { DataError } from '../../../planner/errors.js';
import type { Column } from '../../columns/column.js';
import { isNull } from '../../columns/validity.js';
import { textReader, type TextStyle } from '../../values/text.js';
import { TimeZone } from '../../values/time/zone.js';
import { isPartitionFolder } from './names.js';

const NULL_NAME = '__HIVE_DEFAULT_PARTITION__';
/** Hive's set, with what Windows refuses in a name or drops from its end. */
const UNSAFE = /[\p{Cc}"#%'*/:<=>?[\\\]^{|}]|[ .]$/gu;
/** Text that we or DuckDB would read as null, unless its first letter is escaped. */
const LOOKS_NULL = new RegExp(`^(null|${NULL_NAME})$`, 'i');
const MAX_NAME_BYTES = 255;

export const UTC: TimeZone = TimeZone.named('UTC');
const STYLE: TextStyle = { zone: UTC, nullText: '', binary: String };

/** Times are ISO 8601 in UTC, so that no session's zone changes what a name means. */
export function partitionText(column: Column, row: number): string | null {
  if (column.type.kind === 'null' || isNull(column, row)) return null;
  const text = textReader(column, STYLE)(row);
  return column.type.kind === 'timestamp' ? `${text.replace(' ', 'T')}Z` : text;
}

/** One name, which holds no separator and begins with no dot whatever the key and value are. */
export function partitionFolder(key: string, value: string | null): string {
  const name = `${escaped(key).replace(/^\./, percent)}=${escapedValue(value)}`;
  if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return name;
  const problem = `A partition's folder name would be longer than ${MAX_NAME_BYTES} bytes.`;
  throw new DataError('NOT_WRITABLE', problem, { column: key, value });
}

/** The values that the folders in a path give, by key. Of two with one key, the inner wins. */
export function partitionValues(folders: string): Map<string, string | null> {
  const values = new Map<string, string | null>();
  for (const name of folders.split(sep).filter(isPartitionFolder)) {
    const [key, value] = [name.slice(0, name.indexOf('=')), name.slice(name.indexOf('=') + 1)];
    values.set(unescaped(key), value === NULL_NAME ? null : unescaped(value));
  }
  return values;
}

function escapedValue(value: string | null): string {
  if (value === null) return NULL_NAME;
  return LOOKS_NULL.test(value) ? value.replace(/^./, percent) : escaped(value);
}

function escaped(text: string): string {
  return text.replace(UNSAFE, percent);
}

function percent(character: string): string {
  return Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&');
}

function unescaped(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      // Not UTF-8, so the folder was named by hand, and means what it says.
      return escapes;
    }
  });
}

/** Gives the files of any format the columns that their `key=value` folders name. */
import { dirname } from 'node:path';
import { AnalysisError, DataError } from '../../../planner/errors.js';
import type { FileSpec } from '../../../planner/logical/query.js';
import * as types from '../../../planner/types/data-type.js';
import type { DataType, Field } from '../../../planner/types/data-type.js';
import { HEAP } from '../../columns/allocator.js';
import { type Column, storageOf } from '../../columns/column.js';
import { TimeZone } from '../../values/time/zone.js';
import { conform, RowMisfit } from '../conform.js';
import type { FormatReader, Opened, OpenRequest, Origin } from '../format.js';
import type { ListedFile } from '../files/list-files.js';
import { partitionValues } from './partition-names.js';
import { partitionColumn, partitionType, recordedPartitions, tableOf } from './partition-types.js';

/** Where one field comes from. It is plain data, as it goes to workers. */
export interface FieldSource {
  readonly field: Field;
  /** Its position among the format's own fields, if it is one of them. */
  readonly stored?: number;
  /** A row for each part, and a 1 for each part that takes the field from that row. */
  readonly named?: Readonly<{ values: Column; applies: Uint8Array }>;
}

export type OpenedFolders = Opened<unknown, unknown> &
  Readonly<{ sources?: readonly FieldSource[] }>;

type Request = Omit<OpenRequest<FileSpec>, 'files'> & Readonly<{ files: readonly ListedFile[] }>;
type Values = ReadonlyMap<string, string | null>;
type Place = Origin & Readonly<{ values: Values }>;

/** A column that a file holds is read from the file, whatever its folder is called. */
export async function openWithFolders(
  reader: FormatReader,
  request: Request,
): Promise<OpenedFolders> {
  const declared = request.schema?.row.fields;
  // Folders above the path that was read give a column only if the schema asks for it.
  const valuesByFile = new Map(
    request.files.map(({ path, folders }) => [
      path,
      partitionValues(declared ? dirname(path) : folders),
    ]),
  );
  const allKeys = new Set([...valuesByFile.values()].flatMap((values) => [...values.keys()]));
  const keys = [...allKeys].filter((key) => declared?.some(({ name }) => name === key) ?? true);
  if (keys.length === 0) return reader.open(request);

  const opened = await openLacking(reader, request, keys);
  if ((opened.form ?? 'object') !== 'object') return opened;
  const places = originsOf(reader, opened).map(({ path, names }): Place => ({
    path,
    names,
    values: valuesByFile.get(path)!,
  }));
  if (allHold(places, keys)) return opened;

  const added = keys.filter((key) => !opened.fields.some(({ name }) => name === key));
  const fields = declared ?? [...opened.fields, ...inferFields(added, valuesByFile, request.spec)];
  const zone = TimeZone.named(request.settings.timeZone);
  const sources = fields.map((field): FieldSource => {
    const stored = opened.fields.findIndex(({ name }) => name === field.name);
    const named = keys.includes(field.name) ? namedValues(field, places, zone) : undefined;
    return { field, stored: stored < 0 ? undefined : stored, named };
  });
  return { ...opened, fields, sources };
}

/** Where the user gave a key a type, a first look finds whether that is meant for the files too. */
async function openLacking(
  reader: FormatReader,
  request: Request,
  keys: readonly string[],
): Promise<OpenedFolders> {
  const { schema, spec } = request;
  if (!schema && !givenTypes(spec).some(({ name }) => keys.includes(name)))
    return reader.open(request);
  const reports = 'onBadRow' in spec && typeof spec.onBadRow === 'function';
  const quiet: Request = reports ? { ...request, spec: { ...spec, onBadRow: 'skip' } } : request;
  const first = await reader.open(withoutNeedOf(quiet, keys));
  const origins = originsOf(reader, first);
  if (allHold(origins, keys)) return reader.open(request);
  const absent = keys.filter((key) => schema || !origins.some((origin) => holds(origin, key)));
  return reports || absent.length < keys.length
    ? reader.open(withoutNeedOf(request, absent))
    : first;
}

function givenTypes(spec: FileSpec): readonly Field[] {
  return ('columnTypes' in spec && spec.columnTypes) || [];
}

/** A schema's keys become optional. They go last, as a file with no header is read by position. */
function withoutNeedOf(request: Request, keys: readonly string[]): Request {
  const { schema, spec } = request;
  const isKey = ({ name }: Field): boolean => keys.includes(name);
  if (schema === undefined) {
    const columnTypes = givenTypes(spec).filter((field) => !isKey(field));
    return { ...request, spec: { ...spec, columnTypes } as FileSpec };
  }
  const optional = schema.row.fields.filter(isKey).map((field) => ({ ...field, nullable: true }));
  const fields = [...schema.row.fields.filter((field) => !isKey(field)), ...optional];
  return { ...request, schema: { ...schema, row: { ...schema.row, fields } } };
}

function originsOf(reader: FormatReader, { shared, parts }: OpenedFolders): Origin[] {
  return parts.map((part) => reader.originOf(shared, part));
}

function allHold(origins: readonly Origin[], keys: readonly string[]): boolean {
  return origins.length > 0 && origins.every((origin) => keys.every((key) => holds(origin, key)));
}

function holds({ names }: Origin, key: string): boolean {
  return names?.includes(key) ?? false;
}

function inferFields(
  keys: readonly string[],
  valuesByFile: ReadonlyMap<string, Values>,
  spec: FileSpec,
): Field[] {
  const tables = new Set([...valuesByFile.keys()].map(tableOf));
  const recorded = [...tables].flatMap((table) => recordedPartitions(table) ?? []);
  return keys.map((key) => {
    const given = givenTypes(spec).find(({ name }) => name === key)?.type;
    const asText = 'inferTypes' in spec && spec.inferTypes === false ? types.STRING : undefined;
    const texts = Array.from(valuesByFile.values(), (values) => values.get(key) ?? null);
    const type =
      given ?? asText ?? partitionType(texts, recorded.find(({ name }) => name === key)?.type);
    return types.field(key, withJsType(type, texts, 'int64' in spec ? spec.int64 : undefined));
  });
}

function withJsType(
  type: DataType,
  texts: readonly (string | null)[],
  chosen: 'number' | 'bigint' | undefined,
): DataType {
  if (type.kind !== 'int64') return type;
  const isLarge = texts.some((text) => Math.abs(Number(text)) > Number.MAX_SAFE_INTEGER);
  return { ...type, js: chosen ?? (isLarge ? 'bigint' : type.js) };
}

function namedValues(field: Field, places: readonly Place[], zone: TimeZone): FieldSource['named'] {
  const { name, type } = field;
  const applies = Uint8Array.from(places, (at) => Number(at.values.has(name) && !holds(at, name)));
  if (!applies.includes(1)) return undefined;
  if (type.kind !== 'string' && storageOf(type).kind !== 'fixed') {
    const message = `Folders cannot give column ${JSON.stringify(name)}, of type ${types.typeName(type)}.`;
    throw new AnalysisError('UNSUPPORTED_TYPE', message);
  }
  const texts = places.map(({ values }, part) => (applies[part] ? values.get(name)! : null));
  const refuse = (part: number, problem: string): never => {
    const place = { file: places[part].path, column: name, value: texts[part] };
    throw new DataError('SCHEMA_MISMATCH', problem, place);
  };
  const values = partitionColumn(texts, type, zone, (part) =>
    refuse(part, `The folder's ${JSON.stringify(texts[part])} is not a ${types.typeName(type)}.`),
  );
  try {
    return { values: conform(values, { ...field, nullable: true }, HEAP), applies };
  } catch (error) {
    if (error instanceof RowMisfit) refuse(error.row, error.message);
    throw error;
  }
}

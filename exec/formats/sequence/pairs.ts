/** Decides which Writables a query's rows become, and makes their columns fit. */
import { AnalysisError, DataError } from '../../../planner/errors.js';
import { canConform } from '../../../planner/types/conformance.js';
import {
  type DataType,
  field,
  NULL,
  SERIALIZED,
  typeName,
} from '../../../planner/types/data-type.js';
import { elementOf, type RowType } from '../../../planner/types/row-type.js';
import { HEAP } from '../../columns/allocator.js';
import type { Batch, Column } from '../../columns/column.js';
import { nullColumn } from '../../columns/validity.js';
import { buildColumn, Misfit } from '../../values/builder.js';
import { rowReader } from '../../values/reader.js';
import { conform } from '../conform.js';
import { type Contents, SERIALIZED_ELEMENTS } from './header.js';
import { writableFor, type WritableName, WRITABLES } from './writables.js';

export interface PairOptions {
  readonly keyClass?: WritableName;
  readonly valueClass?: WritableName;
  /** Whether rows that are not pairs of Writables are serialized, and not refused. */
  readonly maySerialize: boolean;
}

type Role = 'key' | 'value';

const ADVICE = 'saveAsSequenceFile stores any elements, when it is given no class.';

export function contentsOf(row: RowType, options: PairOptions): Contents {
  const { form, fields } = row;
  const isPair = form === 'tuple' && fields.length === 2;
  if (options.maySerialize) {
    const fits = fields.every(
      ({ type, nullable }) => type.kind === 'null' || (!nullable && writableFor(type)),
    );
    if (!isPair || !fits) return SERIALIZED_ELEMENTS;
  }
  // Where there are no rows, nothing has shown their type.
  const element = elementOf(row).type;
  if (!isPair && element.kind !== 'null')
    throw notWritable(`Elements of type ${typeName(element)} are not pairs.`);
  const [key, value] = isPair ? fields.map(({ type }) => type) : [NULL, NULL];
  return {
    key: classOf(key, options.keyClass, 'key'),
    value: classOf(value, options.valueClass, 'value'),
    isSerialized: false,
  };
}

function classOf(type: DataType, chosen: WritableName | undefined, role: Role): WritableName {
  const name = chosen ?? writableFor(type);
  if (name && canConform(type, WRITABLES[name].type)) return name;
  throw notWritable(
    `A ${role} of type ${typeName(type)} cannot be written as ${name ?? 'any standard Writable'}.`,
  );
}

function notWritable(problem: string): AnalysisError {
  return new AnalysisError('NOT_WRITABLE', `${problem} ${ADVICE}`);
}

/** Gives the keys and the values of a batch, each stored as its Writable's type. */
export function pairColumns(row: RowType, contents: Contents): (batch: Batch) => Column[] {
  if (contents.isSerialized) return serializer(row);
  return ({ columns }) => {
    if (columns.length !== 2) throw new DataError('NOT_WRITABLE', `null is not a pair. ${ADVICE}`);
    return [fitted(columns[0], contents.key, 'key'), fitted(columns[1], contents.value, 'value')];
  };
}

function fitted(column: Column, name: WritableName, role: Role): Column {
  try {
    return conform(column, field(role, WRITABLES[name].type, false), HEAP);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    const problem = `A ${role} does not fit ${name}. ${error.message}`;
    throw new DataError('NOT_WRITABLE', problem, { value: error.value });
  }
}

function serializer(row: RowType): (batch: Batch) => Column[] {
  const reader = rowReader(row);
  return ({ length, columns }) => {
    const keys = nullColumn(NULL, length, HEAP);
    if (row.form === 'scalar' && columns[0].type.kind === 'serialized') return [keys, columns[0]];
    reader.bind(columns);
    const elements = Array.from({ length }, (_, i) => reader.read(i));
    return [keys, buildColumn(field('value', SERIALIZED), elements)];
  };
}

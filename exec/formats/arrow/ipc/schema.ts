/** Reads a schema. The numbers in calls on a `Table` are the field ids of Schema.fbs. */
import type { Int64Type } from '../../../../planner/types/data-type.js';
import { Fault } from '../../fault.js';
import { distinctNames } from '../../fields.js';
import { type ArrowField, arrowField, type ArrowType } from '../field.js';
import { DateUnit, Id } from '../type-ids.js';
import { JS_FORM_KEY } from './constants.js';
import { misshapen, type Table } from './flatbuffer.js';

const MAX_DEPTH = 200;
/** Tables and names can be shared, so a small schema could unfold to any size. */
const MAX_GROWTH = 16;
const BYTES_PER_TABLE = 64;
const DEFAULT_INDEX: ArrowType = { id: Id.int, bitWidth: 32, isSigned: true };

export function unsupported(feature: string): Fault {
  return new Fault('UNSUPPORTED_FILE', `Cannot read Arrow files that use ${feature}.`);
}

/** With no `int64`, a 64-bit column is a number in JS unless we wrote it from bigints. */
export function readSchema(schema: Table, int64: Int64Type['js'] | undefined): ArrowField[] {
  if (schema.short(0) !== 0) throw unsupported('big-endian numbers');
  return new SchemaReader(schema.bufferBytes * MAX_GROWTH, int64).fields(schema.tables(1), 0);
}

class SchemaReader {
  constructor(
    private budget: number,
    private readonly int64: Int64Type['js'] | undefined,
  ) {}

  fields(tables: readonly Table[], depth: number): ArrowField[] {
    if (depth > MAX_DEPTH) throw unsupported(`more than ${MAX_DEPTH} levels of nesting`);
    const names = distinctNames(tables.map((table) => this.text(table, 0)));
    return tables.map((table, i) => this.field(table, names[i], depth));
  }

  private field(table: Table, name: string, depth: number): ArrowField {
    const entry = table.tables(6).filter((pair) => this.text(pair, 0) === JS_FORM_KEY);
    const form = entry.length > 0 ? this.text(entry[0], 1) : undefined;
    const described = {
      name,
      nullable: table.flag(1),
      arrow: typeOf(table.byte(2), () => table.table(3)),
      children: this.fields(table.tables(5), depth + 1),
      dictionary: table.has(4) ? dictionaryOf(table.table(4)) : undefined,
    };
    const bigint = (this.int64 ?? form) === 'bigint';
    return arrowField(described, { bigint, tuple: form === 'tuple' });
  }

  private text(table: Table, id: number): string {
    const text = table.text(id);
    this.budget -= BYTES_PER_TABLE + text.length;
    if (this.budget < 0) throw misshapen();
    return text;
  }
}

function dictionaryOf(encoding: Table): ArrowField['dictionary'] {
  const index = encoding.has(1) ? typeOf(Id.int, () => encoding.table(1)) : DEFAULT_INDEX;
  return { id: encoding.count(0), index };
}

function typeOf(id: number, parameters: () => Table): ArrowType {
  switch (id) {
    case Id.int:
      return { id, bitWidth: parameters().int(0), isSigned: parameters().flag(1) };
    case Id.float:
      return { id, precision: parameters().short(0) };
    case Id.decimal: {
      const table = parameters();
      return { id, precision: table.int(0), scale: table.int(1), bitWidth: table.int(2, 128) };
    }
    case Id.date:
      return { id, unit: parameters().short(0, DateUnit.millisecond) };
    case Id.timestamp:
      return { id, unit: parameters().short(0) };
    case Id.union:
      return { id, isDense: parameters().short(0) === 1 };
    case Id.fixedSizeBinary:
    case Id.fixedSizeList: {
      const size = parameters().int(0);
      if (size < 0) throw misshapen();
      return { id, size };
    }
    default:
      // Without knowing how many buffers a type has, no later column can be found.
      if (id < Id.null || id > Id.largeListView) throw unsupported(`the unknown type ${id}`);
      return { id };
  }
}

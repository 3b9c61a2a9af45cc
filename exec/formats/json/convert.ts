/** Turns records into columns. Each container lays its items out as cells, for the level below. */
import { childFields, type Field, type StructType } from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn, storageOf } from '../../columns/column.js';
import { CellConverter, FixedConverter, type Target } from '../cells/convert.js';
import type { Spelling } from '../cells/spelling.js';
import { ABSENT, JsonCells } from './cells.js';
import type { Reading, Run } from './records.js';
import { StringConverter } from './strings.js';
import type { TokenKind } from './tape.js';

type Converter = CellConverter<JsonCells>;
type Context = Readonly<{ spelling: Spelling; notations: Reading['notations'] }>;

const KIND_NAMES: Record<TokenKind, string> = {
  object: 'an object',
  array: 'an array',
  string: 'a string',
  null: 'null',
  literal: 'a number or a boolean',
};

export function recordConverter(
  fields: readonly Field[],
  spelling: Spelling,
  { wraps, allowed, notations }: Reading,
): (run: Run, allocator: Allocator) => Column[] {
  const converters = fields.map((field, cell) =>
    converterFor(field, cell, { spelling, notations }),
  );
  const members = new Members(fields, '', allowed);
  return (run, allocator) => {
    const { tape, records, rows } = run;
    const reached = allocator.array(Uint8Array, rows).fill(1);
    const cells = new JsonCells(run, rows, wraps ? 1 : fields.length, allocator, reached);
    for (let row = 0; row < rows; row++) {
      if (wraps) cells.set(row, 0, records[row]);
      else if (tape.kind(records[row]) === 'object') members.spread(records[row], cells, row);
      else refuseRecord(cells, row, reached);
    }
    return converters.map((converter) => converter.convert(cells, allocator));
  };
}

function refuseRecord(cells: JsonCells, row: number, reached: Uint8Array): void {
  const { tape, text, records, flaws } = cells.run;
  const [start, end] = [tape.start(records[row]), tape.end(records[row])];
  const kind = tape.kind(records[row]);
  const problem = `Expected an object for each row, but got ${KIND_NAMES[kind]}.`;
  flaws.addValue({
    code: 'SCHEMA_MISMATCH',
    problem,
    position: text.position + start,
    value: text.decode(start, end),
  });
  reached[row] = 0;
  cells.clear(row, 0);
}

/** The field's name is its path. */
function converterFor(field: Field, cell: number, context: Context): Converter {
  const { spelling, notations } = context;
  const target = { field, cell, spelling, notation: notations.get(field.name) ?? {} };
  const { type } = field;
  if (type.kind === 'struct') return new StructConverter(target, type, context);
  if (type.kind === 'list' || type.kind === 'map') return new ItemsConverter(target, context);
  return storageOf(type).kind === 'bytes'
    ? new StringConverter(target)
    : new FixedConverter(target, true);
}

/** Puts an object's values into the cells of their fields. Of a repeated key, the last counts. */
class Members {
  private readonly cells: ReadonlyMap<string, number>;
  private readonly allowed: ReadonlySet<string> | undefined;

  constructor(
    fields: readonly Field[],
    private readonly prefix: string,
    allowed?: readonly string[],
  ) {
    this.cells = new Map(fields.map(({ name }, cell) => [name, cell]));
    this.allowed = allowed && new Set(allowed);
  }

  spread(object: number, cells: JsonCells, row: number): void {
    const { tape, names } = cells.run;
    cells.clear(row, tape.start(object));
    for (let key = tape.inside(object); key < tape.after(object);) {
      const value = tape.after(key);
      const name = names.of(key);
      const cell = this.cells.get(name);
      if (cell !== undefined) cells.set(row, cell, value);
      else if (this.allowed?.has(name) === false) this.refuse(cells.run, key, name);
      key = tape.after(value);
    }
  }

  private refuse({ flaws, text, tape }: Run, key: number, name: string): void {
    const position = text.position + tape.start(key);
    const problem = 'The strict schema lacks this key.';
    flaws.addValue({ code: 'SCHEMA_MISMATCH', problem, position, column: this.prefix + name });
  }
}

abstract class ContainerConverter extends CellConverter<JsonCells> {
  /** The row's container. Anything else is a null, and also a flaw unless it stands for one. */
  protected containerAt(
    cells: JsonCells,
    row: number,
    kind: TokenKind,
    allocator: Allocator,
  ): number {
    const { tape, text } = cells.run;
    const token = cells.tokenAt(row, this.cell);
    if (token !== ABSENT && tape.kind(token) === kind) return token;
    if (token !== ABSENT) {
      const [start, end] = [tape.start(token), tape.end(token)];
      const isBlank = text.decode(start, end).trim() === '';
      if (!isBlank && !this.nulls.match(text.bytes, start, end)) this.mismatch(cells, row);
    }
    this.setNull(cells, row, allocator);
    return ABSENT;
  }
}

/** A tuple is an array. */
class StructConverter extends ContainerConverter {
  private readonly members: Members;
  private readonly children: readonly Converter[];

  constructor(
    target: Target,
    private readonly type: StructType,
    context: Context,
  ) {
    super(target);
    const prefix = `${target.field.name}.`;
    const { fields, closed } = type;
    this.members = new Members(fields, prefix, closed ? [] : undefined);
    this.children = fields.map((field, cell) =>
      converterFor({ ...field, name: prefix + field.name }, cell, context),
    );
  }

  convert(cells: JsonCells, allocator: Allocator): Column {
    const { run, rows } = cells;
    const reached = allocator.array(Uint8Array, rows);
    const inner = new JsonCells(run, rows, this.children.length, allocator, reached);
    this.validity = null;
    for (let row = 0; row < rows; row++) {
      const token = this.containerAt(cells, row, this.type.tuple ? 'array' : 'object', allocator);
      reached[row] = token === ABSENT ? 0 : 1;
      if (token === ABSENT) inner.clear(row, 0);
      else if (!this.type.tuple) this.members.spread(token, inner, row);
      else if (!this.spreadTuple(token, inner, row)) this.mismatch(cells, row);
    }
    const children = this.children.map((child) => child.convert(inner, allocator));
    return makeColumn(this.type, rows, { validity: this.validity, children });
  }

  /** False if the array has another length. */
  private spreadTuple(array: number, inner: JsonCells, row: number): boolean {
    const { tape } = inner.run;
    inner.clear(row, tape.start(array));
    let cell = 0;
    for (let item = tape.inside(array); item < tape.after(array); item = tape.after(item)) {
      if (cell === this.children.length) return false;
      inner.set(row, cell++, item);
    }
    return cell === this.children.length;
  }
}

/** A list's items are a table of one column, and a map's keys and values a table of two. */
class ItemsConverter extends ContainerConverter {
  private readonly children: readonly Converter[];
  private readonly isMap: boolean;

  constructor(target: Target, context: Context) {
    super(target);
    const { name, type } = target.field;
    this.isMap = type.kind === 'map';
    const ofKeys: Context = {
      spelling: { timeZone: context.spelling.timeZone },
      notations: new Map(),
    };
    this.children = childFields(type).map((child, cell) =>
      converterFor({ ...child, name }, cell, this.isMap && cell === 0 ? ofKeys : context),
    );
  }

  convert(cells: JsonCells, allocator: Allocator): Column {
    const { run, rows } = cells;
    const width = this.children.length;
    const offsets = allocator.array(Int32Array, rows + 1);
    const tokens: number[] = [];
    offsets[0] = 0;
    this.validity = null;
    for (let row = 0; row < rows; row++) {
      const token = this.containerAt(cells, row, this.isMap ? 'object' : 'array', allocator);
      if (token !== ABSENT) (this.isMap ? addEntries : addItems)(run, token, tokens);
      offsets[row + 1] = tokens.length / width;
    }
    const inner = new JsonCells(run, offsets[rows], width, allocator);
    for (let i = 0; i < tokens.length; i++) inner.set(Math.floor(i / width), i % width, tokens[i]);
    const children = this.children.map((child) => child.convert(inner, allocator));
    return makeColumn(this.field.type, rows, { validity: this.validity, offsets, children });
  }
}

function addItems({ tape }: Run, array: number, tokens: number[]): void {
  for (let item = tape.inside(array); item < tape.after(array); item = tape.after(item))
    tokens.push(item);
}

/** Of a repeated key, the last value counts. */
function addEntries({ tape, names }: Run, object: number, tokens: number[]): void {
  const keys = new Map<string, number>();
  for (let key = tape.inside(object); key < tape.after(object); key = tape.after(tape.after(key))) {
    keys.set(names.of(key), key);
  }
  for (const key of keys.values()) tokens.push(key, tape.after(key));
}

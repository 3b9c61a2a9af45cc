/** Small tables with many ties and nulls, for us and for DuckDB. */
import { z } from 'zod';
import { types } from '../../dist/src/index.js';

export class Dice {
  constructor(private state: number) {}

  next() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 15), 0x2c1b3c6d);
    return (Math.imul(mixed ^ (mixed >>> 12), 0x297a2d39) >>> 0) / 2 ** 32;
  }

  between(least: number, most: number) {
    return least + Math.floor(this.next() * (most - least + 1));
  }

  chance(probability: number) {
    return this.next() < probability;
  }

  pick(items) {
    return items[this.between(0, items.length - 1)];
  }

  times(least: number, most: number, make) {
    return Array.from({ length: this.between(least, most) }, make);
  }

  shuffle(items) {
    return items
      .map((item) => [this.next(), item])
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  }

  some(items, least: number, most: number) {
    return this.shuffle(items).slice(0, this.between(least, most));
  }
}

/** Doubles are multiples of a quarter, so that their sums are exact in any order. */
export function literalOf(type: string, dice: Dice) {
  const small = Math.floor(dice.next() ** 2 * 14) - 3;
  if (type === 'int') return { value: small, sql: `(${small})::BIGINT` };
  if (type === 'double') return { value: small / 4, sql: `(${small / 4})::DOUBLE` };
  if (type === 'boolean') return { value: small > 1, sql: String(small > 1) };
  if (type === 'date')
    return { value: new Date(small * 86_400_000), sql: `(DATE '1970-01-01' + ${small})` };
  const value = [
    '',
    'a',
    'ab',
    'b',
    'é',
    '\uFF61',
    '\u{1F600}',
    'a long text, number 1',
    'a long text, number 2',
  ].at(small % 9);
  return { value, sql: `'${value}'` };
}

const COLUMNS = {
  i: ['int', z.int32(), 'INTEGER'],
  j: ['int', z.int(), 'BIGINT'],
  x: ['double', z.number(), 'DOUBLE'],
  s: ['string', z.string(), 'VARCHAR'],
  b: ['boolean', z.boolean(), 'BOOLEAN'],
  d: ['date', types.date(), 'DATE'],
};

export function randomTable(name: string, length: number, nulls: number, dice: Dice) {
  const entries = Object.entries(COLUMNS);
  const cells = Array.from({ length }, () =>
    entries.map(([, [type]]) =>
      dice.chance(nulls) ? { value: null, sql: 'NULL' } : literalOf(type, dice),
    ),
  );
  const inserts = cells.map((row) => `(${row.map(({ sql }) => sql)})`);
  return {
    name,
    columns: entries.map(([column, [type]]) => ({ name: column, type })),
    schema: z.object(
      Object.fromEntries(
        entries.map(([column, [, schema]]) => [column, nulls > 0 ? schema.nullable() : schema]),
      ),
    ),
    rows: cells.map((row) =>
      Object.fromEntries(entries.map(([column], i) => [column, row[i].value])),
    ),
    ddl: `CREATE TABLE ${name} (${entries.map(([column, [, , type]]) => `${column} ${type}`)}); ${length > 0 ? `INSERT INTO ${name} VALUES ${inserts}` : ''}`,
  };
}

/** Random SQL that means the same in Spark's dialect and in DuckDB's. */
import { type Dice, literalOf } from './random-tables.js';

type Term = { sql: string; type: string };
/** The columns of the query at hand, and of those around it. */
type Scope = { own: Term[]; outer: Term[] };

const TYPES = ['int', 'int', 'int', 'double', 'string', 'date', 'boolean'];
const COMPARISONS = ['=', '=', '=', '<>', '<', '>=', 'IS NOT DISTINCT FROM'];
const JOINS = ['INNER', 'INNER', 'LEFT', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI'];
const SETS = ['UNION', 'UNION ALL', 'INTERSECT', 'INTERSECT ALL', 'EXCEPT', 'EXCEPT ALL'];

export class SqlMaker {
  private names = 0;

  constructor(
    private readonly dice: Dice,
    private readonly tables: { name: string; columns: { name: string; type: string }[] }[],
  ) {}

  statement(depth: number) {
    const types = this.types(3);
    if (this.dice.chance(0.85)) return this.query(types, [], depth);
    const common = this.types(3);
    const definition = this.query(common, [], 1);
    const columns = common.map((type, i) => ({ name: `c${i}`, type }));
    const maker = new SqlMaker(this.dice, [this.tables[0], { name: 'w', columns }]);
    return `WITH w AS (${definition}) SELECT * FROM (${maker.query(types, [], depth)}) AS whole`;
  }

  private types(most: number): string[] {
    return this.dice.times(1, most, () => this.dice.pick(TYPES));
  }

  /** Its columns are c0, c1 and so on. */
  private query(types: string[], outer: Term[], depth: number): string {
    const { dice } = this;
    if (depth > 0 && dice.chance(0.12)) {
      const [left, right] = [0, 1].map(() => this.query(types, outer, depth - 1));
      return `(${left}) ${dice.pick(SETS)} (${right})`;
    }
    const shape = dice.pick(['plain', 'plain', 'plain', 'grouped', 'totals', 'windowed']);
    const select = this[shape](types, outer, depth);
    return dice.chance(0.15) ? this.top(select, types, dice.pick([0, 1, 3])) : select;
  }

  private top(select: string, types: string[], count: number) {
    const order = types.map((_, i) => this.directed(`${i + 1}`));
    return `${select} ORDER BY ${order} LIMIT ${count} OFFSET ${this.dice.pick([0, 0, 1])}`;
  }

  private directed(key: string) {
    return `${key} ${this.dice.pick(['ASC', 'DESC'])} NULLS ${this.dice.pick(['FIRST', 'LAST'])}`;
  }

  private list(values: string[]) {
    return values.map((value, i) => `${value} AS c${i}`).join(', ');
  }

  private plain(types: string[], outer: Term[], depth: number) {
    const [rows, scope] = this.rows(outer, depth);
    const values = types.map((type) => this.value(type, scope, depth));
    return `SELECT ${this.dice.chance(0.2) ? 'DISTINCT ' : ''}${this.list(values)} ${rows}`;
  }

  private totals(types: string[], outer: Term[], depth: number) {
    const [rows, scope] = this.rows(outer, depth);
    const values = types.map((type) => this.aggregate(type, scope, depth));
    const having = this.dice.chance(0.2) ? ` HAVING count(*) <> ${this.dice.between(0, 2)}` : '';
    return `SELECT ${this.list(values)} ${rows}${having}`;
  }

  private grouped(types: string[], outer: Term[], depth: number) {
    const { dice } = this;
    const [rows, scope] = this.rows(outer, depth);
    const keys = dice.some(scope.own, 1, 2);
    const after = { own: keys, outer };
    const values = types.map((type) =>
      dice.chance(0.6) ? this.aggregate(type, scope, depth) : this.value(type, after, depth),
    );
    const test = `${this.aggregate('int', scope, 0)} > 1 OR ${this.condition(after, depth)}`;
    const having = dice.chance(0.4) ? ` HAVING ${test}` : '';
    return `SELECT ${this.list(values)} ${rows} GROUP BY ${keys.map(({ sql }) => sql)}${having}`;
  }

  /** Only functions that give rows that tie the same result. */
  private windowed(types: string[], outer: Term[], depth: number) {
    const { dice } = this;
    const [rows, scope] = this.rows(outer, depth);
    const over = () => {
      const partition = dice.chance(0.6) ? `PARTITION BY ${dice.pick(scope.own).sql} ` : '';
      return `OVER (${partition}ORDER BY ${this.directed(dice.pick(scope.own).sql)})`;
    };
    const values = types.map((type) => {
      const name = dice.pick(type === 'int' ? ['count', 'sum', 'min'] : ['min', 'max']);
      // DuckDB refuses a window whose argument reads an enclosing query.
      return `${name}(${this.value(type, { ...scope, outer: [] }, 0)}) ${over()}`;
    });
    const qualify = dice.chance(0.5) ? ` QUALIFY rank() ${over()} <= 2` : '';
    return `SELECT ${this.list(values)} ${rows}${qualify}`;
  }

  /** It always reads a column of its own query, or SQL would give it to the enclosing one. */
  private aggregate(type: string, scope: Scope, depth: number) {
    const { dice } = this;
    const own = dice.pick(scope.own).sql;
    const value = this.value(type, scope, depth);
    const argument = `CASE WHEN ${own} IS NOT NULL THEN ${value} END`;
    const calls = [`min(${argument})`, `max(${argument})`];
    if (type === 'double') calls.push(`sum(${argument})`);
    if (type === 'int') {
      calls.push('count(*)', `count(${own})`, `count(DISTINCT ${own})`, `sum(${argument})`);
    }
    const test = `${own} IS NULL OR ${this.condition(scope, 0)}`;
    const call = dice.pick(calls) + (dice.chance(0.15) ? ` FILTER (WHERE ${test})` : '');
    return dice.chance(0.2) ? `coalesce(${call}, ${literalOf(type, dice).sql})` : call;
  }

  /** FROM and WHERE. A subquery is correlated more often than not. */
  private rows(outer: Term[], depth: number): [string, Scope] {
    const { dice } = this;
    let [from, own] = this.table(outer, depth);
    if (dice.chance(0.25)) {
      const [right, theirs] = this.table(outer, depth);
      const how = dice.pick(JOINS);
      const both = { own: [...own, ...theirs], outer: how === 'INNER' ? outer : [] };
      const more = dice.chance(0.3) ? ` AND ${this.condition(both, 0)}` : '';
      from += ` ${how} JOIN ${right} ON ${this.link(own, theirs)}${more}`;
      if (how !== 'SEMI' && how !== 'ANTI') own = both.own;
    }
    const tests = dice.times(0, 1, () => this.condition({ own, outer }, depth));
    if (outer.length > 0 && dice.chance(0.7)) tests.push(this.link(own, outer));
    const where = tests.length > 0 ? ` WHERE ${tests.join(' AND ')}` : '';
    return [`FROM ${from}${where}`, { own, outer }];
  }

  private table(outer: Term[], depth: number): [string, Term[]] {
    const alias = `r${this.names++}`;
    let { name, columns } = this.dice.pick(this.tables);
    if (depth > 0 && this.dice.chance(0.2)) {
      const types = this.types(4);
      name = `(${this.query(types, outer, depth - 1)})`;
      columns = types.map((type, i) => ({ name: `c${i}`, type }));
    }
    const terms = columns.map(({ name, type }) => ({ sql: `${alias}.${name}`, type }));
    return [`${name} AS ${alias}`, terms];
  }

  private link(left: Term[], right: Term[]) {
    const { sql, type } = this.dice.pick(left);
    const other = this.value(type, { own: right, outer: [] }, 0);
    return `(${sql} ${this.dice.pick(COMPARISONS)} ${other})`;
  }

  private value(type: string, scope: Scope, depth: number): string {
    const { dice } = this;
    if (depth > 0 && dice.chance(0.3)) {
      if (type === 'boolean' && dice.chance(0.7)) return this.subqueryTest(scope, depth);
      const outer = [...scope.own, ...scope.outer];
      if (dice.chance(0.7)) return `(${this.totals([type], outer, depth - 1)})`;
      return `(${this.top(this.plain([type], outer, depth - 1), [type], 1)})`;
    }
    if (dice.chance(0.15)) {
      const [a, b] = [0, 1].map(() => this.value(type, scope, 0));
      const forms = [`coalesce(${a}, ${b})`, `nullif(${a}, ${b})`];
      if (type === 'int' || type === 'double') forms.push(`(${a} + ${b})`, `(${a} - ${b})`);
      if (type === 'string') forms.push(`(${a} || ${b})`);
      if (dice.chance(0.7)) return dice.pick(forms);
      return `CASE WHEN ${this.condition(scope, depth)} THEN ${a} ELSE ${b} END`;
    }
    const columns = dice.chance(0.15) ? scope.outer : scope.own;
    const fitting = columns.filter((column) => column.type === type);
    return fitting.length > 0 ? dice.pick(fitting).sql : literalOf(type, dice).sql;
  }

  private condition(scope: Scope, depth: number): string {
    const { dice } = this;
    if (dice.chance(0.2)) {
      const [a, b] = [this.condition(scope, depth), this.condition(scope, 0)];
      return dice.pick([`(${a} AND ${b})`, `(${a} OR ${b})`, `(NOT ${a})`, `(${a} IS NULL)`]);
    }
    if (depth > 0 && dice.chance(0.6)) return this.subqueryTest(scope, depth);
    const { sql, type } = dice.pick(scope.own);
    const [a, b] = [depth, 0].map((each) => this.value(type, scope, each));
    const not = dice.pick(['', 'NOT ']);
    if (dice.chance(0.6)) return `(${sql} ${dice.pick(COMPARISONS)} ${a})`;
    const tests = [`${not}BETWEEN ${a} AND ${b}`, `${not}IN (${a}, ${b})`, `IS ${not}NULL`];
    return `(${sql} ${dice.pick(tests)})`;
  }

  private subqueryTest(scope: Scope, depth: number) {
    const { dice } = this;
    const type = dice.pick(TYPES);
    const query = this.query([type], [...scope.own, ...scope.outer], depth - 1);
    const not = dice.pick(['', 'NOT ']);
    if (dice.chance(0.35)) return `(${not}EXISTS (${query}))`;
    return `(${this.value(type, scope, 0)} ${not}IN (${query}))`;
  }
}

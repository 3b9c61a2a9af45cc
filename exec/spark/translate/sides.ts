/**
 * Several inputs in one shuffle, where each has columns of its own. Within a partition they reach
 * Node in turn, told apart by a tag.
 */
import type { Attribute, SortKey } from '../../../planner/expressions/expression.js';
import type { Plan } from '../../../planner/logical/plan.js';
import { ascending } from '../../../planner/physical/contracts.js';
import { type Partitioning, withoutConstants } from '../../../planner/physical/layout.js';
import { outputOf } from '../../../planner/physical/plan.js';
import { type Field, field, INT64 } from '../../../planner/types/data-type.js';
import {
  distinct,
  type Flow,
  IN_ORDER,
  inletScan,
  numbered,
  ONE_PARTITION,
  type Order,
} from './flow.js';
import * as spark from './relations.js';
import { ascendingBy, castSql, nameOf, orderOf } from './sql.js';

export interface Side {
  /** Settled. */
  readonly flow: Flow;
  readonly keys: readonly Attribute[];
  /** Within a key. */
  readonly order: readonly SortKey[];
}

/** One input of an Rdd's shuffle. `target` is the column with each row's partition. */
export type DealtSide = Side & Readonly<{ target: Attribute; partitioning: Partitioning }>;

type Over = (inputs: Plan[]) => Plan;

const TAG = field('tag', INT64);
const ORDINAL = [field('major', INT64), field('minor', INT64)];

export function sortedByKey({ keys, order }: Omit<Side, 'flow'>): SortKey[] {
  return withoutConstants([...ascending(keys), ...order], []);
}

/** With no keys, all rows are one group. */
export function clustered(
  relation: spark.SparkRelation,
  keys: readonly string[],
  partitions?: number,
): spark.SparkRelation {
  return keys.length > 0
    ? spark.hashed(relation, keys, partitions)
    : spark.repartition(relation, 1, true);
}

/** Spark hashes the keys. */
export function cogrouped(
  sides: readonly Side[],
  partitions: number | undefined,
  over: Over,
): Flow {
  const stack = new Stack(sides);
  const rows = sides.map((_, side) => stack.rowsOf(side, `${side}L`));
  const shuffled = clustered(
    spark.unionAll(rows),
    stack.keys.map(({ name }) => name),
    partitions,
  );
  return stack.flow(shuffled, IN_ORDER, sides.length, (scanOf) =>
    over(sides.map((_, side) => scanOf(side, ONE_PARTITION))),
  );
}

/** Each row goes where it says. One more row for each partition makes Node run even the empty ones. */
export function dealt(sides: readonly DealtSide[], over: Over): Flow {
  const { count } = sides[0].partitioning;
  const stride = sides.length + 1;
  const stack = new Stack(sides);
  const rows = sides.map(({ target }, side) =>
    stack.rowsOf(side, `${nameOf(target)} * ${stride}L + ${side}`),
  );
  const markers = stack.select(
    spark.range(count, 1),
    new Map([[TAG.name, `id * ${stride} + ${sides.length}`]]),
  );
  const shuffled = spark.placed(
    spark.unionAll([...rows, markers]),
    `${TAG.name} div ${stride}`,
    count,
  );
  return stack.flow(shuffled, { kind: 'numbered', count }, stride, (scanOf) =>
    over(sides.map(({ partitioning }, side) => scanOf(side, partitioning))),
  );
}

/** The columns that all sides have in the shuffle. */
class Stack {
  readonly keys: Field[];
  private readonly fields: Field[];

  constructor(private readonly sides: readonly (Side & Readonly<{ target?: Attribute }>)[]) {
    this.keys = sides[0].keys.map(({ type }, i) => field(`key${i}`, type));
    this.fields = sides.flatMap((_, side) =>
      this.columnsOf(side).map((column) => field(ofSide(side, nameOf(column)), column.type)),
    );
  }

  rowsOf(side: number, tag: string): spark.SparkRelation {
    const { flow, keys } = this.sides[side];
    const { relation, ordinal } = numbered(flow);
    const values = new Map([[TAG.name, tag]]);
    for (const name of flow.columns.map(nameOf)) values.set(ofSide(side, name), name);
    for (const [i, key] of keys.entries()) values.set(this.keys[i].name, nameOf(key));
    for (const [i, name] of ordinal.entries()) values.set(ORDINAL[i].name, name);
    return this.select(relation, values);
  }

  /** Columns that have no SQL in `values` are null. */
  select(relation: spark.SparkRelation, values: ReadonlyMap<string, string>): spark.SparkRelation {
    const all = [...this.fields, ...this.keys, ...ORDINAL, TAG];
    return spark.select(
      relation,
      all.map(({ name, type }) => `${values.get(name) ?? castSql('NULL', type)} AS ${name}`),
    );
  }

  flow(
    shuffled: spark.SparkRelation,
    order: Order,
    stride: number,
    planOf: (scanOf: (side: number, partitioning: Partitioning) => Plan) => Plan,
  ): Flow {
    const within = this.sides.flatMap((each, side) =>
      orderOf(each.order).map((key) => ({ ...key, sql: ofSide(side, key.sql) })),
    );
    const keys = [
      ...ascendingBy(namesOf([TAG, ...this.keys])),
      ...within,
      ...ascendingBy(namesOf(ORDINAL)),
    ];
    const input = [...this.fields, TAG];
    const plan = planOf((side, partitioning) => {
      const columns = this.columnsOf(side);
      const positions = columns.map((column) =>
        namesOf(input).indexOf(ofSide(side, nameOf(column))),
      );
      return inletScan(
        { kind: 'piped', positions },
        columns,
        sortedByKey(this.sides[side]),
        partitioning,
      );
    });
    const relation = spark.select(spark.sort(shuffled, keys, false), namesOf(input));
    return { relation, columns: distinct(outputOf(plan)), order, steps: { plan, input, stride } };
  }

  private columnsOf(side: number): Attribute[] {
    const { flow, target } = this.sides[side];
    return flow.columns.filter((column) => column.id !== target?.id);
  }
}

function ofSide(side: number, name: string): string {
  return `s${side}_${name}`;
}

function namesOf(fields: readonly Field[]): string[] {
  return fields.map(({ name }) => name);
}

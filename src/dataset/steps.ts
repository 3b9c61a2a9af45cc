/** Turns the arguments of a dataset's methods into parts of a query, checking them on the way. */
import { z } from 'zod';
import { isPlainObject } from '../../exec/values/serialize.js';
import type { Syntax } from '../../planner/expressions/syntax.js';
import type { Grouping, QueryStep } from '../../planner/logical/query.js';
import type { RowMethod } from '../../planner/logical/user-function.js';
import { checked, invalid, optionsOf, Partitions } from '../arguments.js';
import { Column, columnSyntax, sqlSyntax } from '../column/column.js';
import { userFunction } from '../portable.js';
import { declareSchema, schemaIn, SchemaOption } from '../schema/declare.js';

/** What may follow the keys of a grouping. */
export interface GroupOptions {
  /** The number of partitions. By default it follows from the size of the data. */
  readonly partitions?: number;
}

/** What `sample` takes. */
export interface SampleOptions {
  /** The same seed picks the same rows from the same partitions. */
  readonly seed?: number;
}

const Sample = z.strictObject({ seed: z.int().optional() });
const Group = z.strictObject({ partitions: Partitions.optional() });
const Reverse = z.strictObject({ reverse: z.boolean().default(false) });

export function columnsOf(
  columns: readonly unknown[],
  method: string,
  least: number = 0,
): Syntax[] {
  if (columns.length < least) throw invalid(method, 'at least one column', undefined);
  return columns.map((column) => columnSyntax(column, method));
}

export function name(value: unknown, method: string): string {
  return checked(z.string(), value, `name for ${method}`);
}

export function selectExpr(expressions: readonly unknown[]): QueryStep {
  return { kind: 'select', columns: expressions.map((text) => sqlSyntax(text, 'selectExpr')) };
}

export function withColumn(given: unknown, value: unknown): QueryStep {
  return {
    kind: 'withColumn',
    name: name(given, 'withColumn'),
    value: columnSyntax(value, 'withColumn'),
  };
}

export function as(schema: unknown): QueryStep {
  return {
    kind: 'as',
    schema: declareSchema(checked(SchemaOption.unwrap(), schema, 'schema for as'))!,
  };
}

export function sample(given: unknown, options: unknown): QueryStep {
  const fraction = checked(z.number().min(0).max(1), given, 'fraction for sample');
  const { seed = Math.floor(Math.random() * 2 ** 32) } = optionsOf(Sample, options, 'sample');
  return { kind: 'sample', fraction, seed };
}

export function toDF(names: unknown): QueryStep {
  return { kind: 'toDF', names: checked(z.array(z.string()), names, 'names for toDF') };
}

export function filter(condition: unknown): QueryStep {
  if (condition instanceof Column) return { kind: 'filter', condition: condition.syntax };
  if (typeof condition === 'string')
    return { kind: 'filter', condition: { kind: 'sql', text: condition } };
  if (typeof condition !== 'function')
    throw invalid('filter', 'a column, SQL or a function', condition);
  return { kind: 'filterRows', fn: userFunction(condition, 'filter') };
}

export function mapRows(method: RowMethod, fn: unknown, options: unknown): QueryStep {
  return {
    kind: 'mapRows',
    method,
    fn: userFunction(fn, method),
    schema: schemaIn(options, method),
  };
}

/** Takes a count of partitions, which may be left out, and then columns. */
function countAndColumns(
  args: readonly unknown[],
  method: string,
  least: number,
): [number | undefined, Syntax[]] {
  const hasCount = typeof args[0] === 'number' || args[0] === undefined;
  const count = checked(
    Partitions.optional(),
    hasCount ? args[0] : undefined,
    `count for ${method}`,
  );
  return [count, columnsOf(args.slice(Number(hasCount)), method, least)];
}

export function repartition(args: readonly unknown[]): QueryStep {
  const [partitions, keys] = countAndColumns(args, 'repartition', 0);
  return { kind: 'repartition', partitions, keys };
}

export function repartitionByRange(args: readonly unknown[]): QueryStep {
  const [partitions, order] = countAndColumns(args, 'repartitionByRange', 1);
  return { kind: 'orderBy', partitions, order };
}

/** Takes key columns, perhaps followed by options, and then waits for the order columns. */
export function groupingByColumns(
  args: readonly unknown[],
  method: string,
): (order: readonly unknown[]) => Grouping {
  const last = args.at(-1);
  const hasOptions =
    last === undefined || (typeof last === 'object' && last !== null && isPlainObject(last));
  const { partitions } = optionsOf(Group, hasOptions ? last : undefined, method);
  const keys = columnsOf(hasOptions ? args.slice(0, -1) : args, method, 1);
  return (order) => ({ by: 'columns', partitions, keys, order: columnsOf(order, method) });
}

export function groupingByKey(
  fn: unknown,
  options: unknown,
  method: string,
): Grouping & { by: 'functions' } {
  const { partitions } = optionsOf(Group, options, method);
  return { by: 'functions', partitions, key: userFunction(fn, method), reverse: false };
}

export function groupingByFunctions(
  keyFn: unknown,
  keyOptions: unknown,
): (orderFn: unknown, options: unknown) => Grouping {
  const method = 'groupByKeySorted';
  const grouping = groupingByKey(keyFn, keyOptions, method);
  return (orderFn, options) => ({
    ...grouping,
    ...optionsOf(Reverse, options, method),
    order: userFunction(orderFn, method),
  });
}

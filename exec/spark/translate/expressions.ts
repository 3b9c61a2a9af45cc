/**
 * Expressions as Spark SQL. One that Spark lacks, or would give another meaning, has no SQL, and is
 * computed by our own kernels in Node on the executors.
 */
import {
  type Call,
  type Cast,
  type Expression,
  operandsOf,
} from '../../../planner/expressions/expression.js';
import {
  childFields,
  type DataType,
  isFloat,
  sameType,
  TIMESTAMP_NS,
} from '../../../planner/types/data-type.js';
import { isJsValue } from '../ipc.js';
import { FUNCTIONS } from './functions.js';
import { castSql, literalsSql, nameOf, typeSql } from './sql.js';

/** Spark's parser and code generator are slow on more than this. */
const MAX_SQL_LENGTH = 100_000;

function containsType(type: DataType, test: (type: DataType) => boolean): boolean {
  return test(type) || childFields(type).some((child) => containsType(child.type, test));
}

/** Spark can carry such values, but does not know what they are. */
export function isOpaque(type: DataType): boolean {
  return containsType(type, (each) =>
    each.kind === 'timestamp' ? each.unit === 'ns' : isJsValue(each),
  );
}

const known = new WeakMap<Expression, string | undefined>();

export function expressionSql(expression: Expression): string | undefined {
  if (!known.has(expression)) {
    const sql = translated(expression);
    known.set(expression, sql !== undefined && sql.length <= MAX_SQL_LENGTH ? sql : undefined);
  }
  return known.get(expression);
}

/** Nothing, unless all have SQL. */
export function expressionsSql(expressions: readonly Expression[]): string[] | undefined {
  const all = expressions.map(expressionSql);
  return all.every((sql) => sql !== undefined) ? all : undefined;
}

function translated(expression: Expression): string | undefined {
  if (expression.kind === 'attribute') return nameOf(expression);
  if (expression.kind === 'literal') return literalsSql([expression.value], expression.type)[0];
  const operands = operandsOf(expression);
  const args = expressionsSql(operands);
  if (!args) return undefined;
  if ([expression, ...operands].some(({ type }) => isOpaque(type)) && !comparesTimes(expression))
    return undefined;
  if (expression.kind === 'cast') return conversion(expression, args[0]);
  const sql = expression.fn ? undefined : FUNCTIONS.get(expression.name)?.(args, expression);
  // Where Spark's result is of another type, it is only wider than the values need.
  const mayDiffer = containsType(
    expression.type,
    ({ kind }) => kind === 'decimal' || kind === 'null',
  );
  return sql !== undefined && mayDiffer ? castSql(sql, expression.type) : sql;
}

/** Nanoseconds compare as their counts do. */
function comparesTimes(expression: Cast | Call): boolean {
  if (expression.kind === 'cast' || !/^([<>=!]+|isNull|isNotNull)$/.test(expression.name))
    return false;
  return expression.args.every(({ type }) => sameType(type, TIMESTAMP_NS));
}

function conversion({ operand, type, orNull }: Cast, sql: string): string | undefined {
  if (printsOtherwise(operand.type, type)) return undefined;
  return `${orNull ? 'TRY_CAST' : 'CAST'}(${sql} AS ${typeSql(type)})`;
}

/** Java prints `1.0` for 1, and Spark lets bytes that are not UTF-8 into a string. */
function printsOtherwise(from: DataType, to: DataType): boolean {
  if (to.kind === 'string')
    return containsType(from, (each) => isFloat(each) || each.kind === 'binary');
  const targets = childFields(to);
  return childFields(from).some(({ type }, i) => printsOtherwise(type, targets[i].type));
}

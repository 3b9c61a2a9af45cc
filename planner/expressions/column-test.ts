/** The conditions that a summary of some rows, such as their least and greatest value, can refute. */
import { type DataType, isFloat, isNested, isNumeric, isTemporal } from '../types/data-type.js';
import type { Attribute, Expression, Literal } from './expression.js';

export type Relationship = '=' | '!=' | '<' | '<=' | '>' | '>=' | 'in';

/** The column, cast to each of `casts` in turn, is on the left of the relationship. */
export type Comparison = Readonly<{
  kind: 'compare';
  column: Attribute;
  casts: readonly DataType[];
  relationship: Relationship;
  constant: Literal;
}>;

export type ColumnTest =
  | Comparison
  | Readonly<{ kind: 'isNull' | 'isNotNull'; column: Attribute }>
  | Readonly<{ kind: 'and' | 'or'; tests: readonly ColumnTest[] }>;

/** What each means with the column on the left, and on the right. No constant here is null. */
const RELATIONSHIPS: ReadonlyMap<string, readonly Relationship[]> = new Map([
  ['=', ['=', '=']],
  ['<=>', ['=', '=']],
  ['!=', ['!=', '!=']],
  ['<', ['<', '>']],
  ['<=', ['<=', '>=']],
  ['>', ['>', '<']],
  ['>=', ['>=', '<=']],
  ['in', ['in']],
]);

/** Undefined if any part of the condition is of another form. */
export function columnTestOf(condition: Expression): ColumnTest | undefined {
  if (condition.kind !== 'call' || condition.fn) return undefined;
  const { name, args } = condition;
  if (name === 'and' || name === 'or') {
    const tests = args.map(columnTestOf);
    return tests.every((test) => test !== undefined) ? { kind: name, tests } : undefined;
  }
  if (name === 'isNull' || name === 'isNotNull') {
    return isPlainColumn(args[0]) ? { kind: name, column: args[0] } : undefined;
  }
  for (const [side, relationship] of RELATIONSHIPS.get(name)?.entries() ?? []) {
    const [operand, constant] = [castColumnOf(args[side]), args[1 - side]];
    if (operand && constant.kind === 'literal' && constant.value !== null) {
      return { kind: 'compare', ...operand, relationship, constant };
    }
  }
  return undefined;
}

function isPlainColumn(expression: Expression): expression is Attribute {
  return expression.kind === 'attribute' && !isNested(expression.type);
}

function castColumnOf(operand: Expression): Pick<Comparison, 'column' | 'casts'> | undefined {
  if (isPlainColumn(operand)) return { column: operand, casts: [] };
  if (operand.kind !== 'cast' || !keepsOrder(operand.operand.type, operand.type)) return undefined;
  const inner = castColumnOf(operand.operand);
  return inner && { column: inner.column, casts: [...inner.casts, operand.type] };
}

/**
 * Whether values between two that convert also convert, to something between their results.
 * A timestamp's date does not qualify, since clocks can go back across midnight.
 */
function keepsOrder(from: DataType, to: DataType): boolean {
  if (isTemporal(from)) return to.kind === 'timestamp';
  return isFloat(from) ? isFloat(to) : isNumeric(from) && isNumeric(to);
}

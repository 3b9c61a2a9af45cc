import { totalCollectionFunctions } from '../signatures/collections.js';
import { totalTimeFunctions } from '../signatures/time.js';
import { totalMathFunctions } from '../signatures/math.js';
import { totalStringFunctions } from '../signatures/strings.js';
import { isFloat, isNumeric } from '../types/data-type.js';
import { type Expression, operandsOf } from './expression.js';

const TOTAL_FUNCTIONS = new Set([
  ...'= != < <= > >= <=> and or not isNull isNotNull in getField when coalesce'.split(' '),
  ...totalTimeFunctions,
  ...totalCollectionFunctions,
  ...totalMathFunctions,
  ...totalStringFunctions,
]);

/** Whether some row could make an expression raise an error. When in doubt, it can. */
export function canFail(expression: Expression): boolean {
  if (operandsOf(expression).some(canFail)) return true;
  if (expression.kind === 'call') return !TOTAL_FUNCTIONS.has(expression.name);
  if (expression.kind !== 'cast' || expression.orNull) return false;
  const [from, to] = [expression.operand.type, expression.type];
  const widensInteger = from.kind === 'int32' && to.kind === 'int64';
  return !(from.kind === 'null' || widensInteger || (isNumeric(from) && isFloat(to)));
}

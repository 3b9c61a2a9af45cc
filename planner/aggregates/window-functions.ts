/** The functions that exist only over a window. They go by its order, and take no frame. */
import { AnalysisError } from '../errors.js';
import type { Expression } from '../expressions/expression.js';
import { formatCall } from '../expressions/format.js';
import { type Field, field, FLOAT64, INT32 } from '../types/data-type.js';

const RANKINGS = ['row_number', 'rank', 'dense_rank'];
const FRACTIONS = ['percent_rank', 'cume_dist'];
export const WINDOW_FUNCTIONS: readonly string[] = [
  ...RANKINGS,
  ...FRACTIONS,
  'ntile',
  'lag',
  'lead',
];

export function isWindowOnly(name: string): boolean {
  return WINDOW_FUNCTIONS.includes(name);
}

function wholeNumber(arg: Expression | undefined): number {
  return arg?.kind === 'literal' && Number.isSafeInteger(arg.value) ? (arg.value as number) : NaN;
}

/** `lag` and `lead` take a value and a distance, and `ntile` a count. */
export function windowResultOf(name: string, args: readonly Expression[]): Field {
  const label = formatCall(name, args, false, false);
  const refuse = (needs: string): never => {
    throw new AnalysisError('TYPE_MISMATCH', `"${name}" needs ${needs}, but got ${label}.`);
  };
  if (name === 'lag' || name === 'lead') {
    if (args.length !== 2 || Number.isNaN(wholeNumber(args[1])))
      refuse('a value and a whole number');
    return field(label, args[0].type);
  }
  if (name !== 'ntile' && args.length > 0) refuse('no arguments');
  if (name === 'ntile' && !(args.length === 1 && wholeNumber(args[0]) > 0))
    refuse('a positive whole number');
  return field(label, FRACTIONS.includes(name) ? FLOAT64 : INT32, false);
}

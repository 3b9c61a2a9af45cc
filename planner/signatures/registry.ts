import { AnalysisError } from '../errors.js';
import { castTo, type Expression } from '../expressions/expression.js';
import { formatExpression } from '../expressions/format.js';
import { typeName } from '../types/data-type.js';
import { arithmeticSignatures } from './arithmetic.js';
import { conditionalSignatures } from './conditional.js';
import { collectionSignatures } from './collections.js';
import { mathSignatures } from './math.js';
import { nestedSignatures } from './nested.js';
import { predicateSignatures } from './predicates.js';
import { regexpSignatures } from './regexp.js';
import type { Signature } from './signature.js';
import { timeSignatures } from './time.js';
import { stringSignatures } from './strings.js';

const SIGNATURES: ReadonlyMap<string, Signature> = new Map(
  Object.entries({
    ...arithmeticSignatures,
    ...predicateSignatures,
    ...nestedSignatures,
    ...conditionalSignatures,
    ...timeSignatures,
    ...collectionSignatures,
    ...mathSignatures,
    ...stringSignatures,
    ...regexpSignatures,
  }),
);

export const SCALAR_FUNCTIONS: readonly string[] = [...SIGNATURES.keys()];

/** Builds a well-typed call, converting the arguments where Spark would. */
export function call(name: string, args: readonly Expression[]): Expression {
  const signature = SIGNATURES.get(name);
  if (!signature) throw new AnalysisError('UNKNOWN_FUNCTION', `Unknown function "${name}".`);
  const typing = signature(args);
  if (typeof typing === 'string') {
    const given = args.map((arg) => `${formatExpression(arg)} (${typeName(arg.type)})`);
    const message = `"${name}" needs ${typing}, but got ${given.join(' and ') || 'nothing'}.`;
    throw new AnalysisError('TYPE_MISMATCH', message);
  }
  return {
    kind: 'call',
    name,
    args: args.map((arg, i) => castTo(arg, typing.args[i])),
    type: typing.returns,
    nullable: typing.nullable ?? args.some((arg) => arg.nullable),
  };
}

/** Calls, with what SQL can add to them: DISTINCT, FILTER, IGNORE NULLS and OVER. */
import { isAggregate } from '../../planner/aggregates/definitions.js';
import { didYouMean, quote } from '../../planner/analyzer/expressions/names.js';
import type { Syntax } from '../../planner/expressions/syntax.js';
import type * as ast from '../ast.js';
import { K } from '../tokens.js';
import { type Context, keyOf, nameOf } from './context.js';
import { FUNCTIONS, LACKING_FUNCTIONS } from './functions.js';
import { call, constant, struct, valueOf } from './syntax.js';
import { type Translate, windowOf } from './windows.js';

type Call = Extract<Syntax, { kind: 'call' }>;

const TRIMS = new Map([
  [K.LEADING, 'ltrim'],
  [K.TRAILING, 'rtrim'],
]);

export function callOf(node: ast.Call, context: Context, translate: Translate): Syntax {
  const plain = plainCall(node, context, translate);
  const over = (operand: Syntax): Syntax =>
    node.over
      ? { kind: 'over', operand, window: windowOf(node.over, context, translate) }
      : operand;
  if (!node.distinct && !node.filter && node.nulls?.tokenType !== K.IGNORE) return over(plain);

  const aggregate = modified(plain, node, context);
  if (!node.filter) return over(aggregate);
  const condition = translate(node.filter);
  const guarded = (value: Syntax): Syntax => call('when', condition, value);
  const [first = constant(1), ...rest] = aggregate.args;
  if (isEdge(aggregate) && valueOf(rest[0]) !== true) {
    // A null that passes the filter counts, so it is wrapped to tell it from those that do not.
    const wrapped = call(aggregate.name, guarded(struct(['value'], [first])), constant(true));
    return call('getField', over(wrapped), constant('value'));
  }
  // Every other aggregate skips the rows where what it goes by is null.
  const others = rest.map((arg) =>
    arg.kind === 'literal' && !aggregate.name.endsWith('_by') ? arg : guarded(arg),
  );
  return over({ ...aggregate, args: [guarded(first), ...others] });
}

function isEdge({ name }: Call): boolean {
  return name === 'first' || name === 'last';
}

function modified(plain: Syntax, node: ast.Call, { source }: Context): Call {
  const { name, nulls, distinct } = node;
  const isAnAggregate = plain.kind === 'call' && isAggregate(plain.name);
  const ignoresNulls = nulls?.tokenType === K.IGNORE;
  if (ignoresNulls && !(isAnAggregate && isEdge(plain))) {
    throw source.unsupported(
      nulls.startOffset,
      `IGNORE NULLS in ${keyOf(name)}`,
      'Only first and last take it.',
    );
  }
  if (!isAnAggregate) {
    const problem = `${distinct ? 'DISTINCT' : 'FILTER'} belongs on an aggregate, and ${keyOf(name)} is none.`;
    throw source.invalid('MISPLACED_FUNCTION', name.startOffset, problem);
  }
  const args = ignoresNulls ? [...plain.args.slice(0, 1), constant(true)] : plain.args;
  if (!distinct) return { ...plain, args };
  // These give the same with duplicates as without.
  if (plain.name === 'min' || plain.name === 'max') return plain;
  const [isSingle, isCount] = [args.length === 1 && !isEdge(plain), plain.name === 'count'];
  if (keyOf(name) !== 'count_if' && (isSingle || (isCount && args.length > 0)))
    return { ...plain, distinct };
  throw source.unsupported(name.startOffset, `DISTINCT in this call of ${keyOf(name)}`);
}

function plainCall(node: ast.Call, context: Context, translate: Translate): Syntax {
  const { source, environment, now } = context;
  const at = node.name.startOffset;
  const name = keyOf(node.name);
  if (node.side && name !== 'trim') {
    throw source.malformed(node.side.startOffset, `${node.side.image} belongs only in TRIM.`);
  }
  const registered = environment.registry.scalars.get(name);
  if (registered)
    return { kind: 'udf', ...registered, args: node.args.map(({ value }) => translate(value)) };

  const known = FUNCTIONS.get(TRIMS.get(node.side?.tokenType ?? K.BOTH) ?? name);
  if (!known) throw unknownFunction(node, context);
  const { length } = node.args;
  const [least, most] = known.arity ?? [0, Infinity];
  if (length < least || length > most) {
    const wanted =
      least === most ? least : `${least} ${most === Infinity ? 'or more' : `to ${most}`}`;
    throw source.invalid(
      'TYPE_MISMATCH',
      at,
      `"${name}" takes ${wanted} ${most === 1 ? 'argument' : 'arguments'}, but got ${length}.`,
    );
  }
  const args = node.args.map(({ value, names }, i): Syntax => {
    const isUnit =
      i === 0 && known.takesUnit?.(length) && value.kind === 'name' && value.parts.length === 1;
    const operand = isUnit ? constant(nameOf(value.parts[0])) : translate(value);
    if (!names) return operand;
    if (name === 'struct') return { kind: 'alias', operand, name: nameOf(names[0]) };
    throw source.malformed(names[0].startOffset, 'Only the arguments of struct can be named.');
  });
  return known.build(args, now);
}

function unknownFunction({ name: token }: ast.Call, { source, environment }: Context): Error {
  const name = keyOf(token);
  if (LACKING_FUNCTIONS.includes(name))
    return source.unsupported(token.startOffset, name.toUpperCase());
  const { scalars, groupFunctions } = environment.registry;
  const problem = groupFunctions.has(name)
    ? `${name} is a group function. Call it as FROM ${name}(TABLE(t) PARTITION BY key ORDER BY time).`
    : `The function ${quote(nameOf(token))} is unknown or not supported${didYouMean(name, [...FUNCTIONS.keys(), ...scalars.keys()])}`;
  return source.invalid('UNKNOWN_FUNCTION', token.startOffset, problem);
}

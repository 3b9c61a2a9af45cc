/** An expression of SQL, as the one that the column API would have built. */
import type { Syntax } from '../../planner/expressions/syntax.js';
import type * as ast from '../ast.js';
import * as T from '../tokens.js';
import { K } from '../tokens.js';
import { callOf } from './calls.js';
import { type Context, keyOf, nameOf } from './context.js';
import { FUNCTIONS } from './functions.js';
import { type Amount, amountsIn, combined, intervalOf, scaled } from './intervals.js';
import { constantOf, numberOf, textOf, typedOf, typeOf } from './literals.js';
import { predicateOf } from './predicates.js';
import { call, callWith, cast, connected, constant, struct, valueOf } from './syntax.js';

const SPELLINGS: ReadonlyMap<string, string> = new Map([
  ['==', '='],
  ['<>', '!='],
]);
const WITHOUT_PARENTHESES = ['current_date', 'current_timestamp'];

export function expressionOf(node: ast.Expression, context: Context): Syntax {
  const { source } = context;
  switch (node.kind) {
    case 'constant':
      return constantOf(node.tokens, source);
    case 'typed':
      return typedOf(node.type, node.text, source);
    case 'parameter':
      return parameterOf(node, context);
    case 'name':
      return nameOrNiladic(node, context);
    case 'star':
      return {
        kind: 'star',
        path: node.path.map(nameOf),
        except: node.except.map((p) => p.map(nameOf)),
      };
    case 'prefix':
      return prefixed(node, context);
    case 'chain':
      return chainOf(node, context);
    case 'row': {
      if (node.items.length === 1) return expressionOf(node.items[0].value, context);
      const values = node.items.map(({ value }) => expressionOf(value, context));
      return struct(
        values.map((_, i) => `col${i + 1}`),
        values,
      );
    }
    case 'case':
      return caseOf(node, context);
    case 'cast':
      return cast(
        expressionOf(node.operand, context),
        typeOf(node.type, source),
        node.verb.tokenType === K.TRY_CAST,
      );
    case 'interval':
      return intervalOf(amountsOf(node, context), node.token, source);
    case 'subquery': {
      const query = context.query(node.query, context);
      return { kind: 'subquery', test: node.exists ? 'exists' : 'value', query, args: [] };
    }
    case 'call':
      return callOf(node, context, (inner) => expressionOf(inner, context));
  }
}

export function itemOf({ value, names }: ast.Item, context: Context): Syntax {
  const operand = expressionOf(value, context);
  if (!names) return operand;
  if (operand.kind === 'star')
    throw context.source.malformed(names[0].startOffset, '* cannot have an alias.');
  if (names.length > 1) return { kind: 'aliases', operand, names: names.map(nameOf) };
  return { kind: 'alias', operand, name: nameOf(names[0]) };
}

type NodeOf<Kind> = Extract<ast.Expression, { kind: Kind }>;

function parameterOf(node: ast.Parameter, { bindings, source }: Context): Syntax {
  const argument = bindings.get(node);
  if ('value' in argument) return argument.value;
  const problem = 'This parameter is a dataset, so it belongs after FROM or JOIN.';
  throw source.invalid('INVALID_PARAMETER', node.mark.startOffset, problem);
}

function nameOrNiladic({ parts }: NodeOf<'name'>, { now }: Context): Syntax {
  const isBare = parts.length === 1 && parts[0].tokenType !== T.Quoted;
  if (isBare && WITHOUT_PARENTHESES.includes(keyOf(parts[0]))) {
    return FUNCTIONS.get(keyOf(parts[0]))!.build([], now);
  }
  return { kind: 'name', parts: parts.map(nameOf) };
}

function prefixed({ operator, operand }: NodeOf<'prefix'>, context: Context): Syntax {
  const isNumeral = operand.kind === 'constant' && operand.tokens[0].tokenType === T.Numeral;
  if (operator.tokenType === T.Dash && isNumeral)
    return numberOf(operand.tokens[0], '-', context.source);
  const value = expressionOf(operand, context);
  if (operator.tokenType === T.Plus) return value;
  if (operator.tokenType !== T.Dash) return call('not', value);
  return value.kind === 'interval' ? scaled(value, constant(-1)) : call('negative', value);
}

function chainOf({ first, steps }: NodeOf<'chain'>, context: Context): Syntax {
  let value = expressionOf(first, context);
  for (let at = 0; at < steps.length;) {
    const name = operatorOf(steps[at]);
    if (name !== 'and' && name !== 'or' && name !== '||') {
      value = stepOf(value, steps[at++], context);
      continue;
    }
    // These are associative, so a run of any length can be made shallow.
    const operands = [value];
    for (; operatorOf(steps[at]) === name; at++) {
      operands.push(expressionOf((steps[at] as ast.Step & { kind: 'operator' }).operand, context));
    }
    value = name === '||' ? callWith(name, operands) : connected(name, operands);
  }
  return value;
}

function operatorOf(step: ast.Step | undefined): string | undefined {
  if (step?.kind !== 'operator') return undefined;
  return SPELLINGS.get(step.operator.image) ?? step.operator.image.toLowerCase();
}

function stepOf(value: Syntax, step: ast.Step, context: Context): Syntax {
  switch (step.kind) {
    case 'operator': {
      const [name, operand] = [operatorOf(step)!, expressionOf(step.operand, context)];
      return combined(name, value, operand) ?? call(name, value, operand);
    }
    case 'member':
      return { kind: 'member', operand: value, name: nameOf(step.name) };
    case 'index':
      return call('getItem', value, expressionOf(step.index, context));
    case 'cast':
      return cast(value, typeOf(step.type, context.source));
    default:
      return predicateOf(value, step, context, (inner) => expressionOf(inner, context));
  }
}

function caseOf({ operand, branches, otherwise }: NodeOf<'case'>, context: Context): Syntax {
  const subject = operand && expressionOf(operand, context);
  const args = branches.flatMap((branch) => {
    const [when, then] = branch.map((part) => expressionOf(part, context));
    return [subject ? call('=', subject, when) : when, then];
  });
  return callWith('when', otherwise ? [...args, expressionOf(otherwise, context)] : args);
}

function amountsOf({ text, parts }: NodeOf<'interval'>, context: Context): Amount[] {
  if (text) return amountsIn(textOf(text, context.source));
  return parts.map(({ amount, unit, to }) => {
    const value = expressionOf(amount, context);
    const isNegated = value.kind === 'call' && value.name === 'negative';
    const constant = isNegated ? `-${String(valueOf(value.args[0]))}` : valueOf(value);
    return { amount: constant, unit: unit.image, to: to?.image };
  });
}

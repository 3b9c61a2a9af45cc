/** IS, BETWEEN, IN and LIKE, in terms of the planner's comparisons. */
import type { Syntax } from '../../planner/expressions/syntax.js';
import type * as ast from '../ast.js';
import { K } from '../tokens.js';
import type { Context } from './context.js';
import { textOf } from './literals.js';
import { call, connected, constant, valueOf } from './syntax.js';
import type { Translate } from './windows.js';

export function predicateOf(
  value: Syntax,
  test: ast.Test & { negated: boolean },
  context: Context,
  translate: Translate,
): Syntax {
  const negatable = (syntax: Syntax, negated: boolean = test.negated): Syntax =>
    negated ? call('not', syntax) : syntax;
  switch (test.kind) {
    case 'is': {
      const word = test.value.tokenType;
      if (word === K.NULL || word === K.UNKNOWN)
        return call(test.negated ? 'isNotNull' : 'isNull', value);
      return negatable(call('<=>', value, constant(word === K.TRUE)));
    }
    case 'distinct':
      return negatable(call('<=>', value, translate(test.operand)), !test.negated);
    case 'between': {
      const [low, high] = [translate(test.low), translate(test.high)];
      return negatable(call('and', call('>=', value, low), call('<=', value, high)));
    }
    case 'in':
      return negatable(membership(value, test.candidates, translate));
    case 'like': {
      const { verb, quantifier, pattern } = test;
      const name = verb.tokenType === K.REGEXP ? 'rlike' : verb.image.toLowerCase();
      const patterns =
        quantifier && pattern.kind === 'row' ? pattern.items.map((item) => item.value) : [pattern];
      const matches = patterns.map((each) =>
        negatable(call(name, value, escaped(translate(each), test, context))),
      );
      return connected(quantifier?.tokenType === K.ALL ? 'and' : 'or', matches);
    }
  }
}

function membership(value: Syntax, candidates: ast.Expression, translate: Translate): Syntax {
  const items =
    candidates.kind === 'row' ? candidates.items.map((item) => item.value) : [candidates];
  const all = items.map((item) => translate(item));
  const [first] = all;
  if (candidates.kind === 'subquery' && first.kind === 'subquery') {
    return { ...first, test: 'in', args: fieldsOfRow(value) };
  }
  if (all.length === 1 && Array.isArray(valueOf(first))) {
    // Not even null is in an empty list.
    return (valueOf(first) as unknown[]).length > 0 ? call('in', value, first) : constant(false);
  }
  if (areAlikeConstants(all)) return call('in', value, constant(all.map(valueOf)));
  return connected(
    'or',
    all.map((candidate) => call('=', value, candidate)),
  );
}

/** Constants of one kind make one list, however many there are. */
function areAlikeConstants(candidates: readonly Syntax[]): boolean {
  const kinds = new Set(
    candidates
      .map(valueOf)
      .filter((v) => v !== null)
      .map((v) => typeof v),
  );
  const areNumbers = [...kinds].every((kind) => kind === 'number');
  return areNumbers || (kinds.size === 1 && (kinds.has('string') || kinds.has('bigint')));
}

function fieldsOfRow(value: Syntax): readonly Syntax[] {
  const isRow =
    value.kind === 'call' && value.name === 'named_struct' && valueOf(value.args[0]) === 'col1';
  return isRow ? value.args.filter((_, i) => i % 2 === 1) : [value];
}

/** Rewrites a pattern that has an ESCAPE of its own as one that escapes with a backslash. */
function escaped(
  pattern: Syntax,
  { escape, verb }: ast.Test & { kind: 'like' },
  { source }: Context,
): Syntax {
  if (!escape) return pattern;
  const [mark, ...extra] = textOf(escape, source);
  if (mark === undefined || extra.length > 0 || !/^i?like$/i.test(verb.image)) {
    throw source.malformed(escape.startOffset, 'ESCAPE takes one character, after LIKE or ILIKE.');
  }
  const text = valueOf(pattern);
  if (mark === '\\' || text === null) return pattern;
  if (typeof text !== 'string')
    throw source.unsupported(escape.startOffset, 'ESCAPE after a pattern that is not constant');
  const characters = [...text];
  let result = '';
  for (let at = 0; at < characters.length; at++) {
    const isEscaped = characters[at] === mark;
    const character = characters[isEscaped ? ++at : at];
    if (isEscaped && !['%', '_', mark].includes(character)) {
      throw source.malformed(
        escape.startOffset,
        `In the pattern, ${mark} must be followed by %, _ or itself.`,
      );
    }
    const needsBackslash = character === '\\' || (isEscaped && '%_'.includes(character));
    result += needsBackslash ? `\\${character}` : character;
  }
  return constant(result);
}

/** The functions that make several rows of one. */
import { AnalysisError } from '../../errors.js';
import { newColumn } from '../../expressions/expression.js';
import type { Syntax } from '../../expressions/syntax.js';
import type { Explode } from '../../logical/relational.js';
import { childFields, field, INT32, NULL } from '../../types/data-type.js';
import { describeTyped, isGenerator, resolveExpression } from '../expressions/resolve.js';
import type { Scope, SyntaxOf } from '../expressions/scope.js';

/** An explode that has yet to be given its input. */
export type Generator = Omit<Explode<never>, 'input' | 'kept'>;

export function generatorIn(syntax: Syntax): SyntaxOf<'call'> | undefined {
  if (syntax.kind === 'alias' || syntax.kind === 'aliases') return generatorIn(syntax.operand);
  return syntax.kind === 'call' && isGenerator(syntax.name) && syntax.args.length === 1
    ? syntax
    : undefined;
}

/** `column` is the call with whatever names it was given. */
export function resolveGenerator(
  { name, args }: SyntaxOf<'call'>,
  column: Syntax,
  scope: Scope,
): Generator {
  const collection = resolveExpression(args[0], scope);
  const { type } = collection;
  if (!['list', 'map', 'null'].includes(type.kind)) {
    throw new AnalysisError(
      'TYPE_MISMATCH',
      `"${name}" needs an array or a map, but got ${describeTyped(collection)}.`,
    );
  }
  const [numbered, outer] = [name.startsWith('pos'), name.endsWith('outer')];
  const [element = field('', NULL)] = childFields(type);
  const parts = type.kind === 'map' ? childFields(type) : [{ ...element, name: 'col' }];
  const fields = numbered ? [field('pos', INT32, false), ...parts] : parts;
  const usual = fields.map((f) => f.name);
  const names = namesOf(column) ?? usual;
  if (names.length !== fields.length) {
    const refusal = names.length === 1 ? 'one name. Use it in select' : `${names.length} names`;
    const message = `${name} makes the columns ${usual.join(', ')} here, so it cannot take ${refusal}.`;
    throw new AnalysisError('INVALID_ARGUMENT', message);
  }
  const outputs = fields.map((f, i) =>
    newColumn({ ...f, name: names[i], nullable: f.nullable || outer }),
  );
  return { kind: 'explode', collection, outputs, numbered, outer };
}

function namesOf(column: Syntax): readonly string[] | undefined {
  if (column.kind === 'aliases') return column.names;
  return column.kind === 'alias' ? [column.name] : undefined;
}

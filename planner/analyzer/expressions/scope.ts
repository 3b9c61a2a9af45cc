/** What an expression may refer to, and how the names of SQL find it. */
import { AnalysisError } from '../../errors.js';
import { type Attribute, type Expression, literal } from '../../expressions/expression.js';
import type { Syntax } from '../../expressions/syntax.js';
import { call } from '../../signatures/registry.js';
import { STRING } from '../../types/data-type.js';
import { matching, quote, suggest } from './names.js';

export type SyntaxOf<K extends Syntax['kind']> = Extract<Syntax, { kind: K }>;

/** A step that allows aggregates, windows or subqueries says how to get them. */
export interface Scope {
  readonly columns: readonly Attribute[];
  readonly hidden?: readonly Attribute[];
  /** What a name stands for in place of `column`, which is the column of that name, if any. */
  readonly alias?: (name: string, column: Attribute | undefined) => Expression | undefined;
  /** The columns of the query that this one is a subquery of. */
  readonly outer?: Scope;
  readonly aggregate?: (syntax: SyntaxOf<'call'>) => Expression;
  readonly window?: (syntax: SyntaxOf<'over'>, scope: Scope) => Expression;
  readonly subquery?: (syntax: SyntaxOf<'subquery'>, scope: Scope) => Expression;
}

/** The innermost query that has the name wins. Parts that are left over are fields. */
export function resolveName(parts: readonly string[], scope: Scope): Expression {
  for (let at: Scope | undefined = scope; at; at = at.outer) {
    const found = qualified(parts, at) ?? unqualified(parts, at);
    if (!found) continue;
    const [value, fields] = found;
    return fields.reduce(memberOf, at === scope ? value : outerReference(value));
  }
  throw unknownName(parts, scope);
}

/** Marks a column of an enclosing query. None is left once subqueries have become joins. */
export function outerReference(column: Expression): Expression {
  const { type, nullable } = column;
  return { kind: 'call', name: 'outer', args: [column], type, nullable };
}

export function memberOf(value: Expression, name: string): Expression {
  const { type } = value;
  if (type.kind === 'map') return call('getItem', [value, literal(name, STRING)]);
  const found = type.kind === 'struct' ? matching(name, type.fields) : [];
  return call('getField', [value, literal(found.length === 1 ? found[0].name : name, STRING)]);
}

/** The columns of one table, in the order in which it has them. */
export function columnsOfTable(table: string, { columns, hidden = [] }: Scope): Attribute[] {
  const wanted = table.toLowerCase();
  const own = [...columns, ...hidden].filter((c) => c.qualifier?.toLowerCase() === wanted);
  return own.sort((a, b) => (a.place ?? 0) - (b.place ?? 0));
}

type Found = readonly [value: Expression, fields: readonly string[]];

function qualified(parts: readonly string[], scope: Scope): Found | undefined {
  if (parts.length < 2) return undefined;
  const column = onlyOne(parts[1], matching(parts[1], columnsOfTable(parts[0], scope)));
  return column && [column, parts.slice(2)];
}

function unqualified([name, ...fields]: readonly string[], scope: Scope): Found | undefined {
  const matches = matching(name, scope.columns);
  const value = scope.alias?.(name, matches.at(0)) ?? onlyOne(name, matches);
  return value && [value, fields];
}

function onlyOne(name: string, matches: readonly Attribute[]): Attribute | undefined {
  if (matches.length < 2) return matches.at(0);
  const choices = matches.map(({ qualifier, name }) => (qualifier ? `${qualifier}.${name}` : name));
  const message = `The name ${quote(name)} is ambiguous. It could be ${choices.map(quote).join(' or ')}.`;
  throw new AnalysisError('AMBIGUOUS_COLUMN', message);
}

function unknownName(parts: readonly string[], scope: Scope): AnalysisError {
  const known: string[] = [];
  for (let at: Scope | undefined = scope; at; at = at.outer) {
    for (const { name, qualifier } of at.columns) {
      known.push(parts.length > 1 && qualifier ? `${qualifier}.${name}` : name);
    }
  }
  const name = parts.join('.');
  const advice = known.includes(name) ? ' Put a name with a dot in it between backticks.' : '';
  const message = `Unknown column ${quote(name)}${suggest(name, known)}${advice}`;
  return new AnalysisError('UNKNOWN_COLUMN', message);
}

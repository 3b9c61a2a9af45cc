/** What translating needs besides the syntax tree: the names in scope, and the parameters. */
import type { IToken } from 'chevrotain';
import type { Query } from '../../planner/logical/query.js';
import type { Argument, Arguments, Registry } from '../../planner/logical/sql.js';
import type * as ast from '../ast.js';
import type { Source } from '../source.js';
import * as T from '../tokens.js';

/** What may stand before a path, as in csv.`path`. */
export const FILE_FORMATS = ['csv', 'json', 'parquet', 'arrow', 'text'] as const;

/** What lies outside the text. The queries that it gives hold no unparsed SQL. */
export interface Environment {
  readonly registry: Registry;
  parsed(query: Query): Query;
  /** With no `format`, the path decides. */
  file(path: string, format?: (typeof FILE_FORMATS)[number]): Query;
}

/** The names that one WITH defines, and those around it. */
export type CommonTables = Readonly<{ own: ReadonlyMap<string, Query>; outer?: CommonTables }>;

export interface Context {
  readonly source: Source;
  readonly environment: Environment;
  readonly bindings: Bindings;
  /** The one moment that `current_timestamp` means throughout a statement. */
  readonly now: Date;
  readonly tables?: CommonTables;
  readonly windows?: ReadonlyMap<string, ast.Window>;
  /** Given here, since queries and expressions each hold the other. */
  query(query: ast.Query, context: Context): Query;
}

export function nameOf({ tokenType, image }: IToken): string {
  return tokenType === T.Quoted ? image.slice(1, -1).replaceAll('``', '`') : image;
}

/** For the names of views, functions and windows, which never differ by case alone. */
export function keyOf(token: IToken): string {
  return nameOf(token).toLowerCase();
}

/** Parameters become literals of the plan. They never pass through the text. */
export class Bindings {
  private readonly positions: ReadonlyMap<IToken, number>;

  constructor(
    private readonly source: Source,
    tokens: readonly IToken[],
    private readonly given: Arguments | undefined,
  ) {
    const marks = tokens.filter(({ tokenType }) => tokenType === T.Question);
    this.positions = new Map(marks.map((mark, i) => [mark, i]));
    if (given?.by !== 'position') return;
    const buried = given.offsets?.find((offset, i) => marks[i]?.startOffset > offset || !marks[i]);
    if (buried !== undefined) {
      const problem =
        'A ${value} cannot stand in quotes or in a comment. It is bound, and needs none.';
      throw source.invalid('INVALID_PARAMETER', buried, problem);
    }
    if (marks.length === given.values.length) return;
    const problem = `The SQL has ${marks.length} "?", but ${given.values.length} values were given.`;
    throw source.invalid('INVALID_PARAMETER', marks.at(-1)?.startOffset ?? 0, problem);
  }

  get({ mark, name }: ast.Parameter): Argument {
    const { given } = this;
    if (!name && given?.by === 'position') return given.values[this.positions.get(mark)!];
    const found = name && given?.by === 'name' ? given.values.get(nameOf(name)) : undefined;
    if (found) return found;
    const problem = `No value was given for the parameter ${name ? `:${nameOf(name)}` : '?'}.`;
    throw this.source.invalid('INVALID_PARAMETER', mark.startOffset, problem);
  }
}

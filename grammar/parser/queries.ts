/** The rules for queries and statements, and the entry to the grammar. */
import type { IToken, TokenType } from 'chevrotain';
import type {
  Arrangement,
  Body,
  Definition,
  Expression,
  Item,
  NamedWindow,
  Query,
  Select,
  SortItem,
  Statement,
} from '../ast.js';
import { tokenize } from '../lexer.js';
import type { Source } from '../source.js';
import * as T from '../tokens.js';
import { K } from '../tokens.js';
import { explainFailure } from './errors.js';
import { TableParser } from './tables.js';

/** What `filter`, `selectExpr` and `expr` take. */
export type Fragment = Item & Omit<SortItem, 'value'>;

class SqlParser extends TableParser {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  readonly script = this.RULE('script', (): Statement[] => {
    this.MANY(() => this.CONSUME(T.Semicolon));
    const statements = [this.SUBRULE(this.statement)];
    this.MANY1(() => {
      this.CONSUME1(T.Semicolon);
      this.OPTION({
        GATE: () => !this.sees(T.Semicolon),
        DEF: () => statements.push(this.SUBRULE1(this.statement)),
      });
    });
    return statements;
  });

  readonly fragment = this.RULE('fragment', (): Fragment => {
    const value = this.SUBRULE(this.expression);
    const direction = this.direction();
    return { value, ...direction, names: this.OPTION(() => this.SUBRULE(this.itemNames)) };
  });

  private readonly statement = this.RULE('statement', (): Statement => {
    const token = this.LA(1);
    const query = (index: number, explain: boolean): Statement => {
      return { kind: 'query', token, explain, query: this.subrule(index, this.query) };
    };
    return this.OR({
      ERR_MSG: 'a query, such as SELECT',
      DEF: [
        { ALT: () => this.SUBRULE(this.createView) },
        { ALT: () => this.SUBRULE(this.dropView) },
        { ALT: () => this.CONSUME(K.EXPLAIN) && query(1, true) },
        { ALT: () => query(2, false) },
      ],
    });
  });

  private readonly createView = this.RULE('createView', (): Statement => {
    const token = this.CONSUME(K.CREATE);
    const replace = this.OPTION(() => this.CONSUME(K.OR) && this.CONSUME(K.REPLACE)) !== undefined;
    this.oneOf(1, [K.TEMPORARY, K.TEMP]);
    this.CONSUME(K.VIEW);
    const name = this.CONSUME(T.Name);
    const columns = this.OPTION1(() => this.SUBRULE(this.names));
    this.CONSUME(K.AS);
    return { kind: 'createView', token, replace, name, columns, query: this.SUBRULE(this.query) };
  });

  private readonly dropView = this.RULE('dropView', (): Statement => {
    const token = this.CONSUME(K.DROP);
    this.CONSUME(K.VIEW);
    const ifExists = this.OPTION(() => this.CONSUME(K.IF) && this.CONSUME(K.EXISTS)) !== undefined;
    return { kind: 'dropView', token, ifExists, name: this.CONSUME(T.Name) };
  });

  protected readonly subquery = this.RULE('subquery', (): Query => {
    this.CONSUME(T.OpenQuery);
    const query = this.SUBRULE(this.query);
    this.CONSUME(T.Close);
    return query;
  });

  private readonly query = this.RULE('query', (): Query => {
    this.enter();
    const ctes = this.OPTION(() => this.CONSUME(K.WITH) && this.listOf(1, this.definition));
    const first = this.SUBRULE(this.body);
    const rest: Query['rest'] = [];
    this.MANY(() => {
      const operator = this.oneOf(2, [K.UNION, K.INTERSECT, K.EXCEPT, K.MINUS]);
      const quantifier = this.OPTION2(() => this.oneOf(3, [K.ALL, K.DISTINCT]));
      rest.push({ operator, all: quantifier?.tokenType === K.ALL, body: this.SUBRULE1(this.body) });
    });
    return this.leave({ ctes: ctes ?? [], first, rest, ...this.SUBRULE(this.ending) });
  });

  private readonly definition = this.RULE('definition', (): Definition => {
    const name = this.CONSUME(T.Name);
    const columns = this.OPTION(() => this.SUBRULE(this.names));
    this.OPTION1(() => this.CONSUME(K.AS));
    return { name, columns, query: this.SUBRULE(this.subquery) };
  });

  private readonly body = this.RULE('body', (): Body =>
    this.OR({
      ERR_MSG: 'a query, such as SELECT',
      DEF: [
        { ALT: () => this.SUBRULE(this.select) },
        { ALT: () => this.CONSUME(K.TABLE) && { kind: 'table', table: this.SUBRULE(this.table) } },
        {
          ALT: () => {
            const source = this.SUBRULE(this.values);
            return {
              kind: 'table',
              table: { source, alias: this.OPTION(() => this.SUBRULE(this.alias)) },
            };
          },
        },
        {
          ALT: () => {
            const query = this.SUBRULE(this.subquery);
            return { kind: 'table', table: { source: { kind: 'query', query } } };
          },
        },
      ],
    }),
  );

  private readonly select = this.RULE('select', (): Select => {
    this.CONSUME(K.SELECT);
    const quantifier = this.OPTION({
      GATE: () => this.sees(K.DISTINCT) || (this.isModifier() && !this.sees(K.ALL, K.FROM)),
      DEF: () => this.oneOf(1, [K.DISTINCT, K.ALL]),
    });
    const items = this.listOf(1, this.item);
    const from = this.OPTION2(() => this.CONSUME(K.FROM) && this.SUBRULE(this.relation));
    const where = this.condition(3, K.WHERE);
    const groupBy = this.by(4, [K.GROUP], this.expression);
    const having = this.condition(5, K.HAVING);
    const windows = this.windows(6) ?? [];
    const qualify = this.condition(7, K.QUALIFY);
    const distinct = quantifier?.tokenType === K.DISTINCT;
    return { kind: 'select', distinct, items, from, where, groupBy, having, windows, qualify };
  });

  private condition(index: number, word: TokenType): Expression | undefined {
    return this.option(
      index,
      () => this.consume(index, word) && this.subrule(index, this.expression),
    );
  }

  private windows(index: number): NamedWindow[] | undefined {
    return this.option(index, () => this.CONSUME(K.WINDOW) && this.listOf(index, this.namedWindow));
  }

  private readonly namedWindow = this.RULE('namedWindow', (): NamedWindow => {
    const name = this.CONSUME(T.Name);
    this.CONSUME(K.AS);
    return { name, window: this.SUBRULE(this.window) };
  });

  private readonly item = this.RULE('item', (): Item => {
    return {
      value: this.SUBRULE(this.expression),
      names: this.OPTION(() => this.SUBRULE(this.itemNames)),
    };
  });

  private readonly itemNames = this.RULE('itemNames', (): IToken[] =>
    this.OR([
      { ALT: () => [this.CONSUME(T.BareAlias)] },
      {
        ALT: () =>
          this.CONSUME(K.AS) &&
          this.OR1({
            ERR_MSG: 'a name',
            DEF: [{ ALT: () => [this.CONSUME(T.Word)] }, { ALT: () => this.SUBRULE(this.names) }],
          }),
      },
    ]),
  );

  /** Spark has WINDOW here as well as in SELECT. */
  private readonly ending = this.RULE('ending', (): Pick<Query, 'arrangement' | 'windows'> => {
    const arrangement: Arrangement = {
      token: this.LA(1),
      orderBy: this.by(1, [K.ORDER], this.sortItem),
      clusterBy: this.by(2, [K.CLUSTER], this.expression),
      distributeBy: this.by(3, [K.DISTRIBUTE], this.expression),
      sortBy: this.by(4, [K.SORT], this.sortItem),
    };
    const windows = this.windows(5);
    arrangement.limit = this.condition(6, K.LIMIT);
    arrangement.offset = this.condition(7, K.OFFSET);
    return { arrangement, windows };
  });
}

const parser = new SqlParser();

function parse<R>(source: Source, rule: () => R): [R, IToken[]] {
  const tokens = tokenize(source);
  parser.input = tokens;
  try {
    const result = rule();
    const [error] = parser.errors;
    if (!error) return [result, tokens];
    const at = tokens.indexOf(error.token);
    throw explainFailure(source, tokens, at < 0 ? tokens.length : at, error.message);
  } finally {
    parser.input = [];
  }
}

/** One or more statements, and all their tokens. */
export function parseScript(source: Source): [Statement[], IToken[]] {
  return parse(source, () => parser.script());
}

export function parseFragment(source: Source): [Fragment, IToken[]] {
  return parse(source, () => parser.fragment());
}

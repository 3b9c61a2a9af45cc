/** The rules for what follows FROM. */
import type { IToken } from 'chevrotain';
import type { Alias, Item, Join, Relation, Table, TableSource } from '../ast.js';
import { startsRow } from '../lexer.js';
import * as T from '../tokens.js';
import { K } from '../tokens.js';
import { ExpressionParser } from './expressions.js';

export abstract class TableParser extends ExpressionParser {
  protected readonly relation = this.RULE('relation', (): Relation => {
    this.enter();
    const relation: Relation = { first: this.SUBRULE(this.table), joins: [] };
    this.MANY(() => relation.joins.push(this.SUBRULE(this.join)));
    return this.leave(relation);
  });

  private readonly join = this.RULE('join', (): Join =>
    this.OR([
      { ALT: () => ({ words: [this.CONSUME(T.Comma)], table: this.SUBRULE(this.table) }) },
      {
        ALT: () => ({
          words: this.SUBRULE(this.joinWords),
          table: this.SUBRULE1(this.table),
          on: this.OPTION(() => this.CONSUME(K.ON) && this.SUBRULE(this.expression)),
          using: this.OPTION1(() => this.CONSUME(K.USING) && this.SUBRULE(this.names)),
        }),
      },
    ]),
  );

  private readonly joinWords = this.RULE('joinWords', (): IToken[] => {
    const kinds = [K.NATURAL, K.INNER, K.CROSS, K.LEFT, K.RIGHT, K.FULL, K.OUTER, K.SEMI, K.ANTI];
    const words: IToken[] = [];
    this.MANY(() => words.push(this.oneOf(1, kinds)));
    return [...words, this.CONSUME(K.JOIN)];
  });

  protected readonly table = this.RULE('table', (): Table => {
    const source: TableSource = this.OR({
      ERR_MSG: 'a table',
      DEF: [
        { ALT: () => ({ kind: 'query', query: this.SUBRULE(this.subquery) }) },
        { ALT: () => this.SUBRULE(this.nestedRelation) },
        { ALT: () => ({ kind: 'named', parts: [this.CONSUME(T.Text)] }) },
        { ALT: () => this.SUBRULE(this.parameter) },
        { GATE: () => startsRow(this.LA(2)), ALT: () => this.SUBRULE(this.values) },
        { GATE: () => this.takesTable(), ALT: () => this.SUBRULE(this.groupCall) },
        {
          GATE: () => this.opensAt(2) && !this.sees(K.LATERAL),
          ALT: () => this.SUBRULE(this.tableCall),
        },
        {
          GATE: () => !this.sees(K.LATERAL),
          ALT: () => ({ kind: 'named', parts: this.SUBRULE(this.path) }),
        },
      ],
    });
    return { source, alias: this.OPTION(() => this.SUBRULE(this.alias)) };
  });

  protected readonly alias = this.RULE('alias', (): Alias => {
    const name = this.OR([
      { ALT: () => this.CONSUME(K.AS) && this.CONSUME(T.Name) },
      { ALT: () => this.CONSUME(T.BareAlias) },
    ]);
    return { name, columns: this.OPTION(() => this.SUBRULE(this.names)) };
  });

  private readonly nestedRelation = this.RULE('nestedRelation', (): TableSource => {
    this.CONSUME(T.Open);
    const relation = this.SUBRULE(this.relation);
    this.CONSUME(T.Close);
    return { kind: 'relation', relation };
  });

  protected readonly values = this.RULE('values', (): TableSource => {
    return { kind: 'values', token: this.CONSUME(K.VALUES), rows: this.listOf(1, this.expression) };
  });

  private readonly tableCall = this.RULE('tableCall', (): TableSource => {
    const name = this.CONSUME(T.Name);
    this.openArguments();
    const values = this.OPTION(() => this.listOf(1, this.expression));
    this.CONSUME(T.Close);
    const args = this.ACTION(() => (values ?? []).map((value): Item => ({ value })));
    return { kind: 'function', name, args };
  });

  private takesTable(): boolean {
    return this.opensAt(2) && this.LA(3).tokenType === K.TABLE;
  }

  /** `f(TABLE(t) PARTITION BY a ORDER BY b)` */
  private readonly groupCall = this.RULE('groupCall', (): TableSource => {
    this.enter();
    const name = this.CONSUME(T.Name);
    this.openArguments();
    this.CONSUME(K.TABLE);
    const call = {
      kind: 'groups',
      name,
      input: this.SUBRULE(this.table),
      ...this.partitioning(),
    } as const;
    this.CONSUME(T.Close);
    return this.leave(call);
  });
}

/** The rules for operators, by precedence climbing, and for windows. */
import { type IToken, tokenMatcher, type TokenType } from 'chevrotain';
import type { Bound, Expression, SortItem, Step, Test, Window } from '../ast.js';
import * as T from '../tokens.js';
import { K } from '../tokens.js';
import { Level, OperandParser } from './operands.js';

const LIKES = [K.LIKE, K.ILIKE, K.RLIKE, K.REGEXP];
const TESTS = new Set([K.IS, K.NOT, K.BETWEEN, K.IN, ...LIKES]);
const POSTFIXES = new Set([T.Dot, T.OpenBracket, T.DoubleColon]);

/** How tightly a token binds to the value before it, or `any` if it does not. */
function levelOf(token: IToken): number {
  if (TESTS.has(token.tokenType)) return Level.test;
  if (POSTFIXES.has(token.tokenType)) return Infinity;
  if (!tokenMatcher(token, T.Operator)) return Level.any;
  const sign = token.image.toLowerCase();
  if (sign === 'and' || sign === 'or') return Level[sign];
  if (['*', '/', '%', 'div'].includes(sign)) return Level.product;
  return ['+', '-', '||'].includes(sign) ? Level.sum : Level.comparison;
}

export abstract class ExpressionParser extends OperandParser {
  protected readonly expression = this.RULE(
    'expression',
    (level: number = Level.any): Expression => {
      this.enter();
      const first: Expression = this.OR({
        ERR_MSG: 'an expression',
        DEF: [
          { ALT: () => this.prefixed(1, this.oneOf(1, [K.NOT, T.Bang]), Level.not) },
          { ALT: () => this.prefixed(2, this.oneOf(2, [T.Dash, T.Plus]), Level.sign) },
          { ALT: () => this.SUBRULE(this.operand) },
        ],
      });
      const steps: Step[] = [];
      this.MANY({
        GATE: () => levelOf(this.LA(1)) > level,
        DEF: () => steps.push(this.SUBRULE(this.step)),
      });
      return this.leave(steps.length === 0 ? first : { kind: 'chain', first, steps });
    },
  );

  private prefixed(index: number, operator: IToken, level: number): Expression {
    return { kind: 'prefix', operator, operand: this.tighterThan(index, level) };
  }

  private tighterThan(index: number, level: number): Expression {
    return this.subrule(index, this.expression, { ARGS: [level] });
  }

  private readonly step = this.RULE('step', (): Step =>
    this.OR([
      {
        ALT: () => {
          const operator = this.CONSUME(T.Operator);
          return { kind: 'operator', operator, operand: this.tighterThan(1, levelOf(operator)) };
        },
      },
      { ALT: () => this.CONSUME(T.Dot) && { kind: 'member', name: this.CONSUME(T.Word) } },
      { ALT: () => this.CONSUME(T.DoubleColon) && { kind: 'cast', type: this.SUBRULE(this.type) } },
      {
        ALT: () => {
          this.CONSUME(T.OpenBracket);
          const index = this.SUBRULE(this.expression);
          this.CONSUME(T.CloseBracket);
          return { kind: 'index', index };
        },
      },
      { ALT: () => this.CONSUME(K.IS) && this.negatable(1, this.identity) },
      { ALT: () => this.negatable(2, this.test) },
    ]),
  );

  private negatable(index: number, rule: () => Test): Step {
    const negated = this.option(index, () => this.consume(index, K.NOT)) !== undefined;
    return { ...this.subrule(index, rule), negated };
  }

  /** What follows IS. */
  private readonly identity = this.RULE('identity', (): Test =>
    this.OR([
      { ALT: () => ({ kind: 'is', value: this.oneOf(1, [K.NULL, K.TRUE, K.FALSE, K.UNKNOWN]) }) },
      {
        ALT: () => {
          this.CONSUME(K.DISTINCT);
          this.CONSUME(K.FROM);
          return { kind: 'distinct', operand: this.tighterThan(1, Level.test) };
        },
      },
    ]),
  );

  private readonly test = this.RULE('test', (): Test =>
    this.OR({
      ERR_MSG: 'IN, BETWEEN or LIKE',
      DEF: [
        {
          ALT: () =>
            this.CONSUME(K.IN) && { kind: 'in', candidates: this.SUBRULE(this.candidates) },
        },
        {
          ALT: () => {
            this.CONSUME(K.BETWEEN);
            const low = this.tighterThan(1, Level.test);
            this.CONSUME(K.AND);
            return { kind: 'between', low, high: this.tighterThan(2, Level.test) };
          },
        },
        { ALT: () => this.SUBRULE(this.like) },
      ],
    }),
  );

  private readonly candidates = this.RULE('candidates', (): Expression =>
    this.OR({
      ERR_MSG: 'a list or a query in parentheses',
      DEF: [
        { ALT: () => this.SUBRULE(this.row) },
        { ALT: () => ({ kind: 'subquery', query: this.SUBRULE(this.subquery), exists: false }) },
        { ALT: () => this.SUBRULE(this.parameter) },
      ],
    }),
  );

  private readonly like = this.RULE('like', (): Test => {
    const verb = this.oneOf(1, LIKES);
    const quantifier = this.OPTION({
      GATE: () => this.opensAt(2),
      DEF: () => this.oneOf(2, [K.ANY, K.SOME, K.ALL]),
    });
    const pattern = this.tighterThan(1, Level.test);
    const escape = this.OPTION1({
      GATE: () => this.sees(K.ESCAPE, T.Text),
      DEF: () => this.CONSUME(K.ESCAPE) && this.CONSUME(T.Text),
    });
    return { kind: 'like', verb, quantifier, pattern, escape };
  });

  protected readonly sortItem = this.RULE('sortItem', (): SortItem => {
    return { value: this.SUBRULE(this.expression), ...this.direction() };
  });

  protected direction(): Omit<SortItem, 'value'> {
    const direction = this.option(21, () => this.oneOf(21, [K.ASC, K.DESC]));
    const nulls = this.option(22, () => this.CONSUME(K.NULLS) && this.oneOf(22, [K.FIRST, K.LAST]));
    return { direction, nulls };
  }

  /** An optional clause such as `ORDER BY a, b`. */
  protected by<R>(index: number, words: TokenType[], rule: () => R): R[] | undefined {
    return this.option(index, () => {
      this.oneOf(index, words);
      this.consume(index, K.BY);
      return this.listOf(index, rule);
    });
  }

  protected partitioning(): Pick<Window, 'partitionBy' | 'order'> {
    return {
      partitionBy: this.by(11, [K.PARTITION, K.DISTRIBUTE], this.expression),
      order: this.by(12, [K.ORDER, K.SORT], this.sortItem),
    };
  }

  protected readonly window = this.RULE('window', (): Window =>
    this.OR([
      { ALT: () => ({ base: this.CONSUME(T.Name) }) },
      {
        ALT: () => {
          this.CONSUME(T.Open);
          const base = this.OPTION({
            GATE: () => !this.sees(K.ROWS) && !this.sees(K.RANGE),
            DEF: () => this.CONSUME(T.BareAlias),
          });
          const window = {
            base,
            ...this.partitioning(),
            frame: this.OPTION1(() => this.SUBRULE(this.frame)),
          };
          this.CONSUME(T.Close);
          return window;
        },
      },
    ]),
  );

  private readonly frame = this.RULE('frame', (): Window['frame'] => {
    const unit = this.oneOf(1, [K.ROWS, K.RANGE]);
    const hasEnd = this.OPTION(() => this.CONSUME(K.BETWEEN)) !== undefined;
    const start = this.SUBRULE(this.bound);
    const end = hasEnd ? this.CONSUME(K.AND) && this.SUBRULE1(this.bound) : undefined;
    return { unit, start, end };
  });

  private readonly bound = this.RULE('bound', (): Bound => {
    const direction = (index: number): IToken => this.oneOf(index, [K.PRECEDING, K.FOLLOWING]);
    return this.OR({
      ERR_MSG: 'UNBOUNDED, CURRENT ROW or an offset',
      DEF: [
        { ALT: () => this.CONSUME(K.CURRENT) && { direction: this.CONSUME(K.ROW) } },
        { ALT: () => this.CONSUME(K.UNBOUNDED) && { direction: direction(1) } },
        { ALT: () => ({ offset: this.tighterThan(1, Level.test), direction: direction(2) }) },
      ],
    });
  });
}

/** The rules for what operators apply to: constants, names, calls, CASE and the like. */
import { type IToken, tokenMatcher } from 'chevrotain';
import type { Call, Expression, IntervalPart, Item, Parameter, Query, Window } from '../ast.js';
import { isIntervalUnit } from '../translate/intervals.js';
import * as T from '../tokens.js';
import { K } from '../tokens.js';
import { BaseParser } from './base.js';

/** How tightly operators bind. */
export const Level = {
  any: 0,
  or: 1,
  and: 2,
  not: 3,
  test: 4,
  comparison: 5,
  sum: 6,
  product: 7,
  sign: 8,
};

export abstract class OperandParser extends BaseParser {
  /** Takes only the operators that bind more tightly than `level`. */
  protected abstract readonly expression: (level?: number) => Expression;
  protected abstract readonly subquery: () => Query;
  protected abstract readonly window: () => Window;

  protected readonly operand = this.RULE('operand', (): Expression => this.OR(this.operands));

  // Made once, since nearly every token passes through this choice.
  private readonly operands = {
    ERR_MSG: 'an expression',
    DEF: [
      { ALT: () => ({ kind: 'constant', tokens: [this.CONSUME(T.Numeral)] }) },
      { ALT: () => this.SUBRULE(this.constant) },
      { ALT: () => this.SUBRULE(this.parameter) },
      { ALT: () => ({ kind: 'subquery', query: this.SUBRULE(this.subquery), exists: false }) },
      { ALT: () => this.SUBRULE(this.row) },
      { ALT: () => this.SUBRULE(this.case) },
      { GATE: () => !tokenMatcher(this.LA(0), T.Operator), ALT: () => this.star([]) },
      { GATE: () => this.sees(K.EXISTS, T.OpenQuery), ALT: () => this.SUBRULE(this.exists) },
      { GATE: () => this.startsInterval(), ALT: () => this.SUBRULE(this.interval) },
      { GATE: () => this.opensAt(2), ALT: () => this.SUBRULE(this.cast) },
      { GATE: () => this.opensAt(2), ALT: () => this.SUBRULE(this.call) },
      { GATE: () => this.sees(T.Name, T.Text), ALT: () => this.SUBRULE(this.typed) },
      { ALT: () => this.SUBRULE(this.name) },
    ],
  };

  private readonly constant = this.RULE('constant', (): Expression => {
    const tokens = [this.oneOf(1, [T.Text, K.NULL, K.TRUE, K.FALSE])];
    this.MANY({
      GATE: () => tokens[0].tokenType === T.Text,
      DEF: () => tokens.push(this.CONSUME(T.Text)),
    });
    return { kind: 'constant', tokens };
  });

  private readonly typed = this.RULE('typed', (): Expression => {
    return { kind: 'typed', type: this.CONSUME(T.Name), text: this.CONSUME(T.Text) };
  });

  protected readonly parameter = this.RULE('parameter', (): Parameter =>
    this.OR([
      { ALT: () => ({ kind: 'parameter', mark: this.CONSUME(T.Question) }) },
      {
        ALT: () => ({ kind: 'parameter', mark: this.CONSUME(T.Colon), name: this.CONSUME(T.Word) }),
      },
    ]),
  );

  private readonly name = this.RULE('name', (): Expression => {
    const parts = this.SUBRULE(this.path);
    const star = this.OPTION(() => {
      this.CONSUME(T.Dot);
      return this.star(parts);
    });
    return star ?? { kind: 'name', parts };
  });

  private star(path: IToken[]): Expression {
    const token = this.CONSUME(T.Star);
    const except = this.option(9, {
      GATE: () => this.sees(K.EXCEPT, T.Open),
      DEF: () => {
        this.CONSUME(K.EXCEPT);
        this.CONSUME(T.Open);
        const paths = this.listOf(9, this.path);
        this.CONSUME(T.Close);
        return paths;
      },
    });
    return { kind: 'star', token, path, except: except ?? [] };
  }

  protected readonly row = this.RULE('row', (): Expression => {
    this.CONSUME(T.Open);
    const items = [{ value: this.SUBRULE(this.expression) }];
    this.MANY(() => {
      this.CONSUME(T.Comma);
      items.push({ value: this.SUBRULE1(this.expression) });
    });
    this.CONSUME(T.Close);
    return { kind: 'row', items };
  });

  private readonly exists = this.RULE('exists', (): Expression => {
    this.CONSUME(K.EXISTS);
    return { kind: 'subquery', query: this.SUBRULE(this.subquery), exists: true };
  });

  private readonly case = this.RULE('case', (): Expression => {
    this.CONSUME(K.CASE);
    const operand = this.OPTION(() => this.SUBRULE(this.expression));
    const branches: Expression[][] = [];
    this.AT_LEAST_ONE(() => {
      this.CONSUME(K.WHEN);
      const condition = this.SUBRULE1(this.expression);
      this.CONSUME(K.THEN);
      branches.push([condition, this.SUBRULE2(this.expression)]);
    });
    const otherwise = this.OPTION1(() => {
      this.CONSUME(K.ELSE);
      return this.SUBRULE3(this.expression);
    });
    this.CONSUME(K.END);
    return { kind: 'case', operand, branches, otherwise };
  });

  private readonly cast = this.RULE('cast', (): Expression => {
    const verb = this.oneOf(1, [K.CAST, K.TRY_CAST]);
    this.CONSUME(T.Open);
    const operand = this.SUBRULE(this.expression);
    this.CONSUME(K.AS);
    const type = this.SUBRULE(this.type);
    this.CONSUME(T.Close);
    return { kind: 'cast', verb, operand, type };
  });

  /** `INTERVAL '1 day'`, or amounts that each have a unit after them. */
  private readonly interval = this.RULE('interval', (): Expression => {
    const token = this.CONSUME(K.INTERVAL);
    const parts: IntervalPart[] = [];
    const text = this.OPTION({
      GATE: () => !this.startsAmount(1),
      DEF: () => this.CONSUME(T.Text),
    });
    this.MANY({
      GATE: () => !text && (parts.length === 0 || this.startsAmount(1)),
      DEF: () => {
        const amount = this.SUBRULE(this.expression, { ARGS: [Level.sign] });
        const unit = this.CONSUME(T.Word);
        const to = this.OPTION1(() => {
          this.CONSUME(K.TO);
          return this.CONSUME1(T.Word);
        });
        parts.push({ amount, unit, to });
      },
    });
    return { kind: 'interval', token, text, parts };
  });

  /** A column may be named `interval`. */
  private startsInterval(): boolean {
    const next = this.LA(2).tokenType;
    return next === T.Text || next === T.Numeral || this.startsAmount(2);
  }

  private startsAmount(ahead: number): boolean {
    const type = this.LA(ahead).tokenType;
    const lead = Number(type === T.Dash || type === T.Plus || type === T.Colon);
    const amount = this.LA(ahead + lead).tokenType;
    const isAmount = type === T.Colon || [T.Numeral, T.Text, T.Question].includes(amount);
    return isAmount && isIntervalUnit(this.LA(ahead + lead + 1).image);
  }

  protected opensAt(ahead: number): boolean {
    const { tokenType } = this.LA(ahead);
    return tokenType === T.Open || tokenType === T.OpenQuery;
  }

  /** To the lexer, the outer parentheses of `f((SELECT 1))` hold a query too. */
  protected openArguments(): void {
    this.oneOf(30, [T.Open, T.OpenQuery]);
  }

  private readonly call = this.RULE('call', (): Call => {
    const call: Call = { kind: 'call', name: this.CONSUME(T.Name), args: [] };
    this.openArguments();
    this.OPTION({
      GATE: () => this.sees(K.DISTINCT) || this.isModifier(),
      DEF: () => {
        const word = this.oneOf(1, [K.DISTINCT, K.ALL, K.BOTH, K.LEADING, K.TRAILING]);
        if (word.tokenType === K.DISTINCT) call.distinct = true;
        else if (word.tokenType !== K.ALL) call.side = word;
      },
    });
    this.OPTION1({ GATE: () => call.name.tokenType === K.TRIM, DEF: () => this.CONSUME(K.FROM) });
    this.OPTION2(() => {
      // The IN of POSITION(a IN b) is no test.
      const level = call.name.tokenType === K.POSITION ? Level.test : Level.any;
      call.args.push(this.argument(1, level));
      this.MANY({
        GATE: () => separatesArguments(this.LA(1), call),
        DEF: () => {
          this.oneOf(2, [T.Comma, K.FROM, K.FOR, K.IN]);
          call.args.push(this.argument(2, Level.any));
        },
      });
    });
    call.nulls = this.nullTreatment(3);
    this.CONSUME(T.Close);
    call.filter = this.OPTION4({
      GATE: () => this.sees(K.FILTER, T.Open),
      DEF: () => this.SUBRULE(this.filter),
    });
    call.nulls = this.nullTreatment(5) ?? call.nulls;
    call.over = this.OPTION6({
      GATE: () => this.sees(K.OVER, T.Open) || this.sees(K.OVER, T.BareAlias),
      DEF: () => {
        this.CONSUME(K.OVER);
        return this.SUBRULE(this.window);
      },
    });
    return call;
  });

  /** Tells a word such as ALL, before an argument, from a column of that name. */
  protected isModifier(): boolean {
    const next = this.LA(2);
    if (next.tokenType === T.Star) return [K.FROM, T.Comma, T.Close].includes(this.LA(3).tokenType);
    return ![T.Close, T.Comma, T.Dot, T.Operator, K.AS].some((type) => tokenMatcher(next, type));
  }

  private argument(index: number, level: number): Item {
    const value = this.subrule(index, this.expression, { ARGS: [level] });
    const names = this.option(index + 10, () => {
      this.consume(index, K.AS);
      return [this.consume(index, T.Word)];
    });
    return { value, names };
  }

  private nullTreatment(index: number): IToken | undefined {
    return this.option(index, {
      GATE: () => this.sees(T.Word, K.NULLS),
      DEF: () => {
        const treatment = this.oneOf(index, [K.IGNORE, K.RESPECT]);
        this.consume(index, K.NULLS);
        return treatment;
      },
    });
  }

  private readonly filter = this.RULE('filter', (): Expression => {
    this.CONSUME(K.FILTER);
    this.CONSUME(T.Open);
    this.CONSUME(K.WHERE);
    const condition = this.SUBRULE(this.expression);
    this.CONSUME(T.Close);
    return condition;
  });
}

/** The words that a few functions take in place of commas, in their order. */
const SEPARATORS: ReadonlyMap<string, readonly string[]> = new Map([
  ['extract', ['FROM']],
  ['trim', ['FROM']],
  ['position', ['IN']],
  ['substr', ['FROM', 'FOR']],
  ['substring', ['FROM', 'FOR']],
]);

function separatesArguments({ tokenType }: IToken, { name, args }: Call): boolean {
  const words = SEPARATORS.get(name.image.toLowerCase());
  return tokenType === T.Comma || words?.[args.length - 1] === tokenType.name;
}

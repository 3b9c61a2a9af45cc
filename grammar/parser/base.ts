/** What the rules of the grammar share. */
import { EmbeddedActionsParser, type IToken, tokenMatcher, type TokenType } from 'chevrotain';
import { tooComplex } from '../../planner/analyzer/limits.js';
import * as T from '../tokens.js';
import { expectations } from './errors.js';

/** Parentheses, calls, subqueries and the like, each within the next. */
const MAX_NESTING = 250;

/**
 * Rules only gather tokens into the syntax tree, so they are safe to run while chevrotain records
 * them. Of alternatives that begin alike, the first whose gate opens is taken: nothing is retried.
 */
export abstract class BaseParser extends EmbeddedActionsParser {
  protected depth: number = 0;

  constructor() {
    super(T.TOKENS, { maxLookahead: 1, skipValidations: true, errorMessageProvider: expectations });
  }

  override reset(): void {
    super.reset();
    this.depth = 0;
  }

  /** Whether the next tokens are of these kinds. */
  protected sees(...types: TokenType[]): boolean {
    return types.every((type, i) => tokenMatcher(this.LA(i + 1), type));
  }

  /** Each rule that can lead back to itself calls this, and `leave` at its end. */
  protected enter(): void {
    if (++this.depth > MAX_NESTING) {
      throw tooComplex(`The SQL is nested more than ${MAX_NESTING} levels deep.`);
    }
  }

  protected leave<R>(result: R): R {
    this.depth--;
    return result;
  }

  /** `index` tells this choice from the others in its rule. */
  protected oneOf(index: number, types: readonly TokenType[]): IToken {
    return this.or(
      index,
      types.map((type) => ({ ALT: () => this.consume(index, type) })),
    );
  }

  /** One or more, with commas between. */
  protected listOf<R>(index: number, rule: () => R): R[] {
    const items = [this.subrule(index, rule)];
    this.many(index, () => {
      this.consume(index, T.Comma);
      items.push(this.subrule(index + 100, rule));
    });
    return items;
  }

  protected readonly word = this.RULE('word', (): IToken => this.CONSUME(T.Word));

  /** `(a, b)` */
  protected readonly names = this.RULE('names', (): IToken[] => {
    this.CONSUME(T.Open);
    const names = this.listOf(1, this.word);
    this.CONSUME(T.Close);
    return names;
  });

  /** `a.b.c`, up to any `.*` */
  protected readonly path = this.RULE('path', (): IToken[] => {
    const parts = [this.CONSUME(T.Name)];
    this.MANY({
      GATE: () => !this.sees(T.Dot, T.Star),
      DEF: () => {
        this.CONSUME(T.Dot);
        parts.push(this.CONSUME(T.Word));
      },
    });
    return parts;
  });

  /** The planner knows the names of types, so this only finds where one ends. */
  protected readonly type = this.RULE('type', (): IToken[] => {
    this.enter();
    const tokens = [this.CONSUME(T.Word)];
    const append = (more: IToken[]): unknown =>
      this.ACTION(() => more.forEach((t) => tokens.push(t)));
    this.OPTION(() => {
      tokens.push(this.CONSUME(T.Open), this.CONSUME(T.Numeral));
      this.OPTION1(() => tokens.push(this.CONSUME(T.Comma), this.CONSUME1(T.Numeral)));
      tokens.push(this.CONSUME(T.Close));
    });
    this.OPTION2({
      GATE: () => /^(array|map|struct)$/i.test(tokens[0].image),
      DEF: () => {
        tokens.push(this.CONSUME(T.Less));
        this.AT_LEAST_ONE(() => {
          this.OPTION3({
            GATE: () => this.sees(T.Word, T.Colon) || this.sees(T.Word, T.Word),
            DEF: () => tokens.push(this.CONSUME1(T.Word)),
          });
          this.OPTION4(() => tokens.push(this.CONSUME(T.Colon)));
          append(this.SUBRULE(this.type));
          this.OPTION5(() => tokens.push(this.CONSUME1(T.Comma)));
        });
        tokens.push(this.CONSUME(T.Greater));
      },
    });
    return this.leave(tokens);
  });
}

/** The text of a statement, and errors that point into it. */
import widthOf from 'string-width';
import { AnalysisError, ParseError } from '../planner/errors.js';

/** How much of a long line is shown on each side of the caret. */
const CONTEXT = 60;

export class Source {
  constructor(readonly text: string) {}

  malformed(offset: number, problem: string): ParseError {
    return this.parseError('SYNTAX_ERROR', offset, problem);
  }

  /** For what Spark has and we lack. `advice` is a sentence. */
  unsupported(offset: number, feature: string, advice?: string): ParseError {
    const problem = `${feature} is not supported.${advice ? ` ${advice}` : ''}`;
    return this.parseError('UNSUPPORTED_SQL', offset, problem);
  }

  /** For text that is well formed, but names something that is not there or does not fit. */
  invalid(code: string, offset: number, problem: string): AnalysisError {
    return new AnalysisError(code, this.pointAt(offset, problem).message);
  }

  private parseError(code: string, offset: number, problem: string): ParseError {
    const { message, ...place } = this.pointAt(offset, problem);
    return new ParseError(code, message, place);
  }

  private pointAt(
    offset: number,
    problem: string,
  ): { message: string; line: number; column: number } {
    const lines = this.text.slice(0, offset).split(/\r\n?|\n/);
    const before = [...lines.at(-1)!];
    const after = [...this.text.slice(offset, offset + 2 * CONTEXT + 2).split(/[\r\n]/)[0]];
    const head = printable(
      (before.length > CONTEXT ? '...' : '') + before.slice(-CONTEXT).join(''),
    );
    const tail = printable(
      after.slice(0, CONTEXT).join('') + (after.length > CONTEXT ? '...' : ''),
    );
    const [line, column] = [lines.length, before.length + 1];
    const caret = `${' '.repeat(widthOf(head))}^`;
    const message = `${printable(problem)} (line ${line}, column ${column})\n${head}${tail}\n${caret}`;
    return { message, line, column };
  }
}

/** Control codes in a query must not reach the terminal. */
function printable(text: string): string {
  return text.replaceAll('\t', ' ').replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, '\ufffd');
}

/** Says in a sentence why parsing stopped. */
import {
  EOF,
  type IParserErrorMessageProvider,
  type IToken,
  tokenLabel,
  tokenMatcher,
  type TokenType,
} from 'chevrotain';
import type { ParseError } from '../../planner/errors.js';
import type { Source } from '../source.js';
import * as T from '../tokens.js';
import { hintFor } from './hints.js';

const MAX_SHOWN = 30;

function inWords(types: readonly TokenType[]): string {
  const labels = [...new Set(types.map(tokenLabel))];
  return labels.length > 1 ? `${labels.slice(0, -1).join(', ')} or ${labels.at(-1)}` : labels[0];
}

/** Each message is what was expected. A choice among many things names them as one. */
export const expectations: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => tokenLabel(expected),
  buildNotAllInputParsedMessage: () => 'the end of the statement',
  buildNoViableAltMessage: ({ customUserDescription, expectedPathsPerAlt }) =>
    customUserDescription ?? inWords(expectedPathsPerAlt.flat().map(([first]) => first)),
  buildEarlyExitMessage: ({ customUserDescription, expectedIterationPaths }) =>
    customUserDescription ?? inWords(expectedIterationPaths.map(([first]) => first)),
};

const STATEMENTS = 'The statements are queries, EXPLAIN, CREATE TEMPORARY VIEW and DROP VIEW.';
const OTHER_STATEMENTS =
  'INSERT UPDATE DELETE MERGE ALTER TRUNCATE SHOW DESCRIBE DESC USE SET RESET CACHE UNCACHE CLEAR ' +
  'REFRESH ANALYZE LOAD MSCK REPAIR ADD LIST DECLARE EXECUTE CALL BEGIN COMMENT GRANT REVOKE';

/** The words by which Spark SQL that we lack shows itself, its name, and what to do. */
const LACKING: readonly (readonly [words: string, feature?: string, advice?: string])[] = [
  ['LATERAL VIEW', undefined, 'Put explode() in the SELECT list.'],
  ['LATERAL', 'A LATERAL subquery'],
  ['PIVOT', undefined, 'Use aggregates with FILTER.'],
  ['UNPIVOT'],
  ['TABLESAMPLE', undefined, "Use a dataset's sample()."],
  ['GROUPING SETS'],
  ['GROUP BY ( )', 'GROUP BY ()', 'Leave it out.'],
  ['WITH ROLLUP'],
  ['WITH CUBE'],
  ['WITH RECURSIVE'],
  ['WITH SINGLE PARTITION', undefined, 'Partition by a constant.'],
  ['WITHIN GROUP'],
  ['COLLATE'],
  ['AS OF', 'Time travel with AS OF'],
  ['PLACING', 'OVERLAY'],
  ['INSERT INTO', 'INSERT', STATEMENTS],
  ['INSERT OVERWRITE', 'INSERT', STATEMENTS],
  ['CREATE TABLE', undefined, 'Use CREATE TEMPORARY VIEW.'],
  ['REPLACE TABLE', 'CREATE OR REPLACE TABLE', 'Use CREATE TEMPORARY VIEW.'],
  ['CREATE VIEW', 'A permanent view', 'Use CREATE TEMPORARY VIEW.'],
  ['REPLACE VIEW', 'A permanent view', 'Use CREATE OR REPLACE TEMPORARY VIEW.'],
  ['GLOBAL TEMPORARY', 'A GLOBAL TEMPORARY view'],
  ['GLOBAL TEMP', 'A GLOBAL TEMPORARY view'],
  ['TEMPORARY FUNCTION', 'CREATE FUNCTION', 'Use session.registerFunction.'],
  ['EXPLAIN ANALYZE', undefined, "Use a dataset's profile()."],
  ['EXPLAIN COST'],
  ['EXPLAIN CODEGEN'],
  ['EXPLAIN EXTENDED'],
  ['EXPLAIN FORMATTED'],
  ['->', 'A lambda function (->)', 'Use session.registerFunction.'],
  ['=>', 'A named argument (=>)'],
  ['|>', 'Pipe syntax (|>)'],
  ['> >', 'The bitwise operator >>'],
  ...['&', '|', '^', '~', '<<'].map((sign) => [sign, `The bitwise operator ${sign}`] as const),
];

/** `at` is the position of the token at which parsing stopped. */
export function explainFailure(
  source: Source,
  tokens: readonly IToken[],
  at: number,
  expected: string,
): ParseError {
  const token = tokens.at(at);
  const offset = token?.startOffset ?? source.text.trimEnd().length;
  const lacked = lackedPhrase(source, tokens, at) ?? lackedStatement(source, tokens, at);
  if (lacked) return lacked;
  const advice = hintFor(tokens, at) ?? reservedWord(tokens, at, expected);
  const problem = `Expected ${expected}, but ${found(token)}`;
  return source.malformed(offset, advice ? `${problem} ${advice}` : problem);
}

function found(token: IToken | undefined): string {
  if (token === undefined || token.tokenType === EOF) return 'the text ends here.';
  const { image } = token;
  const shown = image.length > MAX_SHOWN ? `${image.slice(0, MAX_SHOWN)}...` : image;
  return `found ${token.tokenType === T.Text ? `the string ${shown}` : JSON.stringify(shown)}.`;
}

/** Where an expression is missing, the word is more likely the next clause, unless a name's end follows. */
function reservedWord(tokens: readonly IToken[], at: number, expected: string): string | undefined {
  const [token, next] = [tokens.at(at), tokens.at(at + 1)];
  if (!token || !tokenMatcher(token, T.Word) || tokenMatcher(token, T.Name)) return undefined;
  const ends = [T.Comma, T.Close, T.Operator, T.K.FROM, T.K.AS];
  const isName = expected === 'a name' || (next && ends.some((type) => tokenMatcher(next, type)));
  return isName ? 'To use it as a name, put it between backticks.' : undefined;
}

/** Its first words may have passed for names, so it can begin a little before the failure. */
function lackedPhrase(
  source: Source,
  tokens: readonly IToken[],
  at: number,
): ParseError | undefined {
  for (const [phrase, feature = phrase, advice] of LACKING) {
    const words = phrase.split(' ');
    const isWord = /^\w/.test(phrase);
    for (let start = Math.max(0, at - words.length + Number(!isWord)); start <= at; start++) {
      if (words.every((word, i) => tokens[start + i]?.image.toUpperCase() === word)) {
        return source.unsupported(tokens[start].startOffset, feature, advice);
      }
    }
  }
  return undefined;
}

function lackedStatement(
  source: Source,
  tokens: readonly IToken[],
  at: number,
): ParseError | undefined {
  const start = tokens.slice(0, at).findLastIndex((t) => t.tokenType === T.Semicolon) + 1;
  const words = tokens.slice(start, at + 1).map(({ image }) => image.toUpperCase());
  const [first, last] = [words[0], words.at(-1)];
  const refuse = (feature: string, advice: string): ParseError =>
    source.unsupported(tokens[start].startOffset, feature, advice);
  if (first === 'CREATE' && last === 'USING' && !words.includes('AS')) {
    return refuse('CREATE VIEW ... USING', "Use AS SELECT * FROM 'path'.");
  }
  if (first === 'FROM' && words.length === 1) {
    return refuse('A query that begins with FROM', 'Begin it with SELECT.');
  }
  if (last === 'USING' && words.includes('TRANSFORM') && tokens[at + 1]?.tokenType === T.Text) {
    return refuse('TRANSFORM ... USING', 'Use session.registerGroupFunction.');
  }
  const isOther = words.length === 1 && OTHER_STATEMENTS.split(' ').includes(first);
  const isOtherObject = words.length === 2 && (first === 'CREATE' || first === 'DROP');
  if (!isOther && !isOtherObject) return undefined;
  return refuse(words.join(' '), STATEMENTS);
}

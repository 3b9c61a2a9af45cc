/** What went wrong on the server, as the error that the embedded engine would have raised. */
import { AnalysisError, DataError, ResourceError } from '../../../planner/errors.js';
import type { Address } from '../address.js';
import { type CallFailure, Status } from './channel.js';
import type { ServerError } from './protocol.js';

/** An error of Spark's that is none of ours. `text` has the messages of all its causes. */
export class SparkFailure extends ResourceError {
  readonly #text: string;

  constructor(message: string, text: string) {
    super('SPARK_FAILED', `Spark failed: ${message}`);
    this.#text = text;
  }

  get text(): string {
    return this.#text;
  }
}

/** Spark's error classes, and our codes for the same faults. */
const CODES: readonly (readonly [RegExp, string])[] = [
  [/^(DIVIDE|REMAINDER)_BY_ZERO/, 'DIVIDE_BY_ZERO'],
  [/^CAST_/, 'INVALID_CAST'],
  [/OVERFLOW|^NUMERIC_VALUE_OUT_OF_RANGE/, 'ARITHMETIC_OVERFLOW'],
  [/^USER_RAISED_EXCEPTION/, 'SCHEMA_MISMATCH'],
  [/^PATH_NOT_FOUND/, 'PATH_NOT_FOUND'],
  [/^PATH_ALREADY_EXISTS/, 'PATH_EXISTS'],
  [/^FAILED_READ_FILE|^CANNOT_READ_FILE/, 'UNREADABLE_FILE'],
];
const SESSION_LOST = /INVALID_HANDLE\.SESSION_/;

export function connectionError(
  { status, message }: CallFailure,
  address: Address,
): Error | undefined {
  const server = `Spark Connect at ${address.authority}`;
  if (status === Status.unauthenticated || status === Status.denied) {
    const problem = address.headers().authorization ? 'refused the token' : 'needs a token';
    const advice = `Give a valid one in remote, as in 'sc://${address.authority}/;token=...'.`;
    return new ResourceError('SPARK_DENIED', `${server} ${problem}. ${advice}`);
  }
  if (SESSION_LOST.test(message)) {
    const problem = `${server} no longer has this session: it was restarted, or the session was idle too long.`;
    return new ResourceError('SPARK_SESSION_LOST', `${problem} Create a new session.`);
  }
  if (status !== Status.unavailable) return undefined;
  const advice = /certificate/i.test(message)
    ? 'If a private authority signed its certificate, give that in the option spark.ca.'
    : `Check the host and port, that the server is running, and that it ${address.useTls ? 'uses' : 'does not use'} TLS (use_ssl).`;
  return new ResourceError('SPARK_UNREACHABLE', `Cannot reach ${server}: ${message}. ${advice}`);
}

/** `chain` runs from the outermost exception to its first cause. */
export function serverError(chain: readonly ServerError[]): Error {
  for (const { message = '', sparkThrowable: { errorClass = '', sqlState = '' } = {} } of chain) {
    const code = CODES.find(([pattern]) => pattern.test(errorClass))?.[1];
    const problem = `Spark: ${summaryOf(message)}`;
    // The classes of SQLSTATE: 42 is a bad query, 0A a missing feature, and the others bad data.
    if (/^(2[23]|P0|KD001)/.test(sqlState)) return new DataError(code ?? 'INVALID_VALUE', problem);
    if (/^(42|0A)/.test(sqlState)) return new AnalysisError(code ?? 'NOT_ON_SPARK', problem);
  }
  const messages = chain.map(({ message = '' }) => message);
  return new SparkFailure(messages[0].split(/\n\s+at /)[0].trim(), messages.join('\n'));
}

/** Without the generated SQL, and without advice on settings that we fix. */
function summaryOf(message: string): string {
  return message.split(/ SQLSTATE: |\n/)[0].replace(/ If necessary,? set .*/, '');
}

/** Spark Connect's connection string. It may hold a token, so no message ever quotes it. */
import { AnalysisError } from '../../planner/errors.js';

export interface Address {
  /** The host and port, which are safe to show. */
  readonly authority: string;
  readonly useTls: boolean;
  readonly userId: string;
  /** A function, so that inspecting a session cannot print the token. */
  headers(): Record<string, string>;
}

const FORM = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/is;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/i;
const HEADER = /^([a-z][\w.-]*)=(.+)$/is;
const PRINTABLE = /^[ -~]+$/;
const DEFAULT_PORT = 15002;

export function parseAddress(remote: string): Address {
  const [, host, port = DEFAULT_PORT, rest = ''] = FORM.exec(remote) ?? [];
  if (host === undefined || Number(port) > 65535) {
    throw refusal("must look like 'sc://host:15002' or 'sc://host:15002/;token=...'");
  }
  const parameters = Object.fromEntries(rest.split(';').filter(Boolean).map(parameterOf));
  const { token, use_ssl: ssl, user_id: userId = 'sortframe', ...headers } = parameters;
  if (ssl !== undefined && !/^(true|false)$/i.test(ssl))
    throw refusal('needs use_ssl=true or false');
  if ('session_id' in headers) throw refusal('cannot join a session by session_id');

  const needsTls = token !== undefined && !LOOPBACK.test(host);
  const useTls = ssl === undefined ? needsTls : ssl.toLowerCase() === 'true';
  if (needsTls && !useTls) throw refusal('cannot send a token to another machine without TLS');
  if (token !== undefined) headers.authorization = `Bearer ${token}`;
  return { authority: `${host}:${port}`, useTls, userId, headers: () => headers };
}

function parameterOf(text: string): [string, string] {
  const [, name, encoded] = HEADER.exec(text) ?? [];
  const value = encoded?.replace(/%([\da-f]{2})/gi, (_, hex) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  if (value !== undefined && PRINTABLE.test(value)) return [name.toLowerCase(), value];
  throw refusal('must have parameters of the form name=value, in printable ASCII');
}

function refusal(problem: string): AnalysisError {
  return new AnalysisError('INVALID_ARGUMENT', `The option remote of createSession ${problem}.`);
}

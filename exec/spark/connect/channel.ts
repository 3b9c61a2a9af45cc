/** gRPC over Node's own HTTP/2. The usual library would bring an install script with it. */
import { once } from 'node:events';
import {
  type ClientHttp2Session,
  type ClientHttp2Stream,
  connect,
  constants,
  type IncomingHttpHeaders,
} from 'node:http2';
import { unescape } from 'node:querystring';
import { messageOf } from '../../../planner/errors.js';
import type { Address } from '../address.js';

export const Status = {
  ok: 0,
  unknown: 2,
  denied: 7,
  unavailable: 14,
  unauthenticated: 16,
} as const;

/** A call that did not end well. `details` is the server's own description, still encoded. */
export class CallFailure extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly details: string = '',
  ) {
    super(message);
  }
}

const HTTP_STATUSES: Readonly<Record<string, number>> = {
  401: Status.unauthenticated,
  403: Status.denied,
  502: Status.unavailable,
  503: Status.unavailable,
  504: Status.unavailable,
};
const PREFIX_BYTES = 5;
const WINDOW_BYTES = 4 * 1024 * 1024;
const CONNECT_MS = 10_000;
/** A connection that is silent for this long is pinged, and dropped if the ping gets no answer. */
const SILENCE_MS = 60_000;

export class Channel {
  private session: ClientHttp2Session | undefined;
  private calls: number = 0;

  constructor(
    private readonly address: Address,
    private readonly ca: string | undefined,
  ) {}

  /** Sends all the requests, and yields the responses only as fast as they are taken. */
  async *call(
    path: string,
    requests: Iterable<Uint8Array>,
    signal?: AbortSignal,
  ): AsyncGenerator<Uint8Array, void, void> {
    signal?.throwIfAborted();
    const session = this.connected();
    const headers = { ':method': 'POST', ':path': path, 'content-type': 'application/grpc' };
    const stream = session.request(
      { ...this.address.headers(), ...headers, te: 'trailers' },
      { signal },
    );
    const reply: IncomingHttpHeaders = {};
    for (const event of ['response', 'trailers'])
      stream.on(event, (more) => Object.assign(reply, more));
    this.calls++;
    session.ref();
    try {
      // A failure to send shows in the reply, or as the stream's own error.
      send(stream, requests).catch(() => undefined);
      yield* messagesIn(stream, reply);
    } catch (error) {
      signal?.throwIfAborted();
      const { cause = error } = error as Error;
      if (!('grpc-status' in reply))
        throw new CallFailure(Status.unavailable, this.redacted(reasonOf(cause)));
    } finally {
      stream.close(constants.NGHTTP2_CANCEL);
      stream.destroy();
      // An idle connection must not keep the process alive.
      if (--this.calls === 0 && !this.session?.destroyed) this.session?.unref();
    }
    this.checkReply(reply);
  }

  /** Whatever a server or a proxy says may quote the request's headers. */
  redacted(text: string): string {
    const token = this.address.headers().authorization?.replace(/^Bearer /, '');
    return token ? text.replaceAll(token, '[token]') : text;
  }

  close(): void {
    this.session?.destroy();
  }

  private connected(): ClientHttp2Session {
    if (this.session && !this.session.closed && !this.session.destroyed) return this.session;
    const { authority, useTls } = this.address;
    const session = connect(`${useTls ? 'https' : 'http'}://${authority}`, {
      ca: this.ca,
      settings: { initialWindowSize: WINDOW_BYTES },
      maxSessionMemory: 256,
    });
    const giveUp = (reason: string): void => session.destroy(new Error(reason));
    const timer = setTimeout(giveUp, CONNECT_MS, `no answer in ${CONNECT_MS / 1000} s`).unref();
    session.once('remoteSettings', () => {
      clearTimeout(timer);
      session.setLocalWindowSize(WINDOW_BYTES * 4);
    });
    session.setTimeout(SILENCE_MS);
    session.on('timeout', () => {
      if (this.calls === 0) return session.close();
      const unanswered = setTimeout(giveUp, SILENCE_MS, 'it stopped answering').unref();
      session.ping(() => clearTimeout(unanswered));
    });
    // Each stream hears of the error too.
    session.on('error', () => undefined);
    return (this.session = session);
  }

  private checkReply(reply: IncomingHttpHeaders): void {
    const { 'grpc-status': status, 'grpc-message': message = '', ':status': http } = reply;
    if (status === undefined && (http === undefined || String(http) === '200'))
      throw new CallFailure(Status.unavailable, 'the connection was closed');
    if (status === undefined)
      throw new CallFailure(HTTP_STATUSES[String(http)] ?? Status.unknown, `HTTP status ${http}`);
    if (Number(status) === Status.ok) return;
    const details = Buffer.from(String(reply['grpc-status-details-bin'] ?? ''), 'base64');
    const text = this.redacted(unescape(String(message)));
    throw new CallFailure(Number(status), text, this.redacted(details.toString('latin1')));
  }
}

async function send(stream: ClientHttp2Stream, requests: Iterable<Uint8Array>): Promise<void> {
  for (const request of requests) {
    const prefix = Buffer.alloc(PREFIX_BYTES);
    prefix.writeUInt32BE(request.length, 1);
    if (!stream.write(Buffer.concat([prefix, request]))) await once(stream, 'drain');
  }
  stream.end();
}

/** Each message follows a byte of flags and its length. */
async function* messagesIn(
  stream: AsyncIterable<Buffer>,
  reply: IncomingHttpHeaders,
): AsyncGenerator<Uint8Array, void, void> {
  let [chunks, held, needed]: [Buffer[], number, number] = [[], 0, PREFIX_BYTES];
  for await (const chunk of stream) {
    if (!reply['content-type']?.startsWith('application/grpc')) return;
    chunks.push(chunk);
    if ((held += chunk.length) < needed) continue;
    let bytes = Buffer.concat(chunks);
    for (;;) {
      needed = PREFIX_BYTES + (bytes.length < PREFIX_BYTES ? 0 : bytes.readUInt32BE(1));
      if (bytes.length < needed) break;
      yield bytes.subarray(PREFIX_BYTES, needed);
      bytes = bytes.subarray(needed);
    }
    [chunks, held] = [[bytes], bytes.length];
  }
}

/** A name with several addresses fails once for each. */
function reasonOf(error: unknown): string {
  return messageOf(error instanceof AggregateError ? error.errors[0] : error).trim();
}

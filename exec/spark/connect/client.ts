/** One session on a Spark Connect server. Every call here may be repeated, and is if the line drops. */
import { createHash, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { ResourceError } from '../../../planner/errors.js';
import type { Address } from '../address.js';
import { CallFailure, Channel, Status } from './channel.js';
import { connectionError, serverError } from './failures.js';
import {
  decodeResponse,
  encodeRequest,
  type ExecuteResponse,
  type Message,
  type Method,
  type Responses,
  SERVICE,
} from './protocol.js';

const OLDEST_VERSION = [4, 1];
const UPLOAD_CHUNK_BYTES = 1024 * 1024;
/** The waits between attempts to reconnect, which add up to about half a minute. */
const RETRY_MS = [50, 200, 500, 1000, 2000, 4000, 8000, 16_000];
/** Cleaning up must not hold a caller whose server has gone. */
const CLEAN_UP_MS = 5000;

export class Client {
  private readonly channel: Channel;
  private readonly sessionId: string = randomUUID();
  /** Known once the server has answered. It would refuse it after a restart. */
  private serverSessionId: string | undefined;
  private readonly uploaded = new Set<string>();

  constructor(
    private readonly address: Address,
    ca: string | undefined,
  ) {
    this.channel = new Channel(address, ca);
  }

  async open(config: Readonly<Record<string, string>>, signal: AbortSignal): Promise<void> {
    const answer = await this.ask('AnalyzePlan', { sparkVersion: {} }, signal);
    this.serverSessionId = answer.serverSideSessionId;
    const { version } = answer.sparkVersion!;
    const [major, minor] = version.split('.').map(Number);
    if ((major - OLDEST_VERSION[0] || minor - OLDEST_VERSION[1]) < 0) {
      const message = `The server runs Spark ${version}, but ${OLDEST_VERSION.join('.')} or later is needed.`;
      throw new ResourceError('SPARK_TOO_OLD', message);
    }
    const pairs = Object.entries(config).map(([key, value]) => ({ key, value }));
    await this.ask('Config', { operation: { set: { pairs } } }, signal);
  }

  ask<M extends Method>(method: M, request: Message, signal: AbortSignal): Promise<Responses[M]> {
    return this.retrying(() => this.last(method, [request], signal), signal);
  }

  /** Runs a plan. The job outlives a connection, and its stream resumes after the last response. */
  async *execute(plan: Message, signal: AbortSignal): AsyncGenerator<ExecuteResponse, void, void> {
    const operationId = randomUUID();
    const start = {
      operationId,
      plan,
      requestOptions: [{ reattachOptions: { reattachable: true } }],
    };
    let lastResponseId: string | undefined;
    let [isSent, isComplete, failures] = [false, false, 0];
    try {
      while (!isComplete) {
        const responses = isSent
          ? this.stream('ReattachExecute', [{ operationId, lastResponseId }], signal)
          : this.stream('ExecutePlan', [start], signal);
        isSent = true;
        try {
          for await (const response of responses) {
            [lastResponseId, failures] = [response.responseId, 0];
            isComplete = response.resultComplete !== undefined;
            yield response;
          }
        } catch (error) {
          const neverArrived =
            error instanceof CallFailure && /OPERATION_NOT_FOUND/.test(error.message);
          if (neverArrived && lastResponseId === undefined && failures > 0) isSent = false;
          else await this.backOff(error, failures++, signal);
        }
      }
    } finally {
      const interruptType = 'INTERRUPT_TYPE_OPERATION_ID';
      if (!isComplete && failures <= RETRY_MS.length)
        await this.tell('Interrupt', { operationId, interruptType });
      await this.tell('ReleaseExecute', { operationId, releaseAll: {} });
    }
  }

  /** `nameOf` is given the hash of the bytes, since a name can never be used for others. */
  async upload(
    bytes: Uint8Array,
    nameOf: (hash: string) => string,
    signal: AbortSignal,
  ): Promise<string> {
    const hash = createHash('sha256').update(bytes).digest('hex');
    const name = nameOf(hash);
    if (this.uploaded.has(name)) return hash;
    const send = (): Promise<Responses['AddArtifacts']> =>
      this.last('AddArtifacts', artifactRequests(name, bytes), signal);
    const { artifacts } = await this.retrying(send, signal);
    if (!artifacts[0]?.isCrcSuccessful)
      throw new ResourceError('SPARK_FAILED', 'An upload to Spark was damaged on its way.');
    this.uploaded.add(name);
    return hash;
  }

  /** For cleaning up: it does not matter much if the server never hears. */
  async tell(method: Method, request: Message): Promise<void> {
    if (this.serverSessionId === undefined) return;
    await this.last(method, [request], AbortSignal.timeout(CLEAN_UP_MS)).catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.tell('ReleaseSession', {});
    this.serverSessionId = undefined;
    this.channel.close();
  }

  private async *stream<M extends Method>(
    method: M,
    requests: readonly Message[],
    signal: AbortSignal,
  ): AsyncGenerator<Responses[M], void, void> {
    const session = {
      sessionId: this.sessionId,
      userContext: { userId: this.address.userId },
      clientObservedServerSideSessionId: this.serverSessionId,
    };
    const encoded = requests.map((request) => encodeRequest(method, { ...session, ...request }));
    for await (const bytes of this.channel.call(`/${SERVICE}/${method}`, encoded, signal))
      yield decodeResponse(method, bytes);
  }

  private async last<M extends Method>(
    method: M,
    requests: readonly Message[],
    signal: AbortSignal,
  ): Promise<Responses[M]> {
    let last!: Responses[M];
    for await (const response of this.stream(method, requests, signal)) last = response;
    return last;
  }

  private async retrying<T>(call: () => Promise<T>, signal: AbortSignal): Promise<T> {
    for (let failures = 0; ; failures++) {
      try {
        return await call();
      } catch (error) {
        await this.backOff(error, failures, signal);
      }
    }
  }

  /** Throws unless another attempt is worth making. A server that never answered gets none. */
  private async backOff(error: unknown, failures: number, signal: AbortSignal): Promise<void> {
    if (!(error instanceof CallFailure)) throw error;
    const mayReturn = error.status === Status.unavailable && this.serverSessionId !== undefined;
    if (!mayReturn || failures >= RETRY_MS.length) throw await this.explained(error, signal);
    await sleep(RETRY_MS[failures], undefined, { signal }).catch(() => signal.throwIfAborted());
  }

  /** The status has only the start of a message. The server keeps the rest under an id. */
  private async explained(failure: CallFailure, signal: AbortSignal): Promise<Error> {
    const known = connectionError(failure, this.address);
    if (known) return known;
    const errorId = /errorId\W+([\da-f-]{36})/.exec(failure.details)?.[1];
    const fetched =
      errorId &&
      (await this.last('FetchErrorDetails', [{ errorId }], signal).catch(() => undefined));
    const chain =
      fetched && fetched.errors.length > 0 ? fetched.errors : [{ message: failure.message }];
    return serverError(
      chain.map((each) => ({ ...each, message: this.channel.redacted(each.message ?? '') })),
    );
  }
}

function artifactRequests(name: string, bytes: Uint8Array): Message[] {
  const numChunks = Math.ceil(bytes.length / UPLOAD_CHUNK_BYTES);
  return Array.from({ length: numChunks }, (_, i) => {
    const data = bytes.subarray(i * UPLOAD_CHUNK_BYTES, (i + 1) * UPLOAD_CHUNK_BYTES);
    const chunk = { data, crc: crc32(data) };
    if (i > 0) return { chunk };
    if (numChunks === 1) return { batch: { artifacts: [{ name, data: chunk }] } };
    return { beginChunk: { name, totalBytes: bytes.length, numChunks, initialChunk: chunk } };
  });
}

/** Spark Connect's messages, from plain objects to bytes and back. */
import protobuf from 'protobufjs';
import { SCHEMA } from './schema.js';

/** Any message, with its fields in camel case and its enums by name. */
export type Message = Readonly<Record<string, unknown>>;

export interface ExecuteResponse {
  readonly responseId: string;
  readonly arrowBatch?: Readonly<{ rowCount?: number; data: Uint8Array }>;
  readonly executionProgress?: Readonly<{
    stages: readonly Readonly<{ numTasks?: number; numCompletedTasks?: number }>[];
  }>;
  readonly resultComplete?: Message;
}

/** One exception of a chain of causes. */
export interface ServerError {
  readonly message?: string;
  readonly sparkThrowable?: Readonly<{ errorClass?: string; sqlState?: string }>;
}

export interface Responses {
  ExecutePlan: ExecuteResponse;
  ReattachExecute: ExecuteResponse;
  ReleaseExecute: Message;
  Interrupt: Message;
  AnalyzePlan: Readonly<{
    serverSideSessionId?: string;
    explain?: Readonly<{ explainString: string }>;
    sparkVersion?: Readonly<{ version: string }>;
  }>;
  Config: Message;
  AddArtifacts: Readonly<{ artifacts: readonly Readonly<{ isCrcSuccessful?: boolean }>[] }>;
  FetchErrorDetails: Readonly<{ errors: readonly ServerError[] }>;
  ReleaseSession: Message;
}

export type Method = keyof Responses;

// Plans nest far deeper than the library's default allows. This is the server's own limit.
protobuf.util.recursionLimit = Math.max(protobuf.util.recursionLimit, 1024);

export const SERVICE = 'spark.connect.SparkConnectService';
export const ROOT: protobuf.Root = protobuf.parse(SCHEMA).root;
const { methods } = ROOT.lookupService(SERVICE).resolveAll() as protobuf.Service;

export function encodeRequest(method: Method, request: Message): Uint8Array {
  const type = methods[method].resolvedRequestType!;
  return type.encode(type.fromObject(request)).finish();
}

export function decodeResponse<M extends Method>(method: M, bytes: Uint8Array): Responses[M] {
  const type = methods[method].resolvedResponseType!;
  return type.toObject(type.decode(bytes), { longs: Number, arrays: true }) as Responses[M];
}

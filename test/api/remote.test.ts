/** What a remote session does with no Spark at the other end. test/spark has the rest. */
import { once } from 'node:events';
import { createServer } from 'node:http2';
import { inspect } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { createSession } from '../../dist/src/index.js';
import { rejection } from '../support/sessions.js';

const TOKEN = 'a-secret';

async function portOf(listener) {
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void listener.close());
  return listener.address().port;
}

async function failureAt(port: number) {
  await using session = createSession({ remote: `sc://127.0.0.1:${port}/;token=${TOKEN}` });
  const error = await rejection(session.range(1).collect());
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain(TOKEN);
  return error;
}

test.each([
  [{ remote: `http://localhost/;token=${TOKEN}` }, /must look like 'sc:/],
  [{ remote: `sc://localhost:99999/;token=${TOKEN}` }, /must look like 'sc:/],
  [{ remote: `sc://localhost/;${TOKEN}` }, /name=value/],
  [{ remote: `sc://localhost/;token=${TOKEN}%0A` }, /printable/],
  [{ remote: `sc://cluster.invalid/;use_ssl=false;token=${TOKEN}` }, /without TLS/],
  [{ remote: [`sc://localhost/;token=${TOKEN}`, ''], spark: { taskMemory: 1 } }, /taskMemory/],
  [`sc://localhost/;token=${TOKEN}`, /remote: 'sc:/],
])('%j is refused, and its token is not quoted', (options, message) => {
  expect(() => createSession(options)).toThrow(message);
  expect(() => createSession(options)).not.toThrow(TOKEN);
});

test('a port where nothing listens is reported, with what to check', async () => {
  const listener = createServer();
  const port = await portOf(listener);
  await new Promise((resolve) => listener.close(resolve));
  expect(await failureAt(port)).toMatchObject({
    name: 'ResourceError',
    code: 'SPARK_UNREACHABLE',
    message: expect.stringMatching(/ECONNREFUSED.*Check the host and port/),
  });
});

test('a gateway that quotes the token does not get it into an error', async () => {
  const gateway = createServer(({ headers }, response) => {
    const refusal = { 'grpc-status': '13', 'grpc-message': `Unknown: ${headers.authorization}` };
    response.writeHead(200, { 'content-type': 'application/grpc', ...refusal }).end();
  });
  expect((await failureAt(await portOf(gateway))).message).toContain('Bearer [token]');
});

test('a query cannot be analyzed there, which is said before connecting', async () => {
  await using session = createSession({ remote: `sc://127.0.0.1:${await portOf(createServer())}` });
  const error = await rejection(session.range(1).explain({ analyze: true }));
  expect(error).toMatchObject({
    code: 'NOT_ON_SPARK',
    message: expect.stringMatching(/web pages/),
  });
});

/** Tokens, TLS, and connections that fail. */
import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import * as F from '../../dist/src/functions.js';
import { $ } from '../../dist/src/index.js';
import { rejection } from '../support/sessions.js';
import { droppingProxy, tlsProxy } from './support/proxies.js';
import { server, sparkSession } from './support/sessions.js';

const at = (port, parameters = `token=${server.token}`) => `sc://127.0.0.1:${port}/;${parameters}`;

test('a token that is missing or wrong is refused, and no token is shown or logged', async () => {
  const wrong = 'not-the-right-token';
  const session = sparkSession({ remote: at(server.port, `token=${wrong}`) });
  const refused = await rejection(session.range(1).collect());
  expect(refused).toMatchObject({
    code: 'SPARK_DENIED',
    message: expect.stringMatching(/refused the token/),
  });
  const missing = await rejection(
    sparkSession({ remote: at(server.port, '') })
      .range(1)
      .collect(),
  );
  expect(missing).toMatchObject({
    code: 'SPARK_DENIED',
    message: expect.stringMatching(/needs a token/),
  });

  const shown = inspect([refused, session.range(1), sparkSession().range(1)], {
    depth: null,
    showHidden: true,
  });
  for (const text of [shown, readFileSync(server.log, 'utf8')])
    expect([wrong, server.token].filter((token) => text.includes(token))).toEqual([]);
});

test('TLS works with the authority that signed the certificate, and not without', async () => {
  const { port, ca } = await tlsProxy();
  const remote = at(port, `use_ssl=true;token=${server.token}`);
  expect(await sparkSession({ remote, spark: { ca } }).range(3).count()).toBe(3);
  const untrusted = await rejection(sparkSession({ remote }).range(3).count());
  expect(untrusted).toMatchObject({
    code: 'SPARK_UNREACHABLE',
    message: expect.stringMatching(/spark\.ca/),
  });
  const plain = await rejection(
    sparkSession({ remote: at(port) })
      .range(3)
      .count(),
  );
  expect(plain).toMatchObject({
    code: 'SPARK_UNREACHABLE',
    message: expect.stringMatching(/use_ssl/),
  });
});

test('an upload of several chunks, and its result, survive dropped connections', async () => {
  // 10 MB go up and come down, so the line is cut in both directions.
  const proxy = await droppingProxy(7_000_000, 3);
  const rows = Array.from({ length: 50_000 }, (_, id) => ({ id, text: `${id}`.padEnd(200, '.') }));
  const session = sparkSession({ remote: at(proxy.port) });
  const actual = await session
    .createDataset(rows)
    .withColumn('text', F.reverse($('text')))
    .collect();
  expect(proxy.drops).toBe(3);
  expect(actual.length).toBe(rows.length);
  expect(
    actual.filter(({ id, text }, i) => id !== i || !text.endsWith([...`${i}`].reverse().join(''))),
  ).toEqual([]);
});

/** Loopback proxies in front of the test server. Each ends with its test. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { onTestFinished } from 'vitest';
import { newFolder } from '../../support/sessions.js';
import { server } from './sessions.js';

const HOST = '127.0.0.1';

async function listening(listener) {
  await once(listener.listen(0, HOST), 'listening');
  onTestFinished(() => void listener.close());
  return listener.address().port;
}

function forward(client) {
  const upstream = connect(server.port, HOST);
  for (const [from, to] of [
    [client, upstream],
    [upstream, client],
  ])
    from
      .on('error', () => undefined)
      .on('close', () => to.destroy())
      .pipe(to);
  return upstream;
}

/** Cuts each of the first `times` connections once it has carried `bytes`, both ways together. */
export async function droppingProxy(bytes: number, times: number) {
  const proxy = { port: 0, drops: 0 };
  const listener = createServer((client) => {
    let carried = 0;
    const count = ({ length }) => {
      if ((carried += length) < bytes || proxy.drops === times || client.destroyed) return;
      proxy.drops++;
      client.destroy();
    };
    for (const socket of [client, forward(client)]) socket.on('data', count);
  });
  return Object.assign(proxy, { port: await listening(listener) });
}

/** Its certificate is its own authority. Java's keytool makes it, since Spark needs Java anyway. */
export async function tlsProxy() {
  const [path, passphrase] = [join(newFolder(), 'proxy.p12'), 'passphrase'];
  const keytool = (...args) =>
    execFileSync('keytool', [...args, '-keystore', path, '-storepass', passphrase], {
      stdio: 'pipe',
    });
  keytool('-genkeypair', '-keyalg', 'EC', '-dname', 'CN=proxy', '-ext', `SAN=ip:${HOST}`);
  const options = { pfx: readFileSync(path), passphrase, ALPNProtocols: ['h2'] };
  return {
    ca: String(keytool('-exportcert', '-rfc')),
    port: await listening(createTlsServer(options, forward)),
  };
}

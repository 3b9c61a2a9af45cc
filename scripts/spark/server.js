/** A Spark Connect server on loopback, with two executors that are processes of their own. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HOME, installSpark } from './install.js';

const HOST = '127.0.0.1';
const START_SECONDS = 300;

/** With no `port`, takes a free one. `conf` adds to Spark's configuration. */
export async function startServer({ port, token, conf = {} } = {}) {
  const env = installSpark();
  port = await freePort(port ?? 0);
  const scratch = mkdtempSync(join(tmpdir(), 'sortframe-spark-'));
  const log = join(HOME, 'server.log');
  const output = openSync(log, 'w');
  const settings = Object.entries({ ...settingsFor(port, scratch), ...conf });
  const server = spawn(
    join(env.SPARK_HOME, 'bin', 'spark-submit'),
    [
      ...['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer'],
      ...['--master', 'local-cluster[2,1,1024]'],
      ...settings.flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
    ],
    {
      cwd: scratch,
      env: {
        ...env,
        SPARK_LOCAL_DIRS: scratch,
        SPARK_CONNECT_AUTHENTICATE_TOKEN: token,
        SORTFRAME_NODE: process.execPath,
      },
      stdio: ['ignore', output, output],
      // In a process group of its own, so that one signal reaches the executors too.
      detached: true,
    },
  );
  closeSync(output);

  const exited = once(server, 'exit');
  const kill = () => {
    process.off('exit', kill);
    try {
      process.kill(-server.pid, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
    // Executors keep their logs and files in Spark's own folder.
    for (const folder of [scratch, join(env.SPARK_HOME, 'work')])
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on('exit', kill);
  const stop = async () => {
    kill();
    await exited;
  };

  for (const deadline = Date.now() + START_SECONDS * 1000; !(await isOpen(port));) {
    if (server.exitCode !== null || server.signalCode !== null || Date.now() > deadline) {
      await stop();
      throw new Error(
        `Spark did not start. Its log ends:\n${readFileSync(log, 'utf8').slice(-3000)}`,
      );
    }
    await sleep(250);
  }
  const url = `sc://${HOST}:${port}${token ? `/;token=${token}` : ''}`;
  return { url, port, pid: server.pid, log, scratch, exited, stop };
}

function settingsFor(port, scratch) {
  return {
    'spark.connect.grpc.binding.address': HOST,
    'spark.connect.grpc.binding.port': port,
    'spark.connect.grpc.port.maxRetries': 0,
    'spark.driver.host': HOST,
    'spark.driver.memory': '1g',
    'spark.driver.extraJavaOptions': `-Djava.io.tmpdir=${scratch}`,
    'spark.master.rest.enabled': false,
    'spark.log.level': 'WARN',
    'spark.ui.enabled': false,
    'spark.sql.shuffle.partitions': 4,
  };
}

/** Fails if the port is taken, so that another program is never mistaken for the server. */
async function freePort(wanted) {
  const listener = createServer().listen(wanted, HOST);
  await once(listener, 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  return port;
}

async function isOpen(port) {
  const socket = connect(port, HOST);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

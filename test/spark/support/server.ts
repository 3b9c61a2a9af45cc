/** Starts the Spark that all files here use, and stops it after them. */
import { randomBytes } from 'node:crypto';
import { startServer } from '../../../scripts/spark/server.js';

/** The jobs are tiny, so the JVM's best compiler would cost more than it saves. */
const QUICK_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

export async function startTestServer() {
  const token = randomBytes(16).toString('hex');
  const conf = {
    'spark.driver.defaultJavaOptions': QUICK_JVM,
    'spark.executor.defaultJavaOptions': QUICK_JVM,
    'spark.sql.shuffle.partitions': 2,
    'spark.locality.wait': 0,
    // Every result is read through several streams, as a large one would be.
    'spark.connect.execute.reattachable.senderMaxStreamSize': '1m',
  };
  const { stop, ...server } = await startServer({ token, conf });
  return {
    stop,
    facts: { url: server.url, port: server.port, pid: server.pid, log: server.log, token },
  };
}

export default async function setup(project) {
  const { stop, facts } = await startTestServer();
  project.provide('spark', facts);
  return stop;
}

/** `npm run spark [-- port]`: runs a local Spark Connect server until it is interrupted. */
import { startServer } from './server.js';

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit());

try {
  const port = Number(process.argv[2] ?? 15002);
  const server = await startServer({ port, token: process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN });
  console.log(`Spark is ready: createSession({ remote: 'sc://127.0.0.1:${server.port}' })`);
  console.log(`Its log is ${server.log}. Press Ctrl+C to stop it.`);
  await server.exited;
  throw new Error('Spark has stopped. See its log.');
} catch (error) {
  console.error(error.message);
  process.exit(1);
}

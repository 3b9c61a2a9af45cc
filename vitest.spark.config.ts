import { defineConfig } from 'vitest/config';
import usual from './vitest.config.ts';

export default defineConfig({
  test: {
    include: ['test/spark/*.test.ts'],
    globalSetup: 'test/spark/support/server.ts',
    // The files share one server, and one of them kills an executor.
    maxWorkers: 1,
    testTimeout: 600_000,
    hookTimeout: 600_000,
    server: usual.test!.server,
  },
});

import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Those need Java and Python, or a registry, and have commands of their own.
    exclude: ['test/spark/**', 'test/package/**'],
    maxWorkers: 2,
    // The engine then loads and warms up once for each process, and not for each file.
    isolate: false,
    setupFiles: ['test/support/fresh-modules.ts'],
    testTimeout: 120_000,
    // Workers cannot run TypeScript, so tests use the build, and Node loads it as it is.
    server: { deps: { external: [/\/(dist|lib)\//] } },
  },
});

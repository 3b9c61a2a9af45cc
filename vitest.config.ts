import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Those need Java and Python, or a registry, and have commands of their own.
    exclude: ['test/spark/**', 'test/package/**'],
    maxWorkers: 2,
    // Loading and warming up the engine for each file would take a third of the time.
    isolate: false,
    setupFiles: ['test/support/fresh-modules.ts'],
    testTimeout: 120_000,
    // Workers cannot run TypeScript, so tests use the build, and Node loads it as it is.
    server: { deps: { external: [/\/(dist|lib)\//] } },
  },
});

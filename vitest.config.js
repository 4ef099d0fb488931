import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/seed.ts'],
    env: {
      // A Yosys that happens to be installed must not change what is tested.
      NONDEDUCE_YOSYS: 'npm',
      // Extra certificates slow every start of Node, and no test uses the network.
      NODE_EXTRA_CA_CERTS: '',
    },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: Math.max(2, availableParallelism() - 1),
  },
});

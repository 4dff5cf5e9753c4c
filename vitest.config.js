import os from 'node:os'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts,tsx}'],
    setupFiles: ['test/support/seed.js'],
    // Vitest would leave one core idle, which of two is half.
    maxWorkers: Math.max(2, os.availableParallelism() - 1),
    // Many tests start real processes, and a busy machine must not fail them.
    testTimeout: 60_000,
  },
})

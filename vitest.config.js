import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts,tsx}'],
    setupFiles: ['test/support/seed.js'],
    // Many tests start real processes, and a busy machine must not fail them.
    testTimeout: 60_000,
  },
})

import { defineConfig } from "vitest/config";

// The limits only catch a hang. No test measures time.
export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    chaiConfig: { truncateThreshold: 400 },
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});

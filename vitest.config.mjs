import { defineConfig } from "vitest/config";

const NEEDS_TOOLS = "test/**/*.tools.test.{ts,mjs}";
const shared = { setupFiles: ["test/support/setup.ts"], pool: "forks" };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...shared,
          name: "unit",
          include: ["test/**/*.test.{ts,mjs}"],
          exclude: [NEEDS_TOOLS],
          testTimeout: 120_000,
        },
      },
      { test: { ...shared, name: "tools", include: [NEEDS_TOOLS], testTimeout: 600_000 } },
    ],
  },
});

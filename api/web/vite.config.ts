import react from "@vitejs/plugin-react";
import { defineConfig } from "vitest/config";

// The server refuses a request whose Origin and Host differ, so the proxy keeps the Host.
const server = { target: process.env.SERVER_URL ?? "http://127.0.0.1:8000", changeOrigin: false };

export default defineConfig({
  plugins: [react()],
  build: {
    license: { fileName: "licences.md" },
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
  test: { css: true },
  server: {
    proxy: {
      "/graphql": {
        ...server,
        ws: true,
        bypass: ({ method, headers }) => (method === "GET" && !headers.upgrade ? "/" : undefined),
      },
      "/session": server,
      "/imports": server,
      "/exports": server,
      "/templates": server,
      "/reports": server,
    },
  },
});

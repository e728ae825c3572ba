import { defineConfig } from "vite";

// Cross-origin isolation gives the page SharedArrayBuffer, and so the cpu accelerator its threads.
const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

export default defineConfig({
  server: { headers },
  preview: { headers },
  build: { outDir: "../../out/demo", emptyOutDir: true, target: "es2022" },
});

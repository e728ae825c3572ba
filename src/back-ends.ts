import { registerBackend } from "@ampflow/core/internal";

// Loaded on demand, so that a program pays only for the accelerator that it opens.
registerBackend("cpu", async (options) => (await import("@ampflow/cpu")).openCpuBackend(options));
registerBackend("webgpu", async (options) => (await import("@ampflow/gpu")).openWebGpuBackend(options));

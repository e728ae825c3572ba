export { openCpuBackend } from "./cpu-backend.ts";

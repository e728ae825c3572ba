import { type Browser, chromium } from "playwright-core";
import { hasSoftwareGpu, packagedChromium } from "./software-gpu.ts";

/** Without these, a page that draws to a WebGPU canvas in software loses its device. */
const SOFTWARE_VULKAN = ["--enable-features=Vulkan", "--use-vulkan=swiftshader", "--use-webgpu-adapter=swiftshader"];

/** Starts a headless Chromium with WebGPU: the one that `CHROMIUM_PATH` names, the packaged one, or Chrome. */
export function launchChromium({ webGpuCanvas = false } = {}): Promise<Browser> {
  const args = ["--enable-unsafe-webgpu", "--disable-quic", "--disable-background-networking"];
  if (process.env.CHROMIUM_PATH) return chromium.launch({ args, executablePath: process.env.CHROMIUM_PATH });
  if (!hasSoftwareGpu) return chromium.launch({ args, channel: "chrome" });

  const { executablePath, env } = packagedChromium();
  return chromium.launch({
    args: [...args, "--use-angle=swiftshader", "--enable-unsafe-swiftshader", ...(webGpuCanvas ? SOFTWARE_VULKAN : [])],
    executablePath,
    env: { ...process.env, ...env },
  });
}

import { type Browser, chromium } from "playwright-core";
import { hasSoftwareGpu, packagedChromium } from "./software-gpu.ts";

/** Starts a headless Chromium with WebGPU: the one that `CHROMIUM_PATH` names, the packaged one, or Chrome. */
export function launchChromium(): Promise<Browser> {
  const args = ["--enable-unsafe-webgpu", "--disable-quic", "--disable-background-networking"];
  if (process.env.CHROMIUM_PATH) return chromium.launch({ args, executablePath: process.env.CHROMIUM_PATH });
  if (!hasSoftwareGpu) return chromium.launch({ args, channel: "chrome" });

  const { executablePath, env } = packagedChromium();
  return chromium.launch({
    args: [...args, "--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    executablePath,
    env: { ...process.env, ...env },
  });
}

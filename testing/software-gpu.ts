// On Linux x64, an npm package supplies SwiftShader and Chromium, so tests need no GPU, root or apt.

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliDecompressSync } from "node:zlib";

export const hasSoftwareGpu = process.platform === "linux" && process.arch === "x64";

const cache = fileURLToPath(new URL("../node_modules/.cache/ampflow", import.meta.url));

/** Unpacks one of the package's archives once, and returns its folder. Safe to race. */
function unpacked(archive: string): string {
  const folder = join(cache, archive.split(".")[0]!);
  if (existsSync(folder)) return folder;

  const packageEntry = createRequire(import.meta.url).resolve("@sparticuz/chromium");
  const contents = brotliDecompressSync(readFileSync(join(dirname(packageEntry), "../../bin", archive)));
  mkdirSync(cache, { recursive: true });
  const staging = mkdtempSync(join(cache, "staging-"));
  if (archive.endsWith(".tar.br")) {
    const tar = spawnSync("tar", ["-x", "-C", staging], { input: contents });
    if (tar.status !== 0) throw new Error(`Could not unpack ${archive}: ${tar.error ?? tar.stderr}`);
  } else {
    writeFileSync(join(staging, "chromium"), contents, { mode: 0o755 });
    // Chromium looks for its graphics libraries beside itself.
    spawnSync("cp", ["-r", `${unpacked("swiftshader.tar.br")}/.`, staging]);
  }
  try {
    renameSync(staging, folder);
  } catch (error) {
    rmSync(staging, { recursive: true });
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

function libraryPath(folder: string): string {
  return [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
}

/** The variables that give a new Node process a software WebGPU adapter. Empty where there is none to give. */
export function softwareGpuEnvironment(): Record<string, string> {
  if (!hasSoftwareGpu) return {};
  const folder = unpacked("swiftshader.tar.br");
  return { VK_ICD_FILENAMES: join(folder, "vk_swiftshader_icd.json"), LD_LIBRARY_PATH: libraryPath(folder) };
}

/** The packaged Chromium, and the variables that give it its libraries and fonts. */
export function packagedChromium(): { executablePath: string; env: Record<string, string> } {
  return {
    executablePath: join(unpacked("chromium.br"), "chromium"),
    env: { LD_LIBRARY_PATH: libraryPath(join(unpacked("al2023.tar.br"), "lib")) },
  };
}

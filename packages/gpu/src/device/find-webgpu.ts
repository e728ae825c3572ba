import { UnsupportedFeatureError } from "@ampflow/core";

export function absent(reason: string, cause?: unknown): UnsupportedFeatureError {
  return new UnsupportedFeatureError(`The webgpu accelerator is not available: ${reason}`, { cause });
}

/** `navigator.gpu` where there is one, and in Node the optional `webgpu` package. */
export function findWebGpu(): GPU {
  const gpu = globalThis.navigator?.gpu;
  if (gpu) return gpu;
  if (typeof globalThis.process?.getBuiltinModule === "function") return loadDawn(globalThis.process);
  throw absent(
    "navigator.gpu is undefined. It needs a browser with WebGPU, and a page served over HTTPS or from localhost.",
  );
}

/** Dawn crashes if this is collected before its devices. Holding it does not keep the process alive. */
let dawn: GPU | undefined;

function loadDawn(process: NodeJS.Process): GPU {
  if (dawn) return dawn;
  // Dawn would find this out too, but slowly, and it would print warnings that cannot be caught.
  if (process.platform === "linux" && !hasVulkanDriver(process)) {
    throw absent("no Vulkan driver is installed. Install your GPU's, or name one in VK_DRIVER_FILES.");
  }
  try {
    // Bundlers do not follow this, and Node 20.19 can require an ES module.
    const load = process.getBuiltinModule("node:module").createRequire(import.meta.url);
    dawn = (load("webgpu") as { create(options: string[]): GPU }).create([]);
    return dawn;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code === "MODULE_NOT_FOUND" && message.includes("'webgpu'")
      ? absent('the optional package "webgpu" is not installed. Run "npm install webgpu".', error)
      : absent(`the package "webgpu" did not load: ${message.split("\n")[0]}`, error);
  }
}

/** Looks for a driver's manifest wherever the Vulkan loader would. */
function hasVulkanDriver({ env, getBuiltinModule }: NodeJS.Process): boolean {
  const { existsSync, readdirSync } = getBuiltinModule("node:fs");
  if (env.VK_DRIVER_FILES || env.VK_ICD_FILENAMES || env.VK_ADD_DRIVER_FILES) return true;
  const roots = [
    env.XDG_CONFIG_HOME ?? `${env.HOME}/.config`,
    env.XDG_DATA_HOME ?? `${env.HOME}/.local/share`,
    env.XDG_CONFIG_DIRS,
    env.XDG_DATA_DIRS,
    "/etc:/etc/xdg:/usr/local/etc:/usr/share:/usr/local/share:/run/opengl-driver/share",
  ];
  const folders = roots.flatMap((list) => list?.split(":") ?? []).map((root) => `${root}/vulkan/icd.d`);
  try {
    return folders.some((folder) => existsSync(folder) && readdirSync(folder).length > 0);
  } catch {
    // A folder that cannot be listed proves nothing.
    return true;
  }
}

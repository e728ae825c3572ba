// Two ways to get a texture on to a canvas.

import { type AcceleratorView, copy, getGpuDevice, unorm, vec4, wrapGpuTexture } from "ampflow";
import type { Image } from "./simulation.ts";

/** Shows what `draw` puts in the image, and resolves when the frame is done. */
export type Screen = (draw: (image: Image) => void) => Promise<void>;

/** Kernels write the canvas's own texture, so no pixel passes through the host. */
export function webGpuScreen(queue: AcceleratorView, canvas: HTMLCanvasElement): Screen {
  const context = canvas.getContext("webgpu") as GPUCanvasContext;
  context.configure({ device: getGpuDevice(queue), format: "rgba8unorm", usage: GPUTextureUsage.STORAGE_BINDING });
  return async (draw) => {
    const image = wrapGpuTexture(queue, vec4(unorm), [canvas.height, canvas.width], context.getCurrentTexture());
    draw(image);
    // The canvas takes its texture back when this task ends.
    queue.flush();
    image.dispose();
    await queue.wait();
  };
}

/** Kernels write a texture of ours, which is copied to the canvas. */
export function hostScreen(queue: AcceleratorView, canvas: HTMLCanvasElement): Screen {
  const context = canvas.getContext("2d")!;
  const pixels = context.createImageData(canvas.width, canvas.height);
  const image = queue.texture(vec4(unorm), [canvas.height, canvas.width], { bitsPerScalar: 8 });
  return async (draw) => {
    draw(image);
    await copy(image, pixels.data);
    context.putImageData(pixels, 0, 0);
  };
}

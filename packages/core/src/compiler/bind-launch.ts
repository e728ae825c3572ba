// The compiler's entry: a function and its captures become a kernel and the arguments of one launch.
//
//   captures/   takes the captures apart, on every launch; the rest runs once for each kind of launch
//   syntax/     parses the function's text
//   lowering/   runs the syntax over values/, with numbers/ and builtins/, and emits IR
//   finishing/  tidies the IR and checks its barriers

import type { Kernel } from "../ir/nodes.ts";
import type { Domain } from "../shapes/domain.ts";
import { Bindings, integerClasses, type Reader } from "./captures/bindings.ts";
import { isModest, readCaptures } from "./captures/read-captures.ts";
import { CompileCache } from "./compile-cache.ts";
import { assemble } from "./finishing/assemble.ts";
import type { Launch, TextureCapture, ViewCapture } from "./launch.ts";
import { lowerKernel } from "./lowering/lower-kernel.ts";
import type { Setting } from "./lowering/lowering.ts";
import { I32, MODEST } from "./numbers/range.ts";

/** A kernel, and where a launch finds each of its arguments. */
interface Compiled {
  readonly kernel: Kernel;
  readonly args: readonly Reader[];
  /** Positions among the resources of the inputs. */
  readonly buffers: readonly number[];
  readonly views: readonly number[];
  readonly textures: readonly number[];
}

const cache = new CompileCache<Compiled>();

/** Compiles a kernel, or finds it compiled, and takes the values of its captures as they are now. */
export function bindLaunch(
  domain: Domain,
  captures: unknown,
  kernel: unknown,
  target: { readonly checks: boolean },
): Launch {
  const { extent, tile } = domain;
  const inputs = readCaptures(kernel, captures);
  const largestExtent = isModest(extent) ? MODEST : I32.high;
  inputs.tokens.push(extent.length, tile?.[0], tile?.[1], tile?.[2], largestExtent, target.checks);
  const compiled =
    cache.find(inputs) ??
    cache.add(new Bindings(inputs, integerClasses.bySize), (bindings) =>
      compile(bindings, { rank: extent.length, tile, largestExtent, checks: target.checks }),
    );
  const { resources } = inputs;
  return {
    kernel: compiled.kernel,
    extent,
    args: compiled.args.map((read) => read(inputs)),
    sources: compiled.buffers.map((position) => resources[position]!.source),
    views: compiled.views.map((position) => resources[position] as ViewCapture),
    textures: compiled.textures.map((position) => resources[position] as TextureCapture),
  };
}

function compile(bindings: Bindings, setting: Setting): Compiled {
  const kernel = assemble(lowerKernel(bindings, setting, "effect").lowering, setting);
  return {
    kernel,
    args: kernel.params.map((param) => bindings.params.get(param)!),
    buffers: kernel.buffers.map((buffer) => bindings.buffers.get(buffer)!),
    views: kernel.views.map((view) => bindings.views.get(view)!),
    textures: kernel.textures.map((texture) => bindings.textures.get(texture)!),
  };
}

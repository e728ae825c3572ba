// From a kernel to a WGSL module, with what the host must bind to run it.

import {
  expandMath,
  forEachAccess,
  forEachExpression,
  type Kernel,
  type Memory,
  type Param,
  type SamplerBinding,
  type Statement,
  simplify,
  type TextureBinding,
} from "@ampflow/core/internal";
import type { FormatTable, HardwareFormat } from "../textures/formats.ts";
import { lowerTextures } from "../textures/lower-textures.ts";
import { EntryPoint } from "./entry-point.ts";
import { makeResultsExact } from "./exact-results.ts";
import { ExpressionPrinter } from "./expressions.ts";
import { keepRounding } from "./keep-rounding.ts";
import { ShaderWriter } from "./shader-writer.ts";
import { contains, type GlobalFences, StatementPrinter } from "./statements.ts";
import { TextureBindings } from "./texture-bindings.ts";
import { type ShaderTarget, ThreadInputs } from "./thread-inputs.ts";
import { memoryUses, WordArray } from "./word-array.ts";

/** WGSL leaves the largest size of a type to each shader compiler. */
const MAX_FIXED_BYTES = 2 ** 27;

/** One binding of group 0. */
export type Resource =
  | { readonly kind: "buffer"; readonly slot: number; readonly isWritten: boolean }
  | {
      readonly kind: "texture";
      readonly binding: TextureBinding;
      readonly format: HardwareFormat;
      readonly access: "sampled" | "write-only" | "read-write";
    }
  | { readonly kind: "sampler"; readonly sampler: SamplerBinding };

export interface DeclaredResource {
  readonly resource: Resource;
  readonly declaration: string;
}

export interface Shader {
  readonly code: string;
  /** The parameters in the `Arguments` struct, which is binding 0. */
  readonly params: readonly Param[];
  /** The slots of the parameters that tailoring writes in. */
  readonly geometrySlots: readonly number[];
  /** Bindings 1 and up. */
  readonly resources: readonly Resource[];
}

/** Leaves only what WGSL can say, in a kernel that `checkKernel` has accepted. */
export function prepareKernel(source: Kernel, formats: FormatTable): Kernel {
  const lowered = lowerTextures(makeResultsExact(source), formats);
  const expanded = expandMath(lowered, (callee) => callee.shaderBuiltin !== undefined);
  return keepRounding(simplify(expanded));
}

/** Every shader of one prepared kernel has the same resources. */
export function writeShader(kernel: Kernel, formats: FormatTable, target: ShaderTarget): Shader {
  const writer = new ShaderWriter(builtinsCalled(kernel));
  const arrays = new Map(
    [...memoryUses(kernel)].map(([memory, use]) => [
      memory,
      new WordArray(writer, memory, use, knownBytes(memory, target)),
    ]),
  );
  const textures = new TextureBindings(writer, kernel, formats);
  const inputs = new ThreadInputs(writer, kernel, target);

  const expressions = new ExpressionPrinter(writer, inputs, arrays);
  const statements = new StatementPrinter(writer, expressions, textures, globalFences(kernel, arrays, textures));
  const body = writer.collect(() => statements.print(kernel.body, "return"));

  const bound = [...bufferResources(kernel, arrays), ...textures.resources];
  const variables = [
    ...["var<uniform> args: Arguments;", ...bound.map(({ declaration }) => declaration)].map(
      (declaration, binding) => `@group(0) @binding(${binding}) ${declaration}`,
    ),
    ...[...arrays].flatMap(([{ kind }, { name, type }]) =>
      kind === "buffer" ? [] : `var<${kind === "tile" ? "workgroup" : "private"}> ${name}: ${type};`,
    ),
  ];
  const entryPoint = new EntryPoint(writer, inputs, kernel, target).around(body);
  const sections = [inputs.struct(), variables.join("\n"), entryPoint, ...writer.functions];
  return {
    code: `${sections.join("\n\n")}\n`,
    params: inputs.params,
    geometrySlots: [...inputs.geometrySlots],
    resources: bound.map(({ resource }) => resource),
  };
}

function knownBytes(memory: Memory, { tailoredTo }: ShaderTarget): number | undefined {
  if (memory.kind !== "buffer") return memory.byteLength;
  const bytes = tailoredTo?.memories[memory.slot]?.byteLength;
  return bytes !== undefined && bytes <= MAX_FIXED_BYTES ? bytes : undefined;
}

function builtinsCalled(kernel: Kernel): Set<string> {
  const names = new Set<string>();
  forEachExpression(kernel.body, (expr) => {
    if (expr.kind === "call") names.add(expr.callee.shaderBuiltin!);
  });
  return names;
}

function bufferResources(kernel: Kernel, arrays: ReadonlyMap<Memory, WordArray>): DeclaredResource[] {
  return kernel.buffers.flatMap((buffer) => {
    const array = arrays.get(buffer);
    if (!array) return [];
    const { name, type, isWritten } = array;
    return {
      resource: { kind: "buffer", slot: buffer.slot, isWritten },
      declaration: `var<storage, ${isWritten ? "read_write" : "read"}> ${name}: ${type};`,
    };
  });
}

/** Fencing device memory is costly, and needless when all writable buffers are touched after the last barrier. */
function globalFences(kernel: Kernel, arrays: ReadonlyMap<Memory, WordArray>, textures: TextureBindings): GlobalFences {
  const statements = inOrder(kernel.body);
  const last = statements.findLastIndex((statement) => contains([statement], ({ kind }) => kind === "barrier"));
  let ordersBuffers = false;
  forEachAccess(statements.slice(0, last + 1), ({ view: { memory } }) => {
    ordersBuffers ||= memory.kind === "buffer" && arrays.get(memory)!.isWritten;
  });
  const ordersTextures = textures.resources.some(
    ({ resource }) => resource.kind === "texture" && resource.access !== "sampled",
  );
  return [...(ordersBuffers ? ["storageBarrier();"] : []), ...(ordersTextures ? ["textureBarrier();"] : [])];
}

function inOrder(body: readonly Statement[]): Statement[] {
  return body.flatMap((statement) => (statement.kind === "block" ? inOrder(statement.body) : statement));
}

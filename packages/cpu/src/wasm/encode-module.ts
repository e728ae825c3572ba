import { list, sized, unsigned } from "./bytes.ts";
import { type EncodedFunction, typeCodes } from "./encode-function.ts";

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const [TYPES, IMPORTS, FUNCTIONS, EXPORTS, CODE] = [1, 2, 3, 7, 10] as const;
const [FUNCTION_TYPE, FUNCTION_KIND, MEMORY_KIND] = [0x60, 0, 2] as const;
const [UNSHARED_LIMITS, SHARED_LIMITS] = [
  [0, 0],
  [3, 0, ...unsigned(65536)],
] as const;

function section(id: number, items: readonly (readonly number[])[]): number[] {
  return [id].concat(sized(list(items)));
}

function name(text: string): number[] {
  return sized(Array.from(text, (character) => character.charCodeAt(0)));
}

/** A module that imports `heap.memory` and exports its first function as `run`. */
export function encodeModule(functions: readonly EncodedFunction[], isShared: boolean): Uint8Array<ArrayBuffer> {
  const types = functions.map(({ parameterCount }) => [
    FUNCTION_TYPE,
    ...sized(new Array(parameterCount).fill(typeCodes.i32)),
    0,
  ]);
  const memory = [...name("heap"), ...name("memory"), MEMORY_KIND, ...(isShared ? SHARED_LIMITS : UNSHARED_LIMITS)];
  const typeIndices = functions.map((_, index) => unsigned(index));
  const bodies = functions.map(({ bytes }) => bytes);
  return new Uint8Array(
    HEADER.concat(
      section(TYPES, types),
      section(IMPORTS, [memory]),
      section(FUNCTIONS, typeIndices),
      section(EXPORTS, [[...name("run"), FUNCTION_KIND, 0]]),
      section(CODE, bodies),
    ),
  );
}

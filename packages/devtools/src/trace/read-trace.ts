import { InvalidArgumentError } from "@ampflow/core";
import { describeValue } from "@ampflow/core/internal";
import { formatBytes } from "../units.ts";
import { checkTrace } from "./check-trace.ts";
import type { Trace } from "./format.ts";

/** Room for the largest recording, even if it is indented or saved as UTF-16. It may only ever grow. */
const MAX_FILE_BYTES = 500 * 2 ** 20;

/**
 * Reads a trace saved by this or any earlier release. Bytes may be UTF-8 or UTF-16, with or without a
 * byte-order mark. Throws an `InvalidArgumentError` that names the cause when the file is not a whole trace.
 *
 * @example
 * const trace = readTrace(await readFile("trace.json"));
 */
export function readTrace(file: string | Uint8Array | ArrayBuffer): Trace {
  const text = (typeof file === "string" ? file : decode(bytesOf(file))).trim();
  if (text === "") throw new InvalidArgumentError("The trace file is empty.");
  return checkTrace(parseJson(text));
}

export function checkFileSize(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new InvalidArgumentError(
    `The file is too large for a trace: it has ${formatBytes(bytes)}, and the limit is ${formatBytes(MAX_FILE_BYTES)}.`,
  );
}

function bytesOf(file: unknown): Uint8Array {
  if (ArrayBuffer.isView(file)) return new Uint8Array(file.buffer, file.byteOffset, file.byteLength);
  if (file instanceof ArrayBuffer) return new Uint8Array(file);
  throw new InvalidArgumentError(`readTrace takes a file's text or bytes, but got ${describeValue(file)}.`);
}

function decode(bytes: Uint8Array): string {
  checkFileSize(bytes.length);
  const encoding = encodingOf(bytes);
  try {
    // Streaming holds back a character that is cut in half, so that the file is reported as truncated.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true });
  } catch (cause) {
    throw new InvalidArgumentError(
      `The trace file is not valid ${encoding} text. If it is compressed, unpack it; if an editor saved it in another encoding, save it as UTF-8.`,
      { cause },
    );
  }
}

/** JSON begins with an ASCII character, so a zero byte beside it gives away UTF-16 that has no mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "UTF-16LE";
  if ((first === 0xfe && second === 0xff) || first === 0) return "UTF-16BE";
  return "UTF-8";
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const message = endsInsideObject(text)
      ? `The trace file is truncated: its JSON breaks off after ${text.length} characters. Copy or record it again.`
      : `The trace file is not JSON: ${(cause as Error).message}`;
    throw new InvalidArgumentError(message, { cause });
  }
}

function endsInsideObject(text: string): boolean {
  if (!text.startsWith("{")) return false;
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString && character === "\\") at++;
    // JSON has no line break in a string, so a quote is missing, and not the end.
    else if (inString && character === "\n") return false;
    else if (!inString && character === "{") depth++;
    else if (!inString && character === "}") depth--;
  }
  return depth > 0;
}

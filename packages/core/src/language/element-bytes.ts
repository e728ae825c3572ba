// One element's value to and from its bytes.

import { describeValue } from "../describe-value.ts";
import { type ElementType, type Storage, storedBoolean } from "../elements/element-type.ts";
import { InvalidArgumentError } from "../errors.ts";
import { castTo } from "./casts.ts";
import { Vector } from "./host-vector.ts";
import type { Value } from "./values.ts";

const accessors = {
  u8: "Uint8",
  i8: "Int8",
  u16: "Uint16",
  i16: "Int16",
  u32: "Uint32",
  i32: "Int32",
  f32: "Float32",
  f64: "Float64",
} as const satisfies Record<Storage, string>;

/** The value of the element at the start of `bytes`, which need not be aligned. */
export function decodeElement<T extends ElementType>(type: T, bytes: ArrayBufferView): Value<T> {
  return read(type, new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength), 0) as Value<T>;
}

/** The bytes of one element, converted as a kernel's store converts it. A list of numbers will do for a vector. */
export function encodeElement(type: ElementType, value: unknown, caller: string): Uint8Array {
  const bytes = new Uint8Array(type.byteLength);
  write(type, value, new DataView(bytes.buffer), 0, `${caller}: the value`);
  return bytes;
}

function read(type: ElementType, data: DataView, at: number): unknown {
  if (type === storedBoolean) return data.getUint8(at) !== 0;
  switch (type.kind) {
    case "scalar":
      return data[`get${accessors[type.storage]}`](at, true);
    case "vector": {
      const { component, length } = type;
      const lanes = Array.from({ length }, (_, lane) => read(component, data, at + lane * component.byteLength));
      return new Vector(component, lanes as number[]);
    }
    case "struct":
      return Object.fromEntries(
        Object.entries(type.fields).map(([name, field]) => [name, read(field, data, at + type.offsets[name]!)]),
      );
  }
}

function write(type: ElementType, value: unknown, data: DataView, at: number, path: string): void {
  const mismatch = (wanted: string) => {
    const given = value instanceof Vector ? `a ${value.type.name}` : describeValue(value);
    return new InvalidArgumentError(`${path} must be ${wanted} for the type ${type.name}, got ${given}.`);
  };
  switch (type.kind) {
    case "scalar":
      if (typeof value !== "number") throw mismatch("a number");
      data[`set${accessors[type.storage]}`](at, castTo[type.name](value), true);
      return;
    case "vector": {
      const lanes = value instanceof Vector ? value.components : value;
      if (!Array.isArray(lanes) || lanes.length !== type.length) throw mismatch(`a vector of ${type.length} numbers`);
      for (const [k, lane] of lanes.entries()) {
        write(type.component, lane, data, at + k * type.component.byteLength, `${path}.${"xyzw"[k]}`);
      }
      return;
    }
    case "struct":
      if (typeof value !== "object" || value === null) throw mismatch("an object");
      for (const [name, field] of Object.entries(type.fields)) {
        write(field, Reflect.get(value, name), data, at + type.offsets[name]!, `${path}.${name}`);
      }
  }
}

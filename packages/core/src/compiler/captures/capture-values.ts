// Turns the tokens of `read-captures.ts` into the values that the kernel sees. They serve every pass.

import type { ElementType, VectorType } from "../../elements/element-type.ts";
import * as ir from "../../ir/build.ts";
import type { View } from "../../ir/nodes.ts";
import type { SamplerBinding } from "../../ir/texture-nodes.ts";
import type { TileStatic } from "../../language/tile-static.ts";
import { ampNamespace } from "../builtins/amp.ts";
import { scratchView, wholeView } from "../builtins/view-geometry.ts";
import type { TextureCapture, ViewCapture } from "../launch.ts";
import { natural } from "../numbers/integers.ts";
import { I32, MODEST } from "../numbers/range.ts";
import { parseFunction, type Source } from "../syntax/parse.ts";
import { Compound, type Form, indexed } from "../values/compound.ts";
import { boolean, type Closure, describe, NULL, UNDEFINED, type Value, type ViewValue } from "../values/value.ts";
import { type Bindings, readers } from "./bindings.ts";
import { isModest, type Tag } from "./read-captures.ts";

export function captureValues(bindings: Bindings): { kernel: Value; captures: Value } {
  const decoder = new Decoder(bindings);
  return { kernel: decoder.value(""), captures: decoder.value("") };
}

class Decoder {
  readonly #bindings: Bindings;
  readonly #sources = new Map<string, Source>();
  /** The value made for each of the inputs' named objects. */
  readonly #named: Value[] = [];
  #token = 0;
  #number = 0;
  #resource = 0;

  constructor(bindings: Bindings) {
    this.#bindings = bindings;
  }

  value(name: string): Value {
    const tag = this.#next<Tag>();
    switch (tag) {
      case "number":
        return this.#bindings.number(name, this.#number++);
      case "boolean":
        return boolean(ir.ne(this.#bindings.param(name, "i32", readers.number(this.#number++)), 0));
      case "undefined":
        return UNDEFINED;
      case "null":
        return NULL;
      case "amp":
        return ampNamespace();
      case "function":
        return this.#closure(name);
      case "kernelFunction":
        return this.#kernelFunction(name);
      case "list":
        return this.#frozen("list", name, indexed(this.#repeat(this.#next(), (k) => this.value(`${name}[${k}]`))));
      case "object":
        return this.#frozen(
          "object",
          name,
          this.#repeat(this.#next(), () => this.#field(name)),
        );
      case "extent": {
        const dimensions = this.#repeat(this.#next(), (k) => this.#bindings.number(`${name}[${k}]`, this.#number++));
        return this.#frozen("extent", name, indexed(dimensions));
      }
      case "vector":
        return this.#vector(name, this.#next());
      case "elementType":
      case "tileStatic":
        this.#named.push(tag === "tileStatic" ? this.#tileStatic(name) : this.#elementType());
        return this.#named.at(-1)!;
      case "view":
        return this.#view(name);
      case "texture":
        return this.#texture(name);
      case "sampler":
        return this.#sampler(name);
    }
  }

  #next<T>(): T {
    return this.#bindings.inputs.tokens[this.#token++] as T;
  }

  #repeat<T>(length: number, make: (position: number) => T): T[] {
    return Array.from({ length }, (_, position) => make(position));
  }

  #field(owner: string): [string, Value] {
    const key = this.#next<string>();
    return [key, this.value(owner ? `${owner}.${key}` : key)];
  }

  #frozen(form: Form, name: string, entries: [string, Value][], type?: VectorType): Compound {
    const reason =
      `\`${name || "captures"}\` is captured, so every thread shares it and a kernel cannot change it. ` +
      "Change a copy, or store the result in a view.";
    return Compound.frozen(form, entries, reason, type?.component);
  }

  #closure(name: string): Closure {
    const text = this.#next<string>();
    const source = this.#sources.get(text) ?? parseFunction(text, name ? `The helper \`${name}\`` : "The kernel");
    this.#sources.set(text, source);
    const ownName = name.split(".").at(-1) || source.ownName || "kernel";
    return { kind: "closure", name: ownName, node: source.root, source, scope: undefined };
  }

  #kernelFunction(name: string): Value {
    const factory = this.#closure(name);
    const captures = this.value("");
    return {
      kind: "builtin",
      name: factory.name,
      call(lowering, args, use) {
        const helper = lowering.call(factory, [captures, ampNamespace()]);
        if (helper.kind === "closure" || helper.kind === "builtin" || helper.kind === "choice") {
          return lowering.call(helper, args, use);
        }
        return lowering.fail(`The factory of \`${factory.name}\` must return a function, got ${describe(helper)}.`);
      },
    };
  }

  #vector(name: string, type: VectorType): Value {
    const { storage } = type.component;
    const kind = storage === "f64" ? "double" : storage === "f32" ? "float" : "any";
    const lanes = this.#repeat(type.length, (k) => this.#bindings.number(`${name}.${"xyzw"[k]}`, this.#number++, kind));
    return this.#frozen("vector", name, indexed(lanes), type);
  }

  #elementType(): Value {
    const elementType = this.#bindings.inputs.named[this.#named.length] as ElementType;
    return { kind: "builtin", name: this.#next(), elementType };
  }

  #tileStatic(name: string): Value {
    const { type, shape } = this.#bindings.inputs.named[this.#named.length] as TileStatic;
    this.#token += 2;
    return this.#named[this.#next<number>()] ?? scratchView("tile", name, type, shape);
  }

  #resourceNamed<Capture extends ViewCapture | TextureCapture>(name: string, tokens: number) {
    const resource = this.#resource++;
    const capture = this.#bindings.inputs.resources[resource] as Capture;
    const buffer = this.#bindings.buffer(name, this.#next());
    this.#token += tokens;
    const extents = capture.shape.map((_, axis) =>
      this.#bindings.param(`${name}.extent${axis}`, "i32", readers.extent(resource, axis)),
    );
    return { resource, capture, buffer, extents };
  }

  #view(name: string): ViewValue {
    const { resource, capture, buffer, extents } = this.#resourceNamed<ViewCapture>(name, 4);
    const { elementType, isReadonly, shape } = capture;
    const stride = (axis: number) =>
      axis === shape.length - 1
        ? ir.int(1)
        : this.#bindings.param(`${name}.stride${axis}`, "i32", readers.stride(resource, axis));
    const view: View = {
      name,
      memory: buffer,
      elementBytes: elementType.byteLength,
      alignment: elementType.alignment,
      origin: this.#bindings.param(`${name}.origin`, "i32", readers.origin(resource)),
      extents,
      strides: this.#repeat(shape.length, stride),
    };
    this.#bindings.views.set(view, resource);
    const most = isModest(shape) ? MODEST : I32.high;
    return wholeView(
      view,
      elementType,
      extents.map((extent) => natural(extent, most)),
      isReadonly,
    );
  }

  #texture(name: string): Value {
    const { resource, capture, buffer, extents } = this.#resourceNamed<TextureCapture>(name, 6);
    const { format, firstLevel, levelCount, elementType, access } = capture;
    const binding = { name, buffer, format, extents, firstLevel, levelCount };
    this.#bindings.textures.set(binding, resource);
    return { kind: "texture", binding, elementType, access };
  }

  #sampler(name: string): Value {
    const binding: SamplerBinding = {
      filter: this.#next(),
      address: this.#next(),
      native: this.#next(),
      border: this.#repeat(4, (k) => this.#bindings.param(`${name}.border${k}`, "f32", readers.number(this.#number++))),
    };
    return { kind: "sampler", binding };
  }
}

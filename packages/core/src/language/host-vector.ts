// Short vectors on the host. Their methods come from the table that the compiler uses too.

import { describeValue } from "../describe-value.ts";
import { i32, type ScalarType, u32, type VectorType } from "../elements/element-type.ts";
import { InvalidArgumentError } from "../errors.ts";
import { castTo } from "./casts.ts";
import { hostOperators } from "./host-operators.ts";
import {
  componentFor,
  loadedComponent,
  refusalOf,
  type Scalars,
  swizzleLanes,
  type VectorOperation,
  vectorConstructors,
  vectorOperations,
} from "./vector-operations.ts";

const typesByComponent = new Map<ScalarType, VectorType[]>();
for (const type of vectorConstructors.values()) {
  typesByComponent.set(type.component, [...(typesByComponent.get(type.component) ?? []), type]);
}

let hasMembers = false;

/** The class behind `Vec2`, `Vec3` and `Vec4`. */
export class Vector {
  readonly type: VectorType;
  readonly components: number[];

  /** Takes two to four lanes. */
  constructor(component: ScalarType, lanes: readonly number[]) {
    if (!hasMembers) defineMembers();
    const cast = castTo[component.name];
    this.type = typesByComponent.get(loadedComponent(component))![lanes.length - 2]!;
    this.components = lanes.map((lane) => cast(lane));
  }

  [Symbol.iterator](): IterableIterator<number> {
    return this.components.values();
  }

  toString(): string {
    return `(${this.components.join(", ")})`;
  }

  toJSON(): number[] {
    return [...this.components];
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const [name] = [...vectorConstructors].find(([, type]) => type === this.type)!;
    return `${name}${this}`;
  }
}

/** Makes a vector from nothing (zeros), one number (repeated), or numbers and vectors laid end to end. */
export function constructVector(name: string, type: VectorType, parts: readonly unknown[]): Vector {
  const lanes = parts.flatMap((part) => (part instanceof Vector ? part.components : [part]));
  const filled = lanes.length <= 1 ? Array(type.length).fill(lanes.length === 0 ? 0 : lanes[0]) : lanes;
  if (filled.length !== type.length || filled.some((lane) => typeof lane !== "number")) {
    throw new InvalidArgumentError(
      `amp.${name}: expected one number, or numbers and vectors with ${type.length} components in all, got ${describeValue(lanes)}.`,
    );
  }
  return new Vector(type.component, filled);
}

const floats: Scalars<number> = {
  constant: (value) => value,
  unary: (operator, x) => (operator === "-" ? -x : ~x),
  binary: (operator, a, b) => hostOperators[operator](a, b),
  math: (name, ...args) => Reflect.apply(Math[name], Math, args),
};

// A product of 32-bit integers loses its low bits in a double, and those are the ones that a kernel keeps.
const integers: Scalars<number> = {
  ...floats,
  binary: (operator, a, b) =>
    operator === "*" && Number.isInteger(a) && Number.isInteger(b) ? Math.imul(a, b) : floats.binary(operator, a, b),
};

function lanesOf(operand: unknown, size: number, caller: string): readonly number[] {
  if (typeof operand === "number") return Array(size).fill(operand);
  if (operand instanceof Vector && operand.type.length === size) return operand.components;
  const given = operand instanceof Vector ? operand.type.name : describeValue(operand);
  throw new InvalidArgumentError(`${caller}: expected a number or a vector of ${size} components, got ${given}.`);
}

function applyOperation(name: string, operation: VectorOperation, self: Vector, args: unknown[]): unknown {
  const size = self.type.length;
  const operands = [self, ...Array.from({ length: operation.arity }, (_, k) => args[k])];
  const lanes = operands.map((operand) => lanesOf(operand, size, name));
  const ofVectors = operands.filter((operand) => operand instanceof Vector).map((vector) => vector.type.component);
  const component = componentFor(operation, ofVectors, () => !lanes.flat().every(Number.isSafeInteger));
  const refusal = refusalOf(name, operation, component, size);
  if (refusal) throw new InvalidArgumentError(refusal);
  const result = operation.apply(component === i32 || component === u32 ? integers : floats, lanes, component);
  switch (operation.result) {
    case "vector":
      return new Vector(component, result);
    case "number":
      return castTo[component.storage](result[0]!);
    case "boolean":
      return result[0] === 1;
    case "assignment":
      return store(self, [...result.keys()], result);
  }
}

function store(self: Vector, lanes: readonly number[], values: readonly number[]): void {
  const converted = values.map((value) => castTo[self.type.component.name](value));
  for (const [k, lane] of lanes.entries()) self.components[lane] = converted[k]!;
}

function swizzle(name: string): PropertyDescriptor {
  const lanesIn = (self: Vector) => {
    const lanes = swizzleLanes(name, self.type.length);
    if (lanes) return lanes;
    throw new InvalidArgumentError(`A ${self.type.name} has too few components for ".${name}".`);
  };
  return {
    get(this: Vector) {
      const values = lanesIn(this).map((lane) => this.components[lane]!);
      return values.length === 1 ? values[0] : new Vector(this.type.component, values);
    },
    set(this: Vector, value: unknown) {
      const lanes = lanesIn(this);
      if (new Set(lanes).size < lanes.length) {
        throw new InvalidArgumentError(`".${name}" names a component twice, so it can be read but not assigned.`);
      }
      store(this, lanes, lanesOf(value, lanes.length, `.${name}`));
    },
  };
}

// There are 680 swizzles, so they wait until the first vector is made.
function defineMembers(): void {
  hasMembers = true;
  for (const [name, operation] of vectorOperations) {
    const method = function (this: Vector, ...args: unknown[]) {
      return applyOperation(name, operation, this, args);
    };
    Object.defineProperty(Vector.prototype, name, { value: method, writable: true, configurable: true });
  }
  const extend = (prefix: string, letters: string): void => {
    for (const letter of letters) {
      Object.defineProperty(Vector.prototype, prefix + letter, swizzle(prefix + letter));
      if (prefix.length < 3) extend(prefix + letter, letters);
    }
  };
  extend("", "xyzw");
  extend("", "rgba");
}

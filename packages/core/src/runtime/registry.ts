// Which accelerators exist, which are open, and which is the default.

import type { AcceleratorName, Backend, OpenBackend, OpenOptions } from "../backend/backend.ts";
import { AmpError, InvalidArgumentError, UnsupportedFeatureError } from "../errors.ts";
import type { Accelerator } from "./accelerator.ts";
import { checkValue, oneOf } from "./check-options.ts";

/** In order of preference. */
const NAMES: readonly AcceleratorName[] = ["webgpu", "cpu", "reference"];
const NAME = oneOf(...NAMES);

const openers = new Map<AcceleratorName, OpenBackend>([
  ["reference", async (options) => (await import("../reference/reference-backend.ts")).openReferenceBackend(options)],
]);

/** An accelerator, or why it is absent. */
export interface Availability {
  readonly name: AcceleratorName;
  readonly accelerator?: Accelerator;
  readonly reason?: string;
}

export function registerBackend(name: AcceleratorName, open: OpenBackend): void {
  openers.set(name, open);
}

export async function openBackend(name: AcceleratorName, options: OpenOptions, caller: string): Promise<Backend> {
  checkValue(caller, "the name", name, NAME);
  const open = openers.get(name);
  if (!open) throw new UnsupportedFeatureError(`The ${name} accelerator is not part of this build.`);
  try {
    return await open(options);
  } catch (cause) {
    if (cause instanceof AmpError) throw cause;
    throw new UnsupportedFeatureError(`The ${name} accelerator could not be opened: ${cause}`, { cause });
  }
}

/** The shared accelerators. */
export class Registry {
  readonly #wrap: (backend: Backend, name: AcceleratorName) => Accelerator;
  readonly #open = new Map<AcceleratorName, Accelerator>();
  readonly #opening = new Map<AcceleratorName, Promise<Accelerator>>();
  #requestedDefault: AcceleratorName | undefined;
  /** The default that has been handed out. */
  #default: Accelerator | undefined;
  #choosing: Promise<Accelerator> | undefined;

  constructor(wrap: (backend: Backend, name: AcceleratorName) => Accelerator) {
    this.#wrap = wrap;
  }

  /** The accelerator of this name, if it is open. */
  peek(name: AcceleratorName): Accelerator | undefined {
    const accelerator = this.#open.get(name);
    return accelerator?.isDisposed ? undefined : accelerator;
  }

  async get(name: AcceleratorName): Promise<Accelerator> {
    const open = this.peek(name);
    if (open) return open;
    const opening =
      this.#opening.get(name) ??
      openBackend(name, {}, "Accelerator.get")
        .then((backend) => this.#adopt(backend, name))
        .finally(() => this.#opening.delete(name));
    this.#opening.set(name, opening);
    return opening;
  }

  /** The default, if it is open. */
  peekDefault(): Accelerator | undefined {
    return this.#default?.isDisposed ? undefined : this.#default;
  }

  async getDefault(): Promise<Accelerator> {
    const open = this.peekDefault();
    if (open) return open;
    this.#choosing ??= this.#choose().finally(() => {
      this.#choosing = undefined;
    });
    return this.#choosing;
  }

  setDefault(name: AcceleratorName): void {
    checkValue("Accelerator.setDefault", "the name", name, NAME);
    const current = this.peekDefault()?.name ?? (this.#choosing && (this.#requestedDefault ?? "being chosen"));
    if (current && current !== name) {
      throw new InvalidArgumentError(
        `Accelerator.setDefault: the default is already ${current}. Set it before its first use, or call Accelerator.get("${name}").`,
      );
    }
    this.#requestedDefault = name;
  }

  survey(): Promise<Availability[]> {
    const look = (name: AcceleratorName) =>
      this.get(name).then(
        (accelerator) => ({ name, accelerator }),
        (error: AmpError) => ({ name, reason: error.message }),
      );
    return Promise.all(NAMES.map(look));
  }

  #adopt(backend: Backend, name: AcceleratorName): Accelerator {
    const accelerator = this.#wrap(backend, name);
    this.#open.set(name, accelerator);
    return accelerator;
  }

  async #choose(): Promise<Accelerator> {
    const name = this.#requestedDefault ?? nameInEnvironment();
    const gpu = name ? undefined : await this.get("webgpu").catch(() => undefined);
    this.#default = gpu && !gpu.isEmulated ? gpu : await this.get(name ?? "cpu");
    return this.#default;
  }
}

function nameInEnvironment(): AcceleratorName | undefined {
  const name = globalThis.process?.env?.AMPFLOW_ACCELERATOR;
  if (!name) return undefined;
  checkValue("Accelerator.get", "the variable AMPFLOW_ACCELERATOR", name, NAME);
  return name as AcceleratorName;
}

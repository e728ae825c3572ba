import { InvalidArgumentError } from "../errors.ts";

/** The classes are exported for `instanceof`, but users who come from C++ AMP will try their constructors. */
export function refuseNew(className: string, instead: string): never {
  throw new InvalidArgumentError(`${className} is not made with new. Use ${instead}.`);
}

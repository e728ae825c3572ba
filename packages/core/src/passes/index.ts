export { expandMath } from "./expand-math.ts";
export { freshCopy } from "./fresh-copy.ts";
export { type Fused, FusionGroup, type IsDead } from "./fusion/fusion-group.ts";
export { simplify } from "./simplify/simplify.ts";
export { specialise } from "./specialise.ts";

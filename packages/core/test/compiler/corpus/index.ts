import { control } from "./control.ts";
import { numbers } from "./numbers.ts";
import { structures } from "./structures.ts";

export const corpus = { ...numbers, ...control, ...structures };

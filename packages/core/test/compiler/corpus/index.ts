import { control } from "./control.ts";
import { mixtures } from "./mixtures.ts";
import { numbers } from "./numbers.ts";
import { programs } from "./programs.ts";
import { structures } from "./structures.ts";

export const corpus = { ...numbers, ...programs, ...control, ...structures, ...mixtures };

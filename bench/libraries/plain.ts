import type { Library } from "./library.ts";

export const plainJavaScript: Library = {
  name: "Plain JS",
  async open(workload, inputs) {
    const loop = workload.plain(...inputs.map(({ data }) => data));
    return { resident: async () => loop(), hostToHost: async () => loop(), close() {} };
  },
};

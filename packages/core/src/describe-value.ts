/** Names any value briefly for an error message, without running user code or throwing. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) {
    const isShortAndFlat = value.length <= 8 && !value.some(Array.isArray);
    return isShortAndFlat ? `[${value.map(describeValue).join(", ")}]` : `an array of ${value.length} items`;
  }
  const className: string = Object.getPrototypeOf(value)?.constructor?.name ?? "Object";
  if (className === "Object") return "an object";
  return `${/^[AEIO]/.test(className) ? "an" : "a"} ${className}`;
}

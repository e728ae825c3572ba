/** The most that the compiler accepts. Each is far above real use, and keeps a runaway input from taking long. */
export const compilerLimits = {
  /** Characters in the text of one function. */
  textLength: 200_000,
  /** Expressions and statements inside one another, through every inlined call. */
  syntaxDepth: 500,
  /** Branches and loops inside one another, through every inlined call. */
  controlDepth: 60,
  /** Calls inside one another. */
  callDepth: 100,
  /** Expressions, statements and operations, once every helper is inlined. */
  inlinedSize: 200_000,
  /** Captured values, each item of a list or an object counted. */
  captures: 4096,
  /** Captured lists, objects and kernel functions inside one another. */
  captureDepth: 200,
  /** Bytes in all of a thread's local arrays. */
  localBytes: 32_768,
} as const;

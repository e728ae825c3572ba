/** A failure that the person at the terminal can mend, so it is printed without a stack. */
export class CommandError extends Error {
  readonly exitCode: number = 1;
}

/** The command line itself is wrong. */
export class UsageError extends CommandError {
  override readonly exitCode = 2;

  constructor(message: string) {
    super(`${message} See ampflow --help.`);
  }
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "part of the path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EADDRINUSE: "it is in use; choose another with --port",
};

/** Words an error of the operating system, or of the trace reader, as `Cannot <action>: <cause>`. */
export function failureTo(action: string, error: unknown): CommandError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  const cause = SYSTEM_CAUSES[code];
  return new CommandError(`Cannot ${action}: ${cause ? `${cause}.` : message}`, { cause: error });
}

/** Enough to reach the user's code from inside a flow. */
const STACK_DEPTH = 40;

/** `file:line:column` of the nearest caller outside ampflow. There is none when a bundler put both in one file. */
export function callSite(): string | undefined {
  const [own, ...callers] = stackLocations();
  if (!own) return undefined;
  const workspaces = /^(.*[\\/]packages[\\/])core[\\/](?:src|dist)[\\/]/.exec(own)?.[1];
  const folder = own.replace(/[^\\/]*$/, "");
  const isOurs = (location: string) =>
    workspaces
      ? location.startsWith(workspaces) && /^\w+[\\/](?:src|dist)[\\/]/.test(location.slice(workspaces.length))
      : location.startsWith(folder);
  return callers.find((location) => !isOurs(location) && !/^node:|[\\/]node_modules[\\/]rxjs[\\/]/.test(location));
}

function stackLocations(): string[] {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = STACK_DEPTH;
  const { stack = "" } = new Error();
  Error.stackTraceLimit = limit;
  // V8 writes "at name (location)" or "at location", and the other engines "name@location".
  const frame = /^(?:\s*at (?:async )?(?:.*? \()?|[^@]*@)(.+:\d+:\d+)\)?$/;
  return stack.split("\n").flatMap((line) => frame.exec(line)?.[1] ?? []);
}

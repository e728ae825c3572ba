import { request } from "node:http";
import { expect, test } from "vitest";
import { pipeline, traceOf } from "../programs.ts";
import { createProject, PRELUDE } from "../project.ts";

const project = createProject();
const trace = await traceOf(pipeline);
project.write("trace.json", JSON.stringify(trace));

/** Sends the path and the headers as they are, which `fetch` would not. */
function ask(url, options) {
  return new Promise((resolve, reject) => {
    request(url, options, (response) => resolve(response.resume().statusCode))
      .on("error", reject)
      .end();
  });
}

test("the server gives the page and the trace, nothing else, and only to this machine's own pages", async () => {
  const server = project.start(["inspect", "trace.json"]);
  const url = await server.url();
  const { port, hostname, origin } = new URL(url);
  expect(hostname).toBe("127.0.0.1");
  expect(await (await fetch(url)).text()).toMatch(/^<!doctype html>/);
  expect((await (await fetch(`${url}state`)).json()).trace).toEqual(trace);

  for (const path of [
    "/trace.json",
    "/package.json",
    "/../package.json",
    "/%2e%2e/package.json",
    "/assets/preload.js",
  ]) {
    expect(await ask(url, { path }), path).toBe(404);
  }
  expect(await ask(url, { method: "POST", path: "/state" })).toBe(405);

  const cases = [
    [{ host: `localhost:${port}` }, 200],
    [{ origin }, 200],
    [{ host: `example.test:${port}` }, 403],
    [{ host: `localhost.example.test:${port}` }, 403],
    [{ host: "example.test", origin: "http://example.test" }, 403],
    [{ origin: "https://example.test" }, 403],
    [{ origin: "http://127.0.0.1:1" }, 403],
    [{ origin: "null" }, 403],
  ];
  for (const path of ["/", "/state"]) {
    for (const [headers, status] of cases)
      expect(await ask(url, { path, headers }), JSON.stringify(headers)).toBe(status);
  }

  const second = await project.run("inspect", "trace.json", "--port", port);
  expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining(`port ${port}: it is in use`) });
  server.child.kill("SIGINT");
  expect(await server.ended).toMatchObject({ code: 0 });
});

test("the server outlives the script, and ends with its exit code", async () => {
  project.write("fails.js", `${PRELUDE} await step(); process.exitCode = 3;`);
  const server = project.start(["inspect", "fails.js"]);
  await server.printed(/exited with code 3/);
  const state = await (await fetch(`${await server.url()}state`)).json();
  expect(state).toMatchObject({ status: "exited with code 3", isFinal: true, trace: { title: "fails.js" } });
  server.child.kill("SIGINT");
  expect(await server.ended).toMatchObject({ code: 3 });
});

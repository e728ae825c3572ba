import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { ServedState } from "../inspector/standalone.ts";
import { failureTo } from "./command-error.ts";
import { inspectorPage } from "./page.ts";

/** Any port, since the inspector may be reached through a forwarded one. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy": "frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
};

/** What is being inspected. */
export interface Subject {
  /** Changes whenever the state does. */
  readonly revision: number;
  state(): ServedState;
}

export interface Server {
  readonly url: string;
  close(): void;
}

/** Serves the inspector on loopback: the page at `/`, its data at `/state`, and nothing else. */
export async function serve(subject: Subject, port: number): Promise<Server> {
  const page = inspectorPage();
  const run = randomUUID();
  const server = createServer((request, response) => {
    const path = request.url?.split("?")[0];
    if (!isFromThisMachine(request)) return send(response, 403, "text/plain", "Foreign Host or Origin.\n");
    if (request.method !== "GET" && request.method !== "HEAD") {
      return send(response.setHeader("Allow", "GET, HEAD"), 405, "text/plain", "Method not allowed.\n");
    }
    if (path === "/") return send(response, 200, "text/html", page);
    if (path !== "/state") return send(response, 404, "text/plain", "Not found.\n");
    const tag = `"${run}-${subject.revision}"`;
    const isKnown = request.headers["if-none-match"] === tag;
    const body = isKnown ? "" : JSON.stringify(subject.state());
    send(response.setHeader("ETag", tag), isKnown ? 304 : 200, "application/json", body);
  });

  try {
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    throw failureTo(`listen on port ${port}`, error);
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}

/** Host stops a site whose name is made to point here, and Origin stops one that asks directly. */
function isFromThisMachine({ headers: { host = "", origin } }: IncomingMessage): boolean {
  return LOOPBACK_HOST.test(host) && (origin === undefined || origin === `http://${host}`);
}

function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` }).end(body);
}

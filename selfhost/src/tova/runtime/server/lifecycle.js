// A request from arrival to log line, and the server from start to stop.
import { $sleep } from "../library/functions.js";
import { $$parseWire, $try_fn } from "../library/outcomes.js";
import { $$messageOf } from "../library/values.js";
import { $$app, $$portVariable, $$refuse } from "./app.js";
import { $$addCors } from "./cors.js";
import { $$Exchange, $$decoded } from "./exchange.js";
import { $$LEVELS, $$attempt, $$flushLog, $$logFailure, $$logLine, $$logger } from "./log.js";
import { $$dispatch, $$findRoute, $$through } from "./routes.js";

/** The declared stages, in their order. @type {Step[]} */
const $$pipeline = [];

/** What every request meets: its form, OPTIONS and the body limit. @type {(exchange: Exchange, next: Fn) => Soon<Response>} */
function $$admit(exchange, next) {
  const { method } = exchange;
  if ($$decoded(exchange.path) === null) return exchange.fail(400, "Bad Request");
  if (method === "GET" || method === "HEAD") return next();
  if (method === "OPTIONS" && !$$findRoute(exchange)) return new Response(null, { status: 204 });
  return exchange.receive().then((fits) => (fits ? next() : exchange.fail(413, "Payload Too Large")), () => exchange.fail(400, "Bad Request"));
}

/** @type {(exchange: Exchange) => Soon<Response>} */
function $$resolve(exchange) {
  let response = $$dispatch(exchange) ?? null;
  if (response === null) for (const fallback of Object.values($$app.fallbacks).flat()) response ??= fallback(exchange);
  return response ?? exchange.fail(404, "Not Found");
}

/** @type {(exchange: Exchange, thrown: any) => Promise<Response>} */
async function $$recover(exchange, thrown) {
  $$logFailure(`${exchange.method} ${exchange.path}`, thrown, { rid: exchange.id });
  try {
    const custom = await $$app.onError?.(thrown, exchange.raw());
    if (custom != null) return custom instanceof Response ? custom : exchange.json(custom, 500);
  } catch (again) {
    $$logFailure("on_error failed", again, { rid: exchange.id });
  }
  return exchange.fail(500, "Internal Server Error");
}

/** Text as it stands between the quotes of JSON; most needs no change. @type {(s: string) => string} */
const $$jsonText = (s) => (/[^ !#-[\]-~]/.test(s) ? JSON.stringify(s).slice(1, -1) : s);

/** @type {(exchange: Exchange, response: Response, startedAt: number) => Response | undefined} */
function $$conclude(exchange, response, startedAt) {
  const { status } = response;
  if ($$logger.least <= $$LEVELS.info) {
    const { method, path, id } = exchange;
    const now = Date.now();
    $$logLine("info", `"msg":"${method} ${$$jsonText(path)}","rid":"${$$jsonText(id)}","status":${status},"ms":${now - startedAt}`, now);
  }
  if (response === exchange.complete) return response;
  if (status === 101) return undefined;
  if (response.headers.get("content-type") === "text/event-stream") exchange.server?.timeout(exchange.request, 0);
  // The headers of a fetched response, or of Response.redirect, cannot change.
  if ($try_fn(() => $$addCors(exchange.request, response.headers)).__tag === "Ok") return response;
  const copy = new Response(response.body, response);
  $$addCors(exchange.request, copy.headers);
  return copy;
}

/** A plain GET has nothing to meet but its route, unless stages are declared. @type {(request: Request, server?: any) => Soon<Response | undefined>} */
export function $$handle(request, server) {
  const startedAt = Date.now();
  const exchange = new $$Exchange(request, server);
  let answer;
  try {
    if ($$app.stopping) answer = exchange.fail(503, "Service Unavailable");
    else if ($$app.within) answer = $$app.within(exchange, () => $$through($$pipeline, exchange, $$resolve));
    else if ($$pipeline.length === 1 && exchange.method === "GET" && !exchange.path.includes("%")) answer = $$resolve(exchange);
    else answer = $$through($$pipeline, exchange, $$resolve);
  } catch (thrown) {
    answer = $$recover(exchange, thrown);
  }
  if (answer instanceof Response) return $$conclude(exchange, answer, startedAt);
  $$app.active++;
  return Promise.resolve(answer)
    .catch((thrown) => $$recover(exchange, thrown))
    .then((response) => {
      $$app.active--;
      return $$conclude(exchange, response, startedAt);
    });
}

/** @type {(moment: string) => Promise<void>} */
async function $$runHooks(moment) {
  for (const f of $$app.hooks[moment]) await f();
}

async function $$assemble() {
  const { upgrade, compression, limit, session, files } = $$app.stages;
  $$pipeline.push(...[upgrade, compression, $$admit, limit, session, files].filter((stage) => stage !== undefined));
  process.on("exit", $$flushLog);
  await $$runHooks("prepare");
}

/** @type {(server: any) => Promise<void>} */
async function $$shutDown(server) {
  if ($$app.stopping) return;
  $$app.stopping = true;
  $$flushLog();
  console.log("Tova server shutting down...");
  await $$runHooks("draining");
  for (const close of [...$$app.connections]) close();
  const deadline = Date.now() + 10000;
  do await $sleep(10);
  while (($$app.active > 0 || server.pendingRequests > 0) && Date.now() < deadline);
  for (const f of $$app.hooks.on_stop) await $$attempt("on_stop", f);
  for (const f of $$app.hooks.finish) await $$attempt("Stopping", f);
  server.stop(true);
  process.exit(0);
}

/** Starts the server, once all its declarations have run. Option: `endsWithParent`. @type {(options?: Dict) => Promise<void>} */
export async function $$listen({ endsWithParent = !!process.env.TOVA_DEV_RELOAD_PORT } = {}) {
  if (!globalThis.Bun) $$refuse("Error: a Tova server runs on Bun; install it with `npm install -g bun`, and start this file with `bun`");
  const variable = $$app.name !== null && process.env[$$portVariable($$app.name)] ? $$portVariable($$app.name) : "PORT";
  const port = process.env[variable] || "3000";
  if (!/^\d+$/.test(port) || Number(port) > 65535) $$refuse(`Error: ${variable} must be a port number, but is ${port}`);
  /** @type {any} */
  let server;
  try {
    await $$assemble();
    // Our own check gives the JSON answer; the limit of Bun only bounds what nobody reads.
    /** @type {any} */
    const options = { port: Number(port), hostname: process.env.HOST || undefined, idleTimeout: 120, maxRequestBodySize: $$app.maxBody + 2 ** 26 };
    server = Bun.serve({ ...options, ...$$app.options, development: false, reusePort: false, fetch: $$handle });
  } catch (thrown) {
    const taken = /** @type {any} */ (thrown)?.code === "EADDRINUSE";
    $$refuse(taken ? `Error: port ${port} is in use; choose another with ${variable}` : `Error: the server cannot start: ${$$messageOf(thrown)}`);
  }
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => $$shutDown(server));
  const parent = process.ppid;
  if (endsWithParent) setInterval(() => process.ppid === parent || $$shutDown(server), 500);
  process.on("unhandledRejection", (thrown) => $$logFailure("Unhandled rejection", thrown));
  console.log(`Tova server ${$$app.name === null ? "" : `[${$$app.name}] `}running on http${$$app.secure ? "s" : ""}://localhost:${server.port}/`);
  for (const f of $$app.hooks.on_start) if (!(await $$attempt("on_start", f))) process.exit(1);
  process.on("uncaughtException", (thrown) => $$logFailure("Uncaught exception", thrown));
  await $$runHooks("running");
  if (process.env.TOVA_DEV_RELOAD_PORT) process.send?.("listening");
}

/** Makes the server ready for `request`, without a socket, schedules or a log of requests. */
export async function $$prepareForTests() {
  if (!process.env.LOG_LEVEL) $$logger.least = $$LEVELS.warn;
  await $$assemble();
  await $$runHooks("on_start");
}

/** In a test: asks the file's server, and gives `{status, headers, data, raw}`. Options: `body`, `headers`. @type {(method: string, path: string, options?: Dict) => Promise<Dict>} */
export async function $$request(method, path, options) {
  const headers = new Headers(options?.headers ?? {});
  let body = options?.body ?? undefined;
  if (body !== undefined && typeof body !== "string" && ![FormData, URLSearchParams, Blob, Uint8Array].some((type) => body instanceof type)) {
    body = JSON.stringify(body);
    if (!headers.has("content-type")) headers.set("content-type", "application/json");
  }
  const raw = /** @type {Response} */ (await $$handle(new Request(`http://localhost${path}`, { method, headers, body })));
  const text = raw.headers.get("content-type") === "text/event-stream" ? "" : await raw.clone().text();
  const named = Object.defineProperty(Object.fromEntries(/** @type {any} */ (raw.headers)), "get", { value: (/** @type {string} */ name) => raw.headers.get(name) });
  return { status: raw.status, headers: named, data: $try_fn(() => $$parseWire(text)).value ?? null, raw };
}

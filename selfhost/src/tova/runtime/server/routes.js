// Routes, remote calls and the middleware around both.
import { $$quoteRegex } from "../library/formats.js";
import { $$isObject, $$put } from "../library/values.js";
import { $$app, $$then } from "./app.js";
import { $$callArguments, $$routeArgument } from "./arguments.js";
import { $$generatorStream } from "./events.js";
import { $$decoded, $$parseRequest } from "./exchange.js";

export const $$routes = {
  /** In order of declaration. @type {Dict[]} */
  all: [],
  /** Those without parameters, by method and then by path. @type {Map<string, Map<string, Dict>>} */
  literal: new Map(),
  /** In order of precedence. @type {Dict[]} */
  ranked: [],
  /** The server's functions. @type {Map<string, {f: Fn, parameters: Parameter[], steps: Step[]}>} */
  functions: new Map(),
};

/** Runs `last` inside the steps, the first outermost. @type {(steps: Step[], exchange: Exchange, last: (exchange: Exchange) => Soon<Response>, i?: number) => Soon<Response>} */
export const $$through = (steps, exchange, last, i = 0) =>
  i === steps.length ? last(exchange) : steps[i](exchange, () => $$through(steps, exchange, last, i + 1));

/** What a handler returned, as a response. @type {(exchange: Exchange, v: any) => Soon<Response>} */
export function $$answer(exchange, v) {
  if (typeof v !== "object" || v === null) return exchange.json(v);
  if (v instanceof Response) return v;
  if (typeof v.then === "function") return v.then((/** @type {any} */ settled) => $$answer(exchange, settled));
  return typeof v.next === "function" && typeof v.return === "function" ? $$generatorStream(v) : exchange.json(v);
}

/** The program's `fn(req, next)` as a step. @type {(f: Fn) => Step} */
export function $$middleware(f) {
  if (typeof f !== "function") throw new TypeError("What follows 'with' must be a middleware, or a call that returns one");
  /** @type {Step} */
  const step = (exchange, next) => {
    const request = exchange.raw();
    /** @type {Soon<Response> | undefined} */
    let inner;
    const result = f(request, (/** @type {any} */ passed) => {
      if (passed !== request && $$isObject(passed)) for (const key of Object.keys(passed)) Reflect.set(request, key, passed[key]);
      exchange.body = request.body;
      return (inner = next());
    });
    return $$then(result, (v) => $$answer(exchange, v ?? inner));
  };
  return Object.assign(step, { guards: true });
}

/** Makes a function reachable at /rpc/NAME. `steps` are those of its route group. @type {(name: string, f: Fn, parameters: Parameter[], steps?: Step[]) => void} */
export function $$expose(name, f, parameters, steps = []) {
  $$routes.functions.set(name, { f, parameters, steps });
}

/**
 * Declares a route. `handler` is the name of an exposed function, or any function. Options: `steps`; `calls`, the
 * functions that a lambda calls; for the documentation `body`, `returns` and `hidden`.
 * @type {(method: string, path: string, handler: string | Fn, options?: Dict) => void}
 */
export function $$route(method, path, handler, options = {}) {
  const segments = path.split("/");
  const named = typeof handler === "string" ? $$routes.functions.get(handler) : undefined;
  const f = named?.f ?? /** @type {Fn} */ (handler);
  if (typeof f !== "function") throw new TypeError(`The handler of ${method} ${path} is not a function`);
  /** @type {(exchange: Exchange) => Soon<Response>} */
  let run = (exchange) => $$answer(exchange, f(exchange.raw(), exchange.params));
  const parameters = named?.parameters ?? options.parameters;
  if (parameters) {
    /** Made at the first request, when the structs are known. @type {Fn[]} */
    let readers;
    run = (exchange) => {
      readers ??= parameters.filter((/** @type {Parameter} */ each) => !each.rest).map($$routeArgument);
      /** @type {string[]} */
      const problems = [];
      const args = readers.map((read) => read(exchange, problems));
      return problems.length > 0 ? exchange.fail(400, "Validation failed", problems) : $$answer(exchange, f(...args));
    };
  }
  const wild = segments.some((segment) => segment[0] === "*");
  const shape = segments.map((segment) => (segment[0] === "*" ? "2" : segment[0] === ":" ? "1" : "0")).join("");
  const names = segments.filter((segment) => /^(:|\*.)/.test(segment)).map((segment) => segment.slice(1));
  const route = { steps: [], ...options, method, path, handler, parameters, names, pattern: $$pathPattern(segments), wild, shape, run };
  $$routes.all.push(route);
  $$routes.ranked = $$routes.all.toSorted((a, b) => a.wild - b.wild || b.shape.length - a.shape.length || a.shape.localeCompare(b.shape));
  const literal = $$routes.literal.get(method) ?? new Map();
  if (!/[12]/.test(shape) && !literal.has(path)) $$routes.literal.set(method, literal.set(path, route));
}

/** What matches a route's paths, with a group for each name. @type {(segments: string[]) => RegExp} */
function $$pathPattern(segments) {
  const part = (/** @type {string} */ segment) =>
    segment === "*" ? ".*" : segment[0] === "*" ? "(.+)" : segment[0] === ":" ? "([^/]+)" : $$quoteRegex($$canonical(segment));
  return new RegExp(`^${segments.map(part).join("/")}$`);
}

/** One spelling for a segment, however much of it is percent-coded. @type {(segment: string) => string} */
const $$canonical = (segment) => ($$decoded(segment) ?? segment).replace(/[%/\n\r\u2028\u2029]/g, encodeURIComponent);

/** The route for a request; it also sets the path's parameters. @type {(exchange: Exchange, method?: string) => Dict | undefined} */
export function $$findRoute(exchange, method = exchange.method) {
  const literal = $$routes.literal.get(method)?.get(exchange.path);
  if (literal) return literal;
  const path = exchange.path.includes("%") ? exchange.path.split("/").map($$canonical).join("/") : exchange.path;
  for (const route of $$routes.ranked) {
    const found = route.method === method && route.pattern.exec(path);
    if (!found) continue;
    for (let i = 1; i < found.length; i++) $$put(exchange.params, route.names[i - 1], $$decoded(found[i]));
    return route;
  }
  return method === "HEAD" ? $$findRoute(exchange, "GET") : undefined;
}

/**
 * What protects a function over RPC: the guards of one of its routes, preferably one whose credentials the caller
 * has. An open route beside a guarded one does not open the function. Without a route of its own, a function has the
 * guards of the lambdas that call it, unless one of those is open, and those of its group.
 * @type {(name: string, own: Step[], exchange: Exchange) => Step[]}
 */
function $$guardsOf(name, own, exchange) {
  /** @type {(routes: Dict[]) => Step[][]} */
  const guards = (routes) => routes.map((route) => route.steps.filter((/** @type {Step} */ step) => step.guards));
  let choices = guards($$routes.all.filter((route) => route.handler === name)).filter((steps) => steps.length > 0);
  if (choices.length === 0) {
    choices = guards($$routes.all.filter((route) => route.calls?.includes(name)));
    if (choices.some((steps) => steps.length === 0)) return own;
  }
  if (choices.some((steps) => steps.some((step) => step.admits))) choices = choices.filter((steps) => steps.some((step) => step.admits));
  const chosen = choices.find((steps) => steps.every((step) => step.admits?.(exchange) ?? true)) ?? choices[0] ?? [];
  return [...new Set([...own, ...chosen])];
}

/** @type {(exchange: Exchange, name: string, target: Dict) => Soon<Response>} */
function $$remoteCall(exchange, name, { f, parameters, steps }) {
  let readable;
  try {
    const { text } = exchange;
    exchange.body = text.trim() === "" ? {} : $$parseRequest(text);
    readable = $$isObject(exchange.body) && (exchange.body.__args === undefined || Array.isArray(exchange.body.__args));
  } catch {
    readable = false;
  }
  return $$through([...$$app.middleware, ...$$guardsOf(name, steps, exchange)], exchange, () => {
    /** @type {string[]} */
    const problems = readable ? [] : ["the body must be a JSON object, with any __args as an array"];
    const args = readable ? $$callArguments(parameters, exchange, problems) : [];
    if (problems.length > 0) return exchange.fail(400, "Validation failed", problems);
    return $$then(f(...args), (result) => (result instanceof Response ? result : exchange.json({ result: result ?? null })));
  });
}

/** Runs the function or route that the request names; nothing if there is none. @type {(exchange: Exchange) => Soon<Response> | undefined} */
export function $$dispatch(exchange) {
  if (exchange.method === "POST" && exchange.path.startsWith("/rpc/") && !$$routes.literal.get("POST")?.has(exchange.path)) {
    const name = $$decoded(exchange.path.slice(5)) ?? "";
    const target = $$routes.functions.get(name);
    if (target) return $$remoteCall(exchange, name, target);
  }
  const route = $$findRoute(exchange);
  if (!route) return undefined;
  route.chain ??= [...$$app.middleware, ...route.steps];
  if (!exchange.bytes?.length) return $$through(route.chain, exchange, route.run);
  return exchange.parseBody().then(() => $$through(route.chain, exchange, route.run));
}

/** `health "/path"`. @type {(path: string) => void} */
export function $$health(path) {
  $$route("GET", path, () => ({ status: "ok", uptime: process.uptime() }), { hidden: true, parameters: [] });
}

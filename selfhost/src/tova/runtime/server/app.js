// The one server of this module. Each declaration of a server block adds its part here, so a
// program carries only the features that it declares.

export const $$app = {
  /** The label of a named server. @type {string | null} */
  name: null,
  maxBody: 1048576,
  secure: false,
  stopping: false,
  /** Requests in progress. */
  active: 0,
  /** The fields and their types, for each struct. @type {Record<string, Record<string, string>>} */
  structs: {},
  /** @type {Step[]} */
  middleware: [],
  /** Stages of a request, if declared. @type {{upgrade?: Step, limit?: Step, session?: Step, files?: Step, compression?: Step}} */
  stages: {},
  /** What is tried when no route matches, in this order. @type {Record<string, ((exchange: Exchange) => Soon<Response> | null)[]>} */
  fallbacks: { documents: [], pages: [], files: [] },
  /** The user that a request's credentials name. @type {(request: Request, token?: string | null) => Dict | null} */
  identify: () => null,
  authenticates: false,
  /** Runs a request so that calls to other servers can see it. @type {((exchange: Exchange, run: Fn) => any) | null} */
  within: null,
  /** @type {Fn | null} */
  onError: null,
  /** @type {Dict | null} */
  database: null,
  /** Further options for `Bun.serve`. @type {Dict} */
  options: {},
  /** What ends an open stream or socket. @type {Set<Fn>} */
  connections: new Set(),
  /** By the moment at which they run. `on_start` and `on_stop` are the program's own. @type {Record<string, Fn[]>} */
  hooks: { prepare: [], on_start: [], running: [], draining: [], on_stop: [], finish: [] },
};

/** @type {(moment: string, f: Fn) => void} */
export function $$hook(moment, f) {
  $$app.hooks[moment].push(f);
}

/** `f(v)`, at once unless `v` is a promise. @type {(v: any, f: Fn) => any} */
export const $$then = (v, f) => (typeof v?.then === "function" ? v.then(f) : f(v));

/** Ends a server that cannot start. @type {(message: string) => never} */
export function $$refuse(message) {
  console.error(message);
  return process.exit(1);
}

/** The value of `env NAME: Type = fallback`. @type {(name: string, type: string, fallback?: Fn) => any} */
export function $$env(name, type, fallback) {
  const given = process.env[name];
  if (!given) {
    if (fallback) return fallback();
    return type.endsWith("?") ? null : $$refuse(`Required env var ${name} is not set`);
  }
  const kind = type.replace("?", "");
  if (kind === "Bool") return given === "true" || given === "1";
  if (kind !== "Int" && kind !== "Float") return given;
  const n = given.trim() === "" ? NaN : Number(given);
  return (kind === "Int" ? Number.isInteger(n) : Number.isFinite(n)) ? n : $$refuse(`env ${name}: expected ${kind}, got ${given}`);
}

/** The variable that holds a named server's port. @type {(name: string) => string} */
export const $$portVariable = (name) => `PORT_${name.toUpperCase().replace(/[^A-Z0-9]/g, "_")}`;

/** The end of the queue of `withLock`. @type {{last: Promise<any>}} */
const $$lock = { last: Promise.resolve() };

/** Awaits `f` under the server's one lock. @type {(f: Fn) => Promise<any>} */
export function $withLock(f) {
  const result = $$lock.last.then(() => f());
  $$lock.last = result.catch(() => null);
  return result;
}

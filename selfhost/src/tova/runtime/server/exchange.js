// A request, and what the server learns about it on the way to its answer.
import { $$parseWire } from "../library/outcomes.js";
import { $$implement, $$put } from "../library/values.js";
import { $$app } from "./app.js";
import { $$cors } from "./cors.js";

/** Most answers are JSON to a request without an Origin, which needs no other CORS headers; these are made once. */
const $$JSON_HEADERS = new Headers({ "Content-Type": "application/json", "Access-Control-Allow-Origin": "*" });

const $$requestIds = { prefix: crypto.randomUUID().slice(0, 8), count: 0 };

/** The content of each uploaded file, so that `save_file` need not wait for it. @type {WeakMap<Blob, Uint8Array>} */
export const $$uploads = new WeakMap();

/** A repeated key gives a list. @type {(pairs: Iterable<[string, any]>) => Dict} */
function $$fieldsOf(pairs) {
  /** @type {Dict} */
  const fields = {};
  for (const [key, value] of pairs) {
    if (!Object.hasOwn(fields, key)) $$put(fields, key, value);
    else if (Array.isArray(fields[key])) fields[key].push(value);
    else $$put(fields, key, [fields[key], value]);
  }
  return fields;
}

/** @type {(s: string) => string | null} */
export function $$decoded(s) {
  try {
    return s.includes("%") ? decodeURIComponent(s) : s;
  } catch {
    return null;
  }
}

/** @type {(header: string | null) => Dict} */
export function $$cookiesOf(header) {
  /** @type {Dict} */
  const cookies = {};
  for (const pair of header?.split(";") ?? []) {
    const at = pair.indexOf("=");
    const name = pair.slice(0, at).trim();
    const value = pair.slice(at + 1).trim();
    if (at > 0 && !Object.hasOwn(cookies, name)) $$put(cookies, name, $$decoded(value) ?? value);
  }
  return cookies;
}

/** The deepest JSON that is read; much deeper values overflow the stack of whatever walks them. */
const $$MAX_NESTING = 1000;

/** A request's JSON. @type {(json: string) => any} */
export function $$parseRequest(json) {
  if (json.length <= 2 * $$MAX_NESTING) return $$parseWire(json);
  for (let i = 0, depth = 0, quoted = false; i < json.length; i++) {
    const c = json[i];
    if (c === '"') quoted = !quoted;
    else if (quoted) i += c === "\\" ? 1 : 0;
    else if (c === "]" || c === "}") depth--;
    else if ((c === "[" || c === "{") && ++depth > $$MAX_NESTING) throw new Error(`JSON may nest ${$$MAX_NESTING} deep at most`);
  }
  return $$parseWire(json);
}

export class $$Exchange {
  /** The path's parameters. @type {Dict} */
  params = {};
  /** @type {Uint8Array<ArrayBuffer> | null} */
  bytes = null;
  /** @type {any} */
  body = null;
  /** @type {Dict | null} */
  session = null;
  /** An answer that has its CORS headers already. @type {Response | null} */
  complete = null;
  /** @type {Dict | null | undefined} */
  #user;
  /** @type {Dict | undefined} */
  #query;
  #search;
  #exposed = false;

  /** @param {Request} request @param {any} server Bun's; nil in a test */
  constructor(request, server) {
    const { url } = request;
    const start = url.indexOf("/", 8);
    const mark = url.indexOf("?", start);
    this.request = request;
    this.server = server;
    this.method = request.method;
    this.path = mark < 0 ? url.slice(start) : url.slice(start, mark);
    this.#search = mark < 0 ? "" : url.slice(mark);
    this.id = request.headers.get("x-request-id") || `${$$requestIds.prefix}-${++$$requestIds.count}`;
  }

  get query() { return (this.#query ??= this.#search === "" ? {} : $$fieldsOf(new URLSearchParams(this.#search))); }

  /** Whom the credentials name. Nothing that the program sets on the request changes this. */
  get user() { return this.#user === undefined ? (this.#user = $$app.identify(this.request)) : this.#user; }

  get carriesBody() { return this.method === "POST" || this.method === "PUT" || this.method === "PATCH"; }

  get text() { return this.bytes ? new TextDecoder().decode(this.bytes) : ""; }

  /** @param {any} value @param {number} [status] */
  json(value, status = 200) {
    const text = JSON.stringify(value) ?? "null";
    if ($$cors.origins || this.request.headers.has("origin")) {
      return new Response(text, { status, headers: { "Content-Type": "application/json" } });
    }
    return (this.complete = new Response(text, { status, headers: $$JSON_HEADERS }));
  }

  /** @param {number} status @param {string} error @param {string[]} [details] */
  fail(status, error, details) { return this.json({ error, details }, status); }

  /** Reads the body. False if it is longer than the limit. */
  async receive() {
    const declared = this.request.headers.get("content-length");
    if (Number(declared) > $$app.maxBody) return false;
    if (declared !== null && !this.request.headers.has("transfer-encoding")) {
      this.bytes = new Uint8Array(await this.request.arrayBuffer());
      return this.bytes.length <= $$app.maxBody;
    }
    const chunks = [];
    let size = 0;
    for await (const chunk of /** @type {any} */ (this.request.body) ?? []) {
      if ((size += chunk.length) > $$app.maxBody) return false;
      chunks.push(chunk);
    }
    this.bytes = Buffer.concat(chunks);
    return true;
  }

  /** Sets `body` by the content type, or leaves it nil. */
  async parseBody() {
    const type = this.request.headers.get("content-type")?.toLowerCase() ?? "";
    try {
      if (type.startsWith("multipart/form-data")) this.body = $$fieldsOf(/** @type {any} */ (await this.#form()));
      else if (type.startsWith("application/x-www-form-urlencoded")) this.body = $$fieldsOf(new URLSearchParams(this.text));
      else this.body = $$parseRequest(this.text);
    } catch {
      this.body = null;
    }
  }

  #replay() { return new Response(this.bytes, { headers: { "Content-Type": this.request.headers.get("content-type") ?? "" } }); }

  async #form() {
    const form = await this.#replay().formData();
    const kept = new FormData();
    for (const [name, value] of /** @type {any} */ (form)) kept.append(name, value);
    for (const [, value] of /** @type {any} */ (kept)) {
      if (value instanceof Blob) $$uploads.set(value, new Uint8Array(await value.arrayBuffer()));
    }
    return kept;
  }

  /** The `Request`, with the members of `req` added, as middleware and lambdas get it. @returns {any} */
  raw() {
    /** @type {any} */
    const request = this.request;
    if (this.#exposed) return request;
    this.#exposed = true;
    request.path = this.path;
    request.params = this.params;
    request.query = this.query;
    request.cookies = $$cookiesOf(request.headers.get("cookie"));
    request.locals = {};
    request.session = this.session;
    request.user = this.user;
    Object.defineProperty(request, "body", { value: this.body, writable: true, enumerable: true });
    Object.defineProperty(request, "raw", { value: request });
    Object.setPrototypeOf(request.headers, $$HEADERS_BY_NAME);
    if (this.bytes) $$implement(request, this.#readers());
    return request;
  }

  /** The body has been read, so these stand in for the request's own methods. */
  #readers() {
    return {
      text: async () => this.text,
      json: async () => $$parseRequest(this.text),
      formData: () => this.#form(),
      arrayBuffer: () => this.#replay().arrayBuffer(),
      blob: () => this.#replay().blob(),
      bytes: async () => this.bytes,
      clone: () => new Request(this.request.url, { method: this.method, headers: this.request.headers, body: this.bytes }),
    };
  }

  /** What a parameter `req` gets: a plain object, with whatever middleware has added. */
  req() {
    const raw = this.raw();
    const headers = Object.fromEntries(raw.headers);
    if (!Object.hasOwn(headers, "get")) $$implement(headers, { get: (/** @type {string} */ name) => raw.headers.get(name) });
    const req = { method: this.method, url: raw.url, ...raw, headers };
    $$implement(req, { raw, ...(this.bytes && this.#readers()) });
    return req;
  }
}

/** Lets `request.headers["x-name"]` work beside `request.headers.get("x-name")`. */
const $$HEADERS_BY_NAME = new Proxy(Headers.prototype, {
  get: (methods, name, headers) =>
    typeof name === "symbol" || name in methods || !/^[\w-]+$/.test(name) ? Reflect.get(methods, name, headers) : (headers.get(name) ?? undefined),
  getPrototypeOf: (methods) => methods,
});

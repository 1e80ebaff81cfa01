// Static files, uploads, compression and TLS.
import * as $$fs from "node:fs";
import * as $$path from "node:path";
import * as $$zlib from "node:zlib";
import { $try_fn } from "../library/outcomes.js";
import { $$app, $$refuse } from "./app.js";
import { $$own } from "./arguments.js";
import { $$decoded, $$uploads } from "./exchange.js";
import { $$findRoute } from "./routes.js";

/** @type {{maxAge: number, maxUpload: number, uploadTypes: string[], mounts: Fn[]}} */
const $$assets = { maxAge: 3600, maxUpload: 10485760, uploadTypes: [], mounts: [] };

/** The real path of a file in `directory`, links followed, or nil. @type {(directory: string, name: string) => string | null} */
function $$fileWithin(directory, name) {
  return $try_fn(() => {
    const root = $$fs.realpathSync(directory);
    let file = $$fs.realpathSync($$path.join(root, name));
    if ($$fs.statSync(file).isDirectory()) file = $$fs.realpathSync($$path.join(file, "index.html"));
    return file.startsWith($$path.join(root, $$path.sep)) && $$fs.statSync(file).isFile() ? file : null;
  }).value ?? null;
}

/** @type {(request: Request, tag: string) => boolean} */
export const $$isCurrent = (request, tag) => request.headers.get("if-none-match")?.split(",").some((each) => each.trim().replace("W/", "") === tag) ?? false;

/** @type {(exchange: Exchange, path: string | null, caching: string) => Response | null} */
function $$fileResponse({ request }, path, caching) {
  if (path === null) return null;
  const { size, mtimeMs } = $$fs.statSync(path);
  const headers = { ETag: `"${size.toString(36)}-${Math.floor(mtimeMs).toString(36)}"`, "Cache-Control": caching };
  if ($$isCurrent(request, headers.ETag)) return new Response(null, { status: 304, headers });
  const file = Bun.file(path);
  return new Response(file, { headers: { ...headers, "Content-Type": file.type, "X-Content-Type-Options": "nosniff" } });
}

/** `static "/prefix" => "./dir" fallback "file"`. The fallback hides no route. @type {(prefix: string, directory: string, fallback?: string) => void} */
export function $$useStatic(prefix, directory, fallback) {
  const start = prefix.replace(/\/?$/, "/");
  const nameOf = (/** @type {Exchange} */ { method, path }) =>
    (method === "GET" || method === "HEAD") && `${path}/`.startsWith(start) ? $$decoded(path.slice(start.length)) : null;
  const hidden = (/** @type {string} */ name) => name.split(/[/\\]/).some((part) => part[0] === "." && part !== ".well-known");
  const caching = () => `public, max-age=${$$assets.maxAge}`;
  $$assets.mounts.push((/** @type {Exchange} */ exchange) => {
    const name = nameOf(exchange);
    if (name === null || hidden(name) || (name === "" && $$findRoute(exchange))) return null;
    return $$fileResponse(exchange, $$fileWithin(directory, name), caching());
  });
  $$app.stages.files = (exchange, next) => $$assets.mounts.reduce((found, mount) => found ?? mount(exchange), /** @type {Response | null} */ (null)) ?? next();
  if (fallback == null) return;
  $$app.fallbacks.files.push((exchange) => (nameOf(exchange) === null ? null : $$fileResponse(exchange, $$fileWithin(directory, fallback), caching())));
}

/** @type {(settings: Dict) => void} */
export function $$useCache({ max_age }) {
  $$assets.maxAge = Number(max_age ?? 3600);
}

/** @type {(settings: Dict) => void} */
export function $$useUpload({ max_size, allowed_types }) {
  Object.assign($$assets, { maxUpload: max_size ?? $$assets.maxUpload, uploadTypes: [allowed_types ?? []].flat() });
}

/** @type {(file: any) => string | null} */
function $$uploadProblem(file) {
  if (!(file instanceof Blob)) return "not a valid file";
  if (file.size > $$assets.maxUpload) return `file too large (max ${$$assets.maxUpload} bytes)`;
  const type = file.type.split(";")[0];
  const allowed = $$assets.uploadTypes.some((each) => each === type || each === type.replace(/\/.*/, "/*"));
  return allowed || $$assets.uploadTypes.length === 0 ? null : `file type ${type} not allowed`;
}

/** @type {(field?: string) => Step} */
export const $$with_upload = (field = "file") => (exchange, next) => {
  const given = $$own(exchange.body, field);
  const problem = (Array.isArray(given) && given.length > 0 ? given : [given]).map($$uploadProblem).find((each) => each !== null);
  return problem ? exchange.fail(400, `${field}: ${problem}`) : next();
};

/** The last part of a name, as a file system can hold it: a long one loses its start, and so keeps its extension. @type {(given: string) => string} */
function $$storableName(given) {
  const last = (given.split(/[/\\]/).at(-1) ?? "").replace(/\p{Cc}/gu, "");
  const letters = [...last].slice(-255);
  while (Buffer.byteLength(letters.join("")) > 255) letters.shift();
  return letters.join("").replace(/^\.*$/, "upload");
}

/** Stores an upload in `dir`, under the last part of its own name, and gives the path. @type {(file: any, dir: string) => Soon<string>} */
export function $save_file(file, dir) {
  if (!(file instanceof Blob)) throw new TypeError("save_file needs an uploaded file");
  const name = $$storableName(String(/** @type {File} */ (file).name ?? ""));
  const store = (/** @type {Uint8Array} */ bytes) => {
    // Renaming replaces a link instead of writing through it.
    const temporary = $$path.join(dir, `.${crypto.randomUUID()}`);
    $$fs.mkdirSync(dir, { recursive: true });
    try {
      $$fs.writeFileSync(temporary, bytes);
      $$fs.renameSync(temporary, $$path.join(dir, name));
    } finally {
      $$fs.rmSync(temporary, { force: true });
    }
    return `${dir.replace(/\/$/, "")}/${name}`;
  };
  const bytes = $$uploads.get(file);
  return bytes ? store(bytes) : file.arrayBuffer().then((buffer) => store(new Uint8Array(buffer)));
}

/** @type {(settings: Dict) => void} */
export function $$useCompression({ min_size }) {
  $$app.stages.compression = async (exchange, next) => {
    const response = await next();
    const type = response.headers.get("content-type") ?? "";
    const compressible = /^text\/(?!event-stream)|json|javascript|xml/.test(type);
    if (!compressible || response.status === 206 || response.headers.has("content-encoding") || !response.body) return response;
    const offers = (exchange.request.headers.get("accept-encoding") ?? "").split(",").filter((offer) => !/q=0(\.0*)?\s*$/.test(offer));
    const coding = ["gzip", "deflate"].find((name) => offers.some((offer) => offer.split(";")[0].trim() === name));
    const headers = new Headers(response.headers);
    headers.append("Vary", "Accept-Encoding");
    if (!coding) return new Response(response.body, { status: response.status, headers });
    let bytes = new Uint8Array(await response.arrayBuffer());
    if (bytes.length >= (min_size ?? 1024)) {
      bytes = coding === "gzip" ? $$zlib.gzipSync(bytes) : $$zlib.deflateSync(bytes);
      headers.set("Content-Encoding", coding);
      headers.delete("Content-Length");
    }
    return new Response(bytes, { status: response.status, headers });
  };
}

/** @type {(settings: Dict) => void} */
export function $$useTls(settings) {
  const read = (/** @type {string} */ name) => {
    const file = $try_fn(() => $$fs.readFileSync(settings[name]));
    return file.value ?? $$refuse(`The ${name} of tls cannot be read: ${file.error}`);
  };
  $$app.options.tls = { cert: read("cert"), key: read("key"), ca: settings.ca == null ? undefined : read("ca") };
  $$app.secure = true;
}

// What the server says about its routes: OpenAPI, a page for people, and API versions.
import { $escape_html } from "../library/strings.js";
import { $$app, $$then } from "./app.js";
import { $$own } from "./arguments.js";
import { $html, $with_headers } from "./responses.js";
import { $$answer, $$routes, $$through } from "./routes.js";

/** @type {(type?: string) => Dict} */
function $$schemaOf(type = "Any") {
  if (type.endsWith("?")) return { ...$$schemaOf(type.slice(0, -1)), nullable: true };
  if (type[0] === "[") return { type: "array", items: $$schemaOf(type.slice(1, -1)) };
  if ($$own($$app.structs, type)) return { $ref: `#/components/schemas/${type}` };
  const name = $$own({ String: "string", Int: "integer", Float: "number", Bool: "boolean" }, type);
  return name ? { type: name } : {};
}

/** @type {(fields: Parameter[]) => Dict} */
function $$objectSchema(fields) {
  const required = fields.filter($$isRequired).map(({ name }) => name);
  return { type: "object", properties: Object.fromEntries(fields.map(({ name, type }) => [name, $$schemaOf(type)])), ...(required.length > 0 && { required }) };
}

/** @type {(parameter: Parameter) => boolean} */
const $$isRequired = ({ type, optional }) => type !== undefined && !type.endsWith("?") && !optional;

/** @type {(route: Dict) => Dict} */
function $$operationOf({ method, names, handler, parameters = [], body, returns, steps }) {
  const json = (/** @type {Dict} */ schema) => ({ "application/json": { schema } });
  /** @type {string[]} */
  const inPath = names;
  /** @type {Parameter[]} */
  const all = parameters;
  const others = all.filter(({ name, rest }) => name !== undefined && name !== "req" && !rest && !inPath.includes(name));
  /** @type {Dict} */
  const operation = { summary: typeof handler === "string" ? handler : undefined };
  const listed = inPath.map((name) => ({ name, in: "path", required: true, schema: $$schemaOf(all.find((each) => each.name === name)?.type ?? "String") }));
  if (["POST", "PUT", "PATCH"].includes(method)) {
    const whole = body ?? others.find(({ type }) => $$own($$app.structs, type ?? ""))?.type;
    if (whole || others.length > 0) operation.requestBody = { required: true, content: json(whole ? $$schemaOf(whole) : $$objectSchema(others)) };
  } else {
    listed.push(...others.map((each) => ({ name: each.name ?? "", in: "query", required: $$isRequired(each), schema: $$schemaOf(each.type ?? "String") })));
  }
  if (listed.length > 0) operation.parameters = listed;
  operation.responses = { 200: { description: "Success", ...(returns && { content: json($$schemaOf(returns)) }) } };
  if (steps.some((/** @type {Step} */ step) => step.admits)) operation.responses[401] = { description: "Unauthorized" };
  return operation;
}

function $$openApi() {
  /** @type {Dict} */
  const paths = {};
  for (const route of $$routes.all.filter((each) => !each.hidden)) {
    (paths[route.path.replace(/\/[:*]([^/]+)/g, "/{$1}")] ??= {})[route.method.toLowerCase()] = $$operationOf(route);
  }
  const schemas = Object.entries($$app.structs).map(([struct, fields]) => [struct, $$objectSchema(Object.entries(fields).map(([name, type]) => ({ name, type })))]);
  return { openapi: "3.0.3", info: { title: $$app.name ?? "Tova API", version: "1.0.0" }, paths, components: { schemas: Object.fromEntries(schemas) } };
}

function $$docsPage() {
  const { info, paths, components } = $$openApi();
  const entry = (/** @type {string} */ title, /** @type {any} */ facts) =>
    `<details><summary>${$escape_html(title)}</summary><pre>${$escape_html(JSON.stringify(facts, null, 2))}</pre></details>`;
  const operations = Object.keys(paths).flatMap((path) => Object.keys(paths[path]).map((method) => entry(`${method.toUpperCase()} ${path}`, paths[path][method])));
  const types = Object.keys(components.schemas).map((name) => entry(name, components.schemas[name]));
  return $html(`<!DOCTYPE html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${$escape_html(info.title)}</title><style>body{font:16px/1.5 system-ui;max-width:48rem;margin:2rem auto;padding:0 1rem}
details{border-top:1px solid #ddd;padding:.5rem 0}summary{font-family:monospace;cursor:pointer}pre{overflow:auto}</style>
<h1>${$escape_html(info.title)}</h1><p><a href="/openapi.json">openapi.json</a></p><h2>Routes</h2>${operations.join("")}${types.length > 0 ? "<h2>Types</h2>" : ""}${types.join("")}</html>`);
}

/** Answers a GET that none of the program's routes does, inside its middleware. @type {(path: string, f: Fn) => void} */
function $$builtInRoute(path, f) {
  $$app.fallbacks.documents.push((exchange) =>
    exchange.path === path && ["GET", "HEAD"].includes(exchange.method) ? $$through($$app.middleware, exchange, () => $$answer(exchange, f())) : null);
}

export function $$useDocumentation() {
  $$builtInRoute("/openapi.json", $$openApi);
  $$builtInRoute("/docs", $$docsPage);
}

/** @type {Dict[]} */
const $$versions = [];

/** The headers of a versioned route group. @type {(settings: Dict) => Step} */
export function $$versioned({ version, deprecated, sunset }) {
  if (version != null && !$$versions.some((known) => known.version === version)) {
    if ($$versions.push({ version, deprecated: deprecated === true, sunset: sunset ?? null }) === 1) $$builtInRoute("/api/versions", () => ({ versions: $$versions }));
  }
  const headers = { "API-Version": version, Deprecation: deprecated === true ? "true" : null, Sunset: sunset };
  return (_exchange, next) => $$then(next(), (response) => $with_headers(response, headers));
}

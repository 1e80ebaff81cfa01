// From a request to the checked arguments of a server function.
import { $$isObject } from "../library/values.js";
import { $$app } from "./app.js";

/** @type {Record<string, [string, (v: any) => boolean]>} */
const $$CHECKS = {
  String: ["a string", (v) => typeof v === "string"],
  Int: ["an integer", Number.isInteger],
  Float: ["a number", Number.isFinite],
  Bool: ["a boolean", (v) => typeof v === "boolean"],
  List: ["an array", Array.isArray],
};

/** @type {(type: string) => string} */
export const $$kindOf = (type) => (type[0] === "[" ? "List" : type.endsWith("?") ? type.slice(0, -1) : type);

/** @type {(o: any, key: string) => any} */
export const $$own = (o, key) => ($$isObject(o) && Object.hasOwn(o, key) ? o[key] : undefined);

/** Adds to `problems` what is wrong with a value. @type {(name: string, type: string, v: any, required: boolean, problems: string[]) => void} */
function $$checkValue(name, type, v, required, problems) {
  const check = $$own($$CHECKS, $$kindOf(type));
  if (v == null) {
    if (required && !type.endsWith("?")) problems.push(`${name} is required`);
  } else if (check && !check[1](v)) {
    problems.push(`${name} must be ${check[0]}`);
  }
}

/** Text of a path, query or form as the type asks; unchanged if it spells no such value. @type {(type: string, v: any) => any} */
function $$converted(type, v) {
  const kind = $$kindOf(type);
  if (kind === "List" && v != null) return [v].flat().map((item) => $$converted(type.replace(/^\[|\]\??$/g, ""), item));
  if (typeof v !== "string") return v;
  if (kind === "Bool") return v === "true" || v === "1" || v === "on" ? true : v === "false" || v === "0" ? false : v;
  if (kind !== "Int" && kind !== "Float") return v;
  if (v === "") return undefined;
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(v)) return v;
  return kind === "Int" && !Number.isSafeInteger(Number(v)) ? v : Number(v);
}

/** @type {(fields: Record<string, string>, v: any) => any} */
const $$convertedFields = (fields, v) =>
  $$isObject(v) ? Object.fromEntries(Object.entries(v).map(([key, item]) => [key, $$converted($$own(fields, key) ?? "Any", item)])) : v;

/** @type {(exchange: Exchange) => boolean} */
const $$sentAsText = (exchange) => !exchange.carriesBody || /form/i.test(exchange.request.headers.get("content-type") ?? "");

/** Whether the parameter gets the request, which a caller must never be able to supply. @type {(parameter: Parameter, i: number) => boolean} */
const $$takesRequest = ({ name, type = "Any" }, i) => i === 0 && name === "req" && !$$own($$app.structs, $$kindOf(type));

/** What reads one argument of a route's named handler. @type {(parameter: Parameter, i: number, all: Parameter[]) => (exchange: Exchange, problems: string[]) => any} */
export function $$routeArgument(parameter, i, all) {
  if ($$takesRequest(parameter, i)) return (exchange) => exchange.req();
  const { name, type, optional = false } = parameter;
  const inputOf = (/** @type {Exchange} */ exchange) => (exchange.carriesBody ? exchange.body : exchange.query);
  if (name === undefined) return (exchange) => (Array.isArray(exchange.body) ? exchange.body : { ...inputOf(exchange), ...exchange.params });
  const absent = optional ? undefined : null;
  if (type === undefined) {
    const takesParams = name === "params" && i === 1 && $$takesRequest(all[0], 0);
    return (exchange) => $$own(exchange.params, name) ?? $$own(inputOf(exchange), name) ?? (takesParams ? exchange.params : absent);
  }
  const fields = $$own($$app.structs, $$kindOf(type));
  return (exchange, problems) => {
    const inPath = $$own(exchange.params, name);
    if (inPath !== undefined && (type === "String" || (type === "Int" && /^\d{1,15}$/.test(inPath)))) return type === "Int" ? Number(inPath) : inPath;
    let v = inPath ?? $$own(inputOf(exchange), name);
    if (v === undefined && (fields || (type[0] === "[" && Array.isArray(exchange.body)))) v = inputOf(exchange);
    if (inPath !== undefined || $$sentAsText(exchange)) v = fields ? $$convertedFields(fields, v) : $$converted(type, v);
    $$checkValue(name, type, v, !optional, problems);
    if (fields && v != null && !$$isObject(v)) problems.push(`${name} must be an object`);
    if (fields) for (const field in fields) $$checkValue(field, fields[field], $$own(v, field), false, problems);
    return v ?? absent;
  };
}

/** The arguments of a remote call. @type {(parameters: Parameter[], exchange: Exchange, problems: string[]) => List} */
export function $$callArguments(parameters, exchange, problems) {
  const given = $$own(exchange.body, "__args")?.slice();
  return parameters.flatMap((parameter, i) => {
    if ($$takesRequest(parameter, i)) return [exchange.req()];
    const { name, type, optional = false, rest } = parameter;
    if (rest) return given ?? [];
    const v = given ? given.shift() : name === undefined ? exchange.body : $$own(exchange.body, name);
    if (type !== undefined) $$checkValue(name ?? `argument ${i + 1}`, type, v, !optional, problems);
    return [v === undefined && !optional ? null : v];
  });
}

/** `body: T` on a route. @type {(type: string) => Step} */
export const $$bodyOfType = (type) => (exchange, next) => {
  const element = type.match(/^\[(.*)\]$/)?.[1];
  const fields = $$own($$app.structs, element ?? type);
  /** @type {string[]} */
  const problems = [];
  const check = (/** @type {any} */ v, /** @type {string} */ place) => {
    if (!fields) return $$checkValue(place || "body", element ?? type, v, true, problems);
    const typed = $$sentAsText(exchange) ? $$convertedFields(fields, v) : v;
    for (const name in fields) $$checkValue(place ? `${place}.${name}` : name, fields[name], $$own(typed, name), name !== "id", problems);
  };
  if (!exchange.carriesBody) return next();
  if (element === undefined) check(exchange.body, "");
  else if (Array.isArray(exchange.body)) exchange.body.every((item, i) => (check(item, `[${i}]`), problems.length < 100));
  else return exchange.fail(400, `Request body must be an array of ${element}`);
  return problems.length === 0 ? next() : exchange.fail(400, `Validation failed for ${element ? `${element}[]` : `type ${type}`}`, problems);
};

/** @type {(name: string, v: any, rules: Dict) => string[]} */
function $$brokenRules(name, v, { required, min_length, max_length, min, max, pattern, one_of }) {
  if (v == null || (v === "" && required)) return required ? [`${name} is required`] : [];
  const length = typeof v === "string" || Array.isArray(v) ? v.length : NaN;
  const n = typeof v === "number" || typeof v === "string" ? Number(v) : NaN;
  return [
    min_length != null && !(length >= min_length) && `${name} must be at least ${min_length} characters`,
    max_length != null && !(length <= max_length) && `${name} must be at most ${max_length} characters`,
    min != null && !(n >= min) && `${name} must be at least ${min}`,
    max != null && !(n <= max) && `${name} must be at most ${max}`,
    pattern != null && (typeof v === "object" || String(v).search(pattern) < 0) && `${name} does not match required pattern`,
    one_of != null && !one_of.includes(v) && `${name} must be one of: ${one_of.join(", ")}`,
  ].filter((problem) => problem !== false);
}

/** `with validate(...)`. @type {(rules: Dict) => Step} */
export const $$with_validate = (rules) => (exchange, next) => {
  const input = exchange.carriesBody ? exchange.body : exchange.query;
  const problems = Object.keys(rules).flatMap((name) => $$brokenRules(name, $$own(exchange.params, name) ?? $$own(input, name), rules[name]));
  return problems.length === 0 ? next() : exchange.fail(400, "Validation failed", problems);
};

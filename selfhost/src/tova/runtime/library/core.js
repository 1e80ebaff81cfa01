// Printing, sizes and conversions.
import { $$ascending } from "./lists.js";
import { $$SIZE, $$TYPE, $$text } from "./values.js";

/** @type {(v: any) => boolean} */
const $$printsAsText = (v) => typeof v.__tag === "string" || v[$$TYPE]?.shows || $$SIZE in v || v instanceof RegExp || v instanceof URL;

/** A value laid out for a reader, in the same way on every host. @type {(v: any, indent: string, open: List) => string} */
function $$inspect(v, indent, open) {
  if (typeof v === "string") return JSON.stringify(v);
  if (typeof v === "function") return v.name ? `[Function: ${v.name.replaceAll("$", "")}]` : "[Function]";
  if (typeof v === "bigint") return `${v}n`;
  if (typeof v !== "object" || v === null) return Object.is(v, -0) ? "-0" : $$text(v);
  if (open.includes(v)) return "[Circular]";
  if (v instanceof Date) return Number.isNaN(+v) ? "Invalid Date" : v.toISOString();
  if (v instanceof Error || $$printsAsText(v)) return $$text(v);
  const inner = `${indent}  `;
  const path = [...open, v];
  const show = (/** @type {any} */ item) => $$inspect(item, inner, path);
  if (Array.isArray(v)) return $$listLayout(Array.from(v, show), v.some((item) => typeof item === "object" && item !== null && !$$printsAsText(item)), indent);
  if (ArrayBuffer.isView(v)) return `${v.constructor.name} ${$$listLayout(Array.from(/** @type {any} */ (v), show), false, indent)}`;
  let name = v[$$TYPE]?.name ?? Object.getPrototypeOf(v)?.constructor?.name.replace("$$", "") ?? "Object";
  let members;
  if (v instanceof Map || v instanceof Set) {
    name += v.size > 0 ? `(${v.size})` : "";
    members = v instanceof Map ? [...v].map(([key, item]) => `${show(key)}: ${show(item)}`) : [...v].map(show);
  } else {
    members = Object.keys(v).map((key) => `${/^[A-Za-z_$][\w$]*$/.test(key) ? key : JSON.stringify(key)}: ${show(v[key])}`);
  }
  const body = members.length === 0 ? "{}" : `{\n${members.map((member) => `${inner}${member},\n`).join("")}${indent}}`;
  return name === "Object" ? body : `${name} ${body}`;
}

/** @type {(items: string[], nested: boolean, indent: string) => string} */
function $$listLayout(items, nested, indent) {
  if (items.length === 0) return "[]";
  return nested || items.length > 10 ? `[\n${indent}  ${items.join(", ")}\n${indent}]` : `[ ${items.join(", ")} ]`;
}

/** Writes the values on one line, with a blank between them. @type {(...values: List) => null} */
export function $print(...values) {
  console.log(values.map((v) => (typeof v === "string" ? v : $$inspect(v, "", []))).join(" "));
  return null;
}

/** The size of a string, list, object or collection; otherwise 0. @type {(v: any) => number} */
export function $len(v) {
  if (Array.isArray(v) || typeof v === "string") return v.length;
  if (typeof v !== "object" || v === null) return 0;
  if (v instanceof Map || v instanceof Set) return v.size;
  return v[$$SIZE] ?? Object.keys(v).length;
}

/** Whether `v` is nil or holds nothing. @type {(v: any) => boolean} */
export const $is_empty = (v) => v == null || ((typeof v === "string" || typeof v === "object") && $len(v) === 0);

/** The name of a value's kind, or of its variant. @type {(v: any) => string} */
export function $type_of(v) {
  if (v == null) return "Nil";
  switch (typeof v) {
    case "boolean": return "Bool";
    case "bigint": return "Int";
    case "number": return Number.isInteger(v) ? "Int" : "Float";
    case "string": return "String";
    case "function": return "Function";
    default: return Array.isArray(v) ? "List" : (v.__tag ?? "Object");
  }
}

/** The numbers from `start`, or 0, up or down to `end`, which is left out. @type {(start: number, end?: number, step?: number) => number[]} */
export function $range(start, end, step) {
  if (end == null) [start, end] = [0, start];
  start ??= 0;
  step ??= start < end ? 1 : -1;
  const out = [];
  if (step > 0) for (let i = start; i < end; i += step) out.push(i);
  if (step < 0) for (let i = start; i > end; i += step) out.push(i);
  return out;
}

/** The whole part of a number, or the integer that a string starts with; nil if there is none. @type {(v: any) => number | null} */
export function $to_int(v) {
  if (v == null || typeof v === "object") return null;
  const n = typeof v === "string" ? parseInt(v, 10) : Math.trunc(Number(v));
  return Number.isNaN(n) ? null : n + 0;
}

/** A value as a number; nil if it is none. @type {(v: any) => number | null} */
export function $to_float(v) {
  const n = Number(v ?? null);
  return Number.isNaN(n) ? null : n;
}

/** A value as text. @type {(v: any) => string} */
export const $to_string = (v) => (v == null ? "nil" : $$text(v));

/** False for nil, false, 0, NaN, "", "0" and "false". @type {(v: any) => boolean} */
export const $to_bool = (v) => Boolean(v) && v !== "0" && v !== "false";

/** @type {(tag: string, value: number) => Outcome} */
const $$ordering = (tag, value) => Object.freeze(Object.assign(Object.create({ toString: () => tag }), { __tag: tag, value }));

/** What `compare` gives when its first argument is smaller. */
export const $Less = $$ordering("Less", -1);

/** What `compare` gives when neither argument is smaller. */
export const $Equal = $$ordering("Equal", 0);

/** What `compare` gives when its second argument is smaller. */
export const $Greater = $$ordering("Greater", 1);

/** Less, Equal or Greater. @type {(a: any, b: any) => Outcome} */
export const $compare = (a, b) => [$Less, $Equal, $Greater][$$ascending(a, b) + 1];

/** A copy sorted by `f(a, b)`, which gives Less, Equal or Greater. @type {(xs: List, f: Fn) => List} */
export const $compare_by = (xs, f) => [...xs].sort((a, b) => f(a, b).value);

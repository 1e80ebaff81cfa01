// Operators and statements whose operands are of a kind that the compiler does not know.
import { $$TYPE, $$text } from "./values.js";

/** What `??` replaces. @type {(v: any) => boolean} */
export const $$absent = (v) => v == null || Number.isNaN(v);

/** @type {(a: any, b: any) => any} */
export function $$multiply(a, b) {
  if (typeof a === "string") return a.repeat(b);
  return typeof b === "string" ? b.repeat(a) : a * b;
}

/** @type {(c: any, i: any) => any} */
export function $$index(c, i) {
  if (typeof i === "number" && i < 0 && (Array.isArray(c) || typeof c === "string")) return c[c.length + i];
  return c[i];
}

/** @type {(c: any, i: any, v: any) => any} */
export const $$setIndex = (c, i, v) => (c[typeof i === "number" && i < 0 && Array.isArray(c) ? c.length + i : i] = v);

/** @type {(c: any, start?: number | null, end?: number | null, step?: number | null) => any} */
export function $$slice(c, start, end, step) {
  if (step == null || step === 1) return c.slice(start ?? 0, end ?? undefined);
  if (step === 0) throw new RangeError("The step of a slice cannot be 0");
  const [low, high] = step > 0 ? [0, c.length] : [-1, c.length - 1];
  const place = (/** @type {number} */ i) => Math.min(Math.max(i < 0 ? i + c.length : i, low), high);
  const stop = end == null ? (step > 0 ? high : low) : place(end);
  const out = [];
  for (let i = start == null ? (step > 0 ? low : high) : place(start); step > 0 ? i < stop : i > stop; i += step) out.push(c[i]);
  return typeof c === "string" ? out.join("") : out;
}

/** @type {(v: any, c: any) => boolean} */
export function $$in(v, c) {
  if (typeof c === "string") return c.includes(v);
  if (Array.isArray(c)) return v == null ? c.some((item) => item == null) : c.includes(v);
  if (typeof c !== "object" || c === null) return false;
  return typeof c.has === "function" && Symbol.iterator in c ? c.has(v) : Object.hasOwn(c, v);
}

/** @type {(start: number, end: number) => number[]} */
export function $$span(start, end) {
  const out = [];
  for (let i = start; i < end; i++) out.push(i);
  return out;
}

/** @type {(start: number, end: number) => number[]} */
export function $$spanThrough(start, end) {
  const out = [];
  for (let i = start; i <= end; i++) out.push(i);
  return out;
}

/** What `for x in c` visits. @type {(c: any) => Iterable<any>} */
export function $$items(c) {
  if (c != null && c[Symbol.iterator]) return c;
  if (typeof c === "object" && c !== null) return Object.entries(c);
  throw new TypeError(`Cannot loop over ${c == null ? "nil" : $$text(c)}`);
}

/** @type {(v: any) => boolean} */
export const $$isPair = (v) => Array.isArray(v) && v.length === 2;

/** What `for a, b in c` visits. @type {(c: any) => Iterable<any>} */
export function $$pairs(c) {
  if (Array.isArray(c)) return c.every($$isPair) ? c : c.entries();
  return c instanceof Map ? c : $$counted($$items(c));
}

/** @type {(source: Iterable<any>) => Iterable<any>} */
function* $$counted(source) {
  let count = 0;
  for (const item of source) {
    yield $$isPair(item) ? item : [count, item];
    count++;
  }
}

/** `v is T`, for a struct, a sum type or a JavaScript class. @type {(v: any, type: any) => boolean} */
export function $$is(v, type) {
  const about = type.prototype?.[$$TYPE];
  if (about?.variants && v != null && !v[$$TYPE]) return Object.hasOwn(about.variants, v.__tag);
  return about ? v?.[$$TYPE] === about : v instanceof type;
}

/** The end of a `with` block. @type {(resource: any) => any} */
export function $$dispose(resource) {
  if (resource == null) return undefined;
  const method = [resource.close, resource.dispose, resource[Symbol.dispose]].find((f) => typeof f === "function");
  return method?.call(resource);
}

/** Whether `?` leaves the function. @type {(v: any) => boolean} */
export const $$failed = (v) => v != null && (v.__tag === "Err" || v.__tag === "None");

/** What `?` gives otherwise. A program's own Ok may name its field freely. @type {(v: any) => any} */
export const $$unwrapped = (v) => (v != null && (v.__tag === "Ok" || v.__tag === "Some") ? (v.value ?? Object.values(v)[1]) : v);

/** @type {(name: string, v: any, valid: boolean) => any} */
export function $$refine(name, v, valid) {
  if (!valid) throw new Error(`Refinement type ${name} validation failed for ${$$text(v)}`);
  return v;
}

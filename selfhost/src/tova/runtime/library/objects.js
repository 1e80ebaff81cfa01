// Objects.
import { $$SIZE, $$TYPE, $$isPlain, $$put } from "./values.js";

/** @type {(o: any) => boolean} */
const $$isKeyed = (o) => o instanceof Map || (o?.[$$SIZE] !== undefined && typeof o.entries === "function");

/** The keys, in order. @type {(o: Dict) => List} */
export const $keys = (o) => ($$isKeyed(o) ? [...o.keys()] : Object.keys(o));

/** The values, in order. @type {(o: Dict) => List} */
export const $values = (o) => ($$isKeyed(o) ? [...o.values()] : Object.values(o));

/** `[key, value]` pairs. @type {(o: Dict) => List} */
export const $entries = (o) => ($$isKeyed(o) ? [...o.entries()] : Object.entries(o));

/** An object from `[key, value]` pairs. @type {(pairs: List) => Dict} */
export const $from_entries = (pairs) => Object.fromEntries(pairs);

/** One object with the keys of all; later ones win. @type {(...objects: Dict[]) => Dict} */
export const $merge = (...objects) => objects.reduce((merged, o) => ({ ...merged, ...o }), {});

/** @type {(v: any, copies: Map<any, any>) => any} */
function $$deepCopy(v, copies) {
  if (typeof v !== "object" || v === null) return v;
  if (copies.has(v)) return copies.get(v);
  if (v.__tag !== undefined && Object.isFrozen(v) && Object.keys(v).length === 1) return v;
  if (!Array.isArray(v) && !$$isPlain(v) && !v[$$TYPE] && v.__tag === undefined) return $$SIZE in v ? v : structuredClone(v);
  const copy = Array.isArray(v) ? [] : Object.create(Object.getPrototypeOf(v));
  copies.set(v, copy);
  for (const key of Object.keys(v)) $$put(copy, key, $$deepCopy(v[key], copies));
  return v.__tag === undefined ? copy : Object.freeze(copy);
}

/** A deep copy; structs and variants keep their methods. @type {(v: any) => any} */
export const $clone = (v) => $$deepCopy(v, new Map());

/** Makes `o` itself unchangeable. @type {(o: Dict) => Dict} */
export const $freeze = (o) => Object.freeze(o);

/** Whether `o` has the key. @type {(o: any, key: any) => boolean} */
export const $has_key = (o, key) => o != null && ($$isKeyed(o) ? o.has(key) : Object.hasOwn(o, key));

/** The value at a path such as "a.b.0", else `fallback`. @type {(o: any, path: any, fallback?: any) => any} */
export function $get(o, path, fallback = null) {
  for (const step of Array.isArray(path) ? path : String(path).split(".")) {
    if (o == null || (step in Object.prototype && !Object.hasOwn(o, step))) return fallback;
    o = o[step];
  }
  return o === undefined ? fallback : o;
}

/** A copy with only these keys. @type {(o: Dict, keys: string[]) => Dict} */
export const $pick = (o, keys) => Object.fromEntries(keys.filter((key) => Object.hasOwn(o, key)).map((key) => [key, o[key]]));

/** A copy without these keys. @type {(o: Dict, keys: string[]) => Dict} */
export const $omit = (o, keys) => Object.fromEntries(Object.entries(o).filter(([key]) => !keys.includes(key)));

/** A copy with `f(value, key)` for each value. @type {(o: Dict, f: Fn) => Dict} */
export const $map_values = (o, f) => Object.fromEntries($entries(o).map(([key, value]) => [key, f(value, key)]));

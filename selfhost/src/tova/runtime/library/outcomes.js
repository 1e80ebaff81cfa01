// Result and Option. Each variant is a class of its own, so that a call site sees few shapes.
import { $$TYPE, $$isObject, $$messageOf, $$shapeOf, $$shapes, $$text, $$truthy } from "./values.js";

/** @type {(v: any, method: string) => any} */
function $$variantFrom(v, method) {
  if (v?.__tag === undefined) throw new Error(`The function given to ${method} must return a Result or an Option`);
  return v;
}

/** @type {(v: any) => string} */
const $$payloadText = (v) => (typeof v === "object" && !(v instanceof Error) ? JSON.stringify(v) : $$text(v));

/** What Ok and Some share. */
class $$Present {
  /** @param {string} tag @param {any} value */
  constructor(tag, value) {
    this.__tag = tag;
    this.value = value;
    Object.freeze(this);
  }
  /** @param {Fn} f */
  flatMap(f) { return $$variantFrom(f(this.value), "flatMap"); }
  /** @param {Fn} f */
  andThen(f) { return $$variantFrom(f(this.value), "andThen"); }
  unwrap() { return this.value; }
  unwrapOr() { return this.value; }
  expect() { return this.value; }
  or() { return this; }
  /** @param {Outcome} other */
  and(other) { return other; }
  toString() { return `${this.__tag}(${$$text(this.value)})`; }
}

/** What Err and None share. */
class $$Missing {
  map() { return this; }
  flatMap() { return this; }
  andThen() { return this; }
  /** @param {any} fallback */
  unwrapOr(fallback) { return fallback; }
  /** @param {string} message */
  expect(message) { throw new Error(message); }
  /** @param {Outcome} other */
  or(other) { return other; }
  and() { return this; }
}

class $$Ok extends $$Present {
  /** @param {Fn} f */
  map(f) { return new $$Ok("Ok", f(this.value)); }
  mapErr() { return this; }
  context() { return this; }
  isOk() { return true; }
  isErr() { return false; }
  unwrapErr() { throw new Error(`Called unwrapErr on Ok: ${$$payloadText(this.value)}`); }
}

class $$Err extends $$Missing {
  /** @param {any} error */
  constructor(error) {
    super();
    this.__tag = "Err";
    this.error = error;
    Object.freeze(this);
  }
  /** @param {Fn} f */
  mapErr(f) { return new $$Err(f(this.error)); }
  /** @param {string} message */
  context(message) { return new $$Err(`${message} → caused by: ${$$payloadText(this.error)}`); }
  isOk() { return false; }
  isErr() { return true; }
  unwrap() { throw new Error(`Called unwrap on Err: ${$$payloadText(this.error)}`); }
  unwrapErr() { return this.error; }
  toString() { return `Err(${$$text(this.error)})`; }
}

class $$Some extends $$Present {
  /** @param {Fn} f */
  map(f) { return new $$Some("Some", f(this.value)); }
  /** @param {Fn} f */
  filter(f) { return $$truthy(f(this.value)) ? this : $None; }
  isSome() { return true; }
  isNone() { return false; }
}

class $$None extends $$Missing {
  __tag = "None";
  filter() { return this; }
  isSome() { return false; }
  isNone() { return true; }
  unwrap() { throw new Error("Called unwrap on None"); }
  toString() { return "None"; }
}

/** A Result that succeeded. @type {(value?: any) => Outcome} */
export const $Ok = (value = null) => new $$Ok("Ok", value);

/** A Result that failed. @type {(error: any) => Outcome} */
export const $Err = (error) => new $$Err(error);

/** An Option with a value. @type {(value: any) => Outcome} */
export const $Some = (value) => new $$Some("Some", value);

/** The Option without a value; all modules share one. @type {Outcome} */
export const $None = (/** @type {any} */ (globalThis)[Symbol.for("tova.None")] ??= Object.freeze(new $$None()));

/** Ok of what `f` returns, or Err of the message that it throws. @type {(f: Fn) => Outcome} */
export function $try_fn(f) {
  try {
    return $Ok(f());
  } catch (thrown) {
    return $Err($$messageOf(thrown));
  }
}

/** Like `try_fn`, for a function that must be awaited. @type {(f: Fn) => Promise<Outcome>} */
export async function $try_async(f) {
  try {
    return $Ok(await f());
  } catch (thrown) {
    return $Err($$messageOf(thrown));
  }
}

/** The values of the Ok results. @type {(xs: Outcome[]) => List} */
export const $filter_ok = (xs) => [...xs].filter((x) => x?.__tag === "Ok").map((x) => x.value ?? Object.values(x)[1]);

/** The errors of the Err results. @type {(xs: Outcome[]) => List} */
export const $filter_err = (xs) => [...xs].filter((x) => x?.__tag === "Err").map((x) => x.error ?? Object.values(x)[1]);

/** Whether the values of a struct can do more than plain objects. @type {(type?: Dict) => boolean} */
export const $$hasBehaviour = (type) =>
  !!type?.prototype?.[$$TYPE]?.fields && (type.prototype[$$TYPE].equates || Object.getOwnPropertyNames(type.prototype).some((name) => name !== "constructor"));

/** Parsed JSON as the one variant, or struct with methods, that has exactly its keys. @type {(v: any) => any} */
function $$typed(v) {
  if (!$$isObject(v)) return v;
  const type = $$shapes.get($$shapeOf(v.__tag ?? "", Object.keys(v)));
  if (!type) return v;
  if (v.__tag === undefined) return $$hasBehaviour(type) ? Object.setPrototypeOf(v, type.prototype) : v;
  return typeof type[v.__tag] === "function" ? Object.freeze(Object.setPrototypeOf(v, type.prototype)) : type[v.__tag];
}

/** A reviver for `JSON.parse` that gives Results, Options and the program's own types their methods back. @type {(key: string, v: any) => any} */
export function $$revive(_key, v) {
  switch (v?.__tag) {
    case "Ok": return $Ok(v.value);
    case "Err": return $Err(v.error ?? null);
    case "Some": return $Some(v.value ?? null);
    case "None": return $None;
    default: return $$typed(v);
  }
}

/** JSON from the other side of a call. @type {(json: string) => any} */
export const $$parseWire = (json) =>
  json.includes('"__tag"') || [...$$shapes.values()].some($$hasBehaviour) ? JSON.parse(json, $$revive) : JSON.parse(json);

/** The value of a remote call: its `result`, or the body of a response that the function made itself. @type {(body: string) => any} */
export function $$resultOf(body) {
  const parsed = $try_fn(() => $$parseWire(body));
  if (parsed.__tag === "Err") return body === "" ? null : body;
  return parsed.value?.result !== undefined && Object.keys(parsed.value).length === 1 ? parsed.value.result : parsed.value;
}

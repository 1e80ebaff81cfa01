// Assertions, spies and generated inputs.
import * as $$fs from "node:fs";
import { $choice, $random_float, $random_int } from "./numbers.js";
import { $$messageOf, $$put, $$sameContent } from "./values.js";

/** @type {(v: any) => string} */
const $$shown = (v) => JSON.stringify(v ?? null) ?? String(v);

/** Throws unless the condition holds; 0 and "" do not. @type {(condition: any, message?: string) => void} */
export function $assert(condition, message) {
  if (!condition) throw new Error(message ?? "Assertion failed");
}

/** Throws unless both have the same content. @type {(a: any, b: any, message?: string) => void} */
export function $assert_eq(a, b, message) {
  if (!$$sameContent(a, b)) throw new Error(message ?? `Assertion failed: ${$$shown(a)} !== ${$$shown(b)}`);
}

/** Throws if both have the same content. @type {(a: any, b: any, message?: string) => void} */
export function $assert_ne(a, b, message) {
  if ($$sameContent(a, b)) throw new Error(message ?? `Assertion failed: ${$$shown(a)} === ${$$shown(b)}`);
}

/** The exception of `f`, whose message must hold `expected`; a promise of it if `f` is asynchronous. @type {(f: Fn, expected?: string | RegExp) => any} */
export function $assert_throws(f, expected) {
  const check = (/** @type {any} */ thrown) => {
    const message = $$messageOf(thrown);
    const fits = expected == null || (expected instanceof RegExp ? message.search(expected) >= 0 : message.includes(expected));
    $assert(fits, `Assertion failed: expected an error matching ${expected}, but got "${message}"`);
    return thrown;
  };
  const fail = () => $assert(false, "Assertion failed: expected the function to throw");
  let result;
  try {
    result = f();
  } catch (thrown) {
    return check(thrown);
  }
  return result instanceof Promise ? result.then(fail, check) : fail();
}

/** How many unnamed snapshots each test has taken. @type {Map<string, number>} */
const $$snapshotCounts = new Map();

/** Records the value in `__snapshots__/` the first time, and compares with that afterwards. @type {(v: any, name?: string) => void} */
export function $assert_snapshot(v, name) {
  const file = "__snapshots__/snapshots.json";
  const test = Reflect.get(globalThis, Symbol.for("tova.test")) ?? "script";
  if (name == null) $$snapshotCounts.set(test, ($$snapshotCounts.get(test) ?? 0) + 1);
  const key = `${test} > ${name ?? $$snapshotCounts.get(test)}`;
  const stored = $$fs.existsSync(file) ? JSON.parse($$fs.readFileSync(file, "utf8")) : { version: 1, snapshots: {} };
  const value = JSON.parse($$shown(v));
  if (Object.hasOwn(stored.snapshots, key) && process.env.TOVA_UPDATE_SNAPSHOTS !== "1") {
    const recorded = stored.snapshots[key];
    $assert_eq(value, recorded, `Snapshot mismatch for "${key}": expected ${$$shown(recorded)}, but got ${$$shown(value)}`);
    return;
  }
  $$put(stored.snapshots, key, value);
  $$fs.mkdirSync("__snapshots__", { recursive: true });
  $$fs.writeFileSync(`${file}.${process.pid}`, `${JSON.stringify(stored, null, 2)}\n`);
  $$fs.renameSync(`${file}.${process.pid}`, file);
}

/** A function that records its calls, and passes them on to `f`. @type {(f?: Fn) => Fn} */
export function $create_spy(f) {
  let answer = f;
  /** @type {any} */
  const spy = (/** @type {List} */ ...args) => {
    spy.calls.push(args);
    Object.assign(spy, { call_count: spy.calls.length, called: true, last_args: args });
    return answer ? answer(...args) : null;
  };
  spy.called_with = (/** @type {List} */ ...args) => spy.calls.some((/** @type {List} */ call) => $$sameContent(call, args));
  spy.returns = (/** @type {any} */ v) => {
    answer = () => v;
    return spy;
  };
  spy.reset = () => Object.assign(spy, { calls: [], call_count: 0, called: false, last_args: null });
  return spy.reset();
}

/** A spy that returns `v`, or calls it if it is a function. @type {(v: any) => Fn} */
export const $create_mock = (v) => $create_spy(typeof v === "function" ? v : () => v);

/** Calls `f` with generated inputs, and throws if it throws or gives false. Option: `runs`. @type {(generators: Fn[], f: Fn, options?: Dict) => void} */
export function $forAll(generators, f, options) {
  for (let run = 1; run <= (options?.runs ?? 100); run++) {
    const inputs = [generators].flat().map((generate) => generate());
    try {
      $assert(f(...inputs) !== false, "it returned false");
    } catch (cause) {
      throw new Error(`Property failed on input ${$$shown(inputs)} (run ${run}): ${$$messageOf(cause)}`, { cause });
    }
  }
}

/** Generators of random inputs for `forAll`. @type {Record<string, Fn>} */
export const $Gen = Object.freeze({
  int: (low = -1000, high = 1000) => () => $random_int(low, high),
  float: (low = -1000, high = 1000) => () => $random_float(low, high),
  bool: () => () => Math.random() < 0.5,
  string: (longest = 20) => () => $Gen.array($Gen.oneOf([..."abcdefghijklmnopqrstuvwxyz0123456789"]), longest)().join(""),
  array: (generate, longest = 10) => () => Array.from({ length: $random_int(0, longest) }, () => generate()),
  oneOf: (xs) => () => $choice(xs),
});

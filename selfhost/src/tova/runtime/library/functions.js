// Functions of functions, and promises.
import { $$truthy } from "./values.js";

/** Its argument. @type {(v: any) => any} */
export const $identity = (v) => v;

/** The functions applied from left to right. @type {(...fs: Fn[]) => Fn} */
export const $pipe_fn = (...fs) => (...args) => fs.slice(1).reduce((v, f) => f(v), fs.length > 0 ? fs[0](...args) : args[0]);

/** The functions applied from right to left. @type {(...fs: Fn[]) => Fn} */
export const $compose = (...fs) => $pipe_fn(...fs.reverse());

/** `f` with its first arguments given. @type {(f: Fn, ...given: List) => Fn} */
export const $partial = (f, ...given) => (...rest) => f(...given, ...rest);

/** `f`, taking its arguments over any number of calls. @type {(f: Fn, arity?: number) => Fn} */
export const $curry = (f, arity = f.length) => (...args) =>
  args.length >= arity ? f(...args) : $curry($partial(f, ...args), arity - args.length);

/** `f` with its first two arguments swapped. @type {(f: Fn) => Fn} */
export const $flip = (f) => (a, b, ...rest) => f(b, a, ...rest);

/** The opposite of a predicate. @type {(f: Fn) => Fn} */
export const $negate = (f) => (...args) => !$$truthy(f(...args));

/** `f`, remembering its results by the JSON of the arguments. @type {(f: Fn) => Fn} */
export function $memoize(f) {
  const results = new Map();
  return (...args) => {
    const key = args.length === 1 && typeof args[0] === "number" ? args[0] : JSON.stringify(args);
    if (!results.has(key)) results.set(key, f(...args));
    return results.get(key);
  };
}

/** `f`, which runs at the first call only. @type {(f: Fn) => Fn} */
export function $once(f) {
  /** @type {List | undefined} */
  let result;
  return (...args) => (result ??= [f(...args)])[0];
}

/** `f`, run once the calls have paused for `ms`. @type {(f: Fn, ms: number) => Fn} */
export function $debounce(f, ms) {
  /** @type {any} */
  let timer;
  return (...args) => {
    clearTimeout(timer);
    timer = setTimeout(() => f(...args), ms);
  };
}

/** `f`, ignoring calls for `ms` after each run. @type {(f: Fn, ms: number) => Fn} */
export function $throttle(f, ms) {
  let ranAt = -Infinity;
  return (...args) => {
    if (performance.now() - ranAt < ms) return null;
    ranAt = performance.now();
    return f(...args);
  };
}

/** A promise of nil after `ms`. @type {(ms: number) => Promise<null>} */
export const $sleep = (ms) => new Promise((resolve) => void setTimeout(resolve, ms, null));

/** A promise of all results, in order. @type {(promises: List) => Promise<List>} */
export const $parallel = (promises) => Promise.all(promises);

/** The promise that settles first. @type {(promises: List) => Promise<any>} */
export const $race = (promises) => Promise.race(promises);

/** The promise, or a failure after `ms`. @type {(promise: any, ms: number) => Promise<any>} */
export const $timeout = (promise, ms) =>
  new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`Timeout after ${ms}ms`)), ms);
    Promise.resolve(promise).then(resolve, reject).finally(() => clearTimeout(timer));
  });

/** Calls `f` until it does not throw. Options: `times`, `delay`, `backoff`. @type {(f: Fn, options?: Dict) => Promise<any>} */
export async function $retry(f, options) {
  const { times = 3, delay = 100, backoff = 1 } = options ?? {};
  for (let attempt = 0; ; attempt++) {
    try {
      return await f();
    } catch (thrown) {
      if (attempt + 1 >= times) throw thrown;
    }
    await $sleep(delay * backoff ** attempt);
  }
}

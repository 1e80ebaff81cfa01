// Lists. A function that only reads its list takes any iterable.
import { $$isPlain, $$put, $$text, $$truthy } from "./values.js";

/** On a Table: its own versions of the functions that lists have too. @type {any} */
export const $$TABLE = Symbol.for("tova.table");

/** On what `group_by` gives: the `rows` and the `keys`, for `agg`. @type {any} */
export const $$GROUPED = Symbol.for("tova.grouped");

/** @type {(xs: any) => List} */
export const $$list = (xs) => (Array.isArray(xs) ? xs : $$isPlain(xs) ? Object.entries(xs) : [...xs]);

/** Strings and tables are cut into pieces of their own kind. @type {(xs: any) => any} */
const $$sliceable = (xs) => (xs.slice ? xs : $$list(xs));

/** Whether a collection does this itself. An iterator does on some hosts only, and so counts as a list. @type {(xs: any, name: string) => boolean} */
export const $$hasMethod = (xs, name) => typeof xs[name] === "function" && typeof xs.next !== "function";

/** The results of `f` for each element. @type {(xs: List, f: Fn) => List} */
export function $map(xs, f) {
  if (Array.isArray(xs)) return xs.map((x, i) => f(x, i));
  const other = /** @type {any} */ (xs);
  return $$hasMethod(other, "map") ? other.map(f) : $map($$list(xs), f);
}

/** The elements that pass `f`. @type {(xs: List, f: Fn) => List} */
export function $filter(xs, f) {
  const other = /** @type {any} */ (xs);
  if (!Array.isArray(xs) && $$hasMethod(other, "filter")) return other.filter(f);
  const list = $$list(xs);
  const out = [];
  for (let i = 0; i < list.length; i++) if ($$truthy(f(list[i], i))) out.push(list[i]);
  return out;
}

/** The lists that `f` gives, joined. @type {(xs: List, f: Fn) => List} */
export const $flat_map = (xs, f) => $$list(xs).flatMap((x, i) => f(x, i));

/** The index and the element where `f` is first true, or first false; the source may be endless. @type {(xs: any, f: Fn | undefined, truth: boolean) => List | undefined} */
function $$search(xs, f, truth) {
  let i = 0;
  for (const x of $$isPlain(xs) ? Object.entries(xs) : xs) {
    if ($$truthy(f ? f(x, i) : x) === truth) return [i, x];
    i++;
  }
  return undefined;
}

/** Whether some element passes `f`. @type {(xs: List, f?: Fn) => boolean} */
export const $any = (xs, f) => $$search(xs, f, true) !== undefined;

/** Whether every element passes `f`. @type {(xs: List, f?: Fn) => boolean} */
export const $all = (xs, f) => $$search(xs, f, false) === undefined;

/** How many elements pass `f`. @type {(xs: List, f?: Fn) => number} */
export const $count = (xs, f) => (f ? $filter($$list(xs), f) : $$list(xs)).length;

/** The first element that passes `f`, or nil. @type {(xs: List, f: Fn) => any} */
export const $find = (xs, f) => $$search(xs, f, true)?.[1] ?? null;

/** The index of the first element that passes `f`, or nil. @type {(xs: List, f: Fn) => number | null} */
export const $find_index = (xs, f) => $$search(xs, f, true)?.[0] ?? null;

/** Folds with `f(acc, x)`, from `init` or else the first element. @type {(xs: List, f: Fn, init?: any) => any} */
export function $reduce(xs, f, init) {
  const list = $$list(xs);
  let acc = init === undefined ? (list[0] ?? null) : init;
  for (let i = init === undefined ? 1 : 0; i < list.length; i++) acc = f(acc, list[i], i);
  return acc;
}

/** Every step of a fold. @type {(xs: List, f: Fn, init: any) => List} */
export const $scan = (xs, f, init) => $$list(xs).map((x) => (init = f(init, x)));

/** The elements added up. @type {(xs: number[]) => number} */
export function $sum(xs) {
  const list = $$list(xs);
  let total = 0;
  for (let i = 0; i < list.length; i++) total += list[i];
  return total;
}

/** The elements multiplied. @type {(xs: number[]) => number} */
export const $product = (xs) => $$list(xs).reduce((a, b) => a * b, 1);

/** The results of `f` added up. @type {(xs: List, f: Fn) => number} */
export const $sum_by = (xs, f) => $$list(xs).reduce((total, x) => total + f(x), 0);

/** @type {(xs: List, key: Fn | null, greatest: boolean) => any} */
function $$extreme(xs, key, greatest) {
  if (xs.length === 0) return null;
  let best = xs[0];
  let bestKey = key ? key(best) : best;
  for (let i = 1; i < xs.length; i++) {
    const k = key ? key(xs[i]) : xs[i];
    if ($$ascending(k, bestKey) === (greatest ? 1 : -1)) {
      best = xs[i];
      bestKey = k;
    }
  }
  return best;
}

/** The least element of a list, or the least argument. @type {(xs: any, ...more: List) => any} */
export function $min(xs, ...more) {
  if (!Array.isArray(xs) && more.length === 1) return more[0] < xs ? more[0] : xs;
  return $$extreme(xs?.[Symbol.iterator] && (more.length === 0 || typeof xs !== "string") ? $$list(xs) : [xs, ...more], null, false);
}

/** The greatest element of a list, or the greatest argument. @type {(xs: any, ...more: List) => any} */
export function $max(xs, ...more) {
  if (!Array.isArray(xs) && more.length === 1) return more[0] > xs ? more[0] : xs;
  return $$extreme(xs?.[Symbol.iterator] && (more.length === 0 || typeof xs !== "string") ? $$list(xs) : [xs, ...more], null, true);
}

/** The first element for which `f` is least. @type {(xs: List, f: Fn) => any} */
export const $min_by = (xs, f) => $$extreme($$list(xs), f, false);

/** The first element for which `f` is greatest. @type {(xs: List, f: Fn) => any} */
export const $max_by = (xs, f) => $$extreme($$list(xs), f, true);

/** The first element, or nil. @type {(xs: List) => any} */
export function $first(xs) {
  const [head = null] = xs;
  return head;
}

/** The last element, or nil. @type {(xs: List) => any} */
export const $last = (xs) => $$list(xs).at(-1) ?? null;

/** The first `n` elements; the source may be endless. @type {(xs: any, n: number) => any} */
export function $take(xs, n) {
  if (xs.slice) return xs.slice(0, n);
  const out = [];
  if (n > 0) for (const x of xs) if (out.push(x) >= n) break;
  return out;
}

/** All but the first `n` elements; a lazy sequence stays lazy. @type {(xs: any, n: number) => any} */
export const $drop = (xs, n) => (typeof xs.collect === "function" ? xs.drop(n) : $$sliceable(xs).slice(n));

/** Lists go element by element, where `<` would compare their text. @type {(a: any, b: any) => number} */
export function $$ascending(a, b) {
  if (!Array.isArray(a) || !Array.isArray(b)) return a < b ? -1 : a > b ? 1 : 0;
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = $$ascending(a[i], b[i]);
    if (order !== 0) return order;
  }
  return Math.sign(a.length - b.length);
}

/** A sorted copy. `f` is a key if it has one parameter, a comparator if two, or a field's name. @type {(xs: List, f?: Fn | string) => List} */
export function $sorted(xs, f) {
  if (typeof f === "string") return $sorted(xs, (x) => x[f]);
  const copy = [...$$list(xs)];
  if (typeof f !== "function") return copy.sort($$ascending);
  if (f.length === 2) {
    return copy.sort((a, b) => {
      const order = f(a, b);
      return typeof order === "object" ? order.value : order;
    });
  }
  const keyed = copy.map((x) => ({ key: f(x), x }));
  return keyed.sort((a, b) => $$ascending(a.key, b.key)).map((entry) => entry.x);
}

/** The elements from last to first. @type {(xs: Iterable<any>) => List} */
export const $reversed = (xs) => $$list(xs).toReversed();

/** The first occurrence of each element. @type {(xs: Iterable<any>) => List} */
export const $unique = (xs) => [...new Set(xs)];

/** One level of nesting removed. @type {(xs: List) => List} */
export const $flatten = (xs) => $$list(xs).flat();

/** The elements that are not nil. @type {(xs: List) => List} */
export const $compact = (xs) => $$list(xs).filter((x) => x != null);

/** `[index, element]` pairs. @type {(xs: List) => List} */
export const $enumerate = (xs) => $$list(xs).map((x, i) => [i, x]);

/** @type {(xs: Iterable<any>) => Iterable<List>} */
function* $$enumerateLazily(xs) {
  let i = 0;
  for (const x of xs) yield [i++, x];
}

/** `enumerate` for a loop, which reads a generator or a Seq no further than it goes. @type {(xs: any) => Iterable<List>} */
export const $$enumerated = (xs) => (typeof (xs.next ?? xs.collect) === "function" && xs[Symbol.iterator] ? $$enumerateLazily(xs) : $enumerate(xs));

/** Tuples of the elements at each index, up to the shortest list. @type {(...lists: List[]) => List} */
export function $zip(...lists) {
  const sources = lists.map((xs) => ($$isPlain(xs) ? Object.entries(xs) : xs)[Symbol.iterator]());
  const out = [];
  while (sources.length > 0) {
    const tuple = [];
    for (const source of sources) {
      const step = source.next();
      if (step.done) return out;
      tuple.push(step.value);
    }
    out.push(tuple);
  }
  return out;
}

/** `f` of each pair of elements, or the pairs. @type {(a: List, b: List, f?: Fn) => List} */
export const $zip_with = (a, b, f) => (f ? $zip(a, b).map(([x, y]) => f(x, y)) : $zip(a, b));

/** Runs of `n` elements; the last may be shorter. @type {(xs: List, n: number) => List} */
export function $chunk(xs, n) {
  if (!(n >= 1)) throw new RangeError("chunk needs a size of at least 1");
  const whole = $$sliceable(xs);
  return Array.from({ length: Math.ceil(whole.length / n) }, (_, i) => whole.slice(i * n, i * n + n));
}

/** Every run of `n` neighbours. @type {(xs: List, n: number) => List} */
export function $sliding_window(xs, n) {
  const whole = $$sliceable(xs);
  return n < 1 ? [] : Array.from({ length: whole.length - n + 1 }, (_, i) => whole.slice(i, i + n));
}

/** Every two neighbours. @type {(xs: List) => List} */
export const $pairwise = (xs) => $sliding_window(xs, 2);

/** `[passing, failing]`. @type {(xs: List, f: Fn) => List[]} */
export function $partition(xs, f) {
  /** @type {List[]} */
  const sides = [[], []];
  for (const x of xs) sides[$$truthy(f(x)) ? 0 : 1].push(x);
  return sides;
}

/** An object from each key to its elements, which `agg` also takes. Several keys are joined by commas. @type {(xs: any, f: any, ...more: List) => any} */
export function $group_by(xs, f, ...more) {
  if (xs[$$TABLE]) return xs.group_by(f, ...more);
  const keys = [f, ...more].flat();
  const cell = (/** @type {any} */ x, /** @type {any} */ key) => (typeof key === "function" ? key(x) : x[key]);
  /** @type {Dict} */
  const groups = {};
  for (const x of xs) {
    const label = $$text(keys.length === 1 ? cell(x, keys[0]) : keys.map((key) => cell(x, key)));
    (Object.hasOwn(groups, label) ? groups[label] : $$put(groups, label, [])).push(x);
  }
  return Array.isArray(xs) ? Object.defineProperty(groups, $$GROUPED, { value: { rows: xs, keys } }) : groups;
}

/** An object from each element, as text, to how often it occurs. @type {(xs: Iterable<any>) => Dict} */
export function $frequencies(xs) {
  /** @type {Dict} */
  const counts = {};
  for (const x of xs) {
    const key = $$text(x);
    $$put(counts, key, Object.hasOwn(counts, key) ? counts[key] + 1 : 1);
  }
  return counts;
}

/** Whether a list has the element, a string the part, or an object the key. @type {(xs: any, v: any) => boolean} */
export const $contains = (xs, v) => (xs.includes ? xs.includes(v) : $$isPlain(xs) ? Object.hasOwn(xs, v) : xs.has ? xs.has(v) : $any(xs, (x) => x === v));

/** The same as `contains`. @type {(xs: any, v: any) => boolean} */
export const $includes = (xs, v) => $contains(xs, v);

/** @type {(a: List, b: List, wanted: boolean) => List} */
function $$byMembership(a, b, wanted) {
  const members = new Set(b);
  return $$list(a).filter((x) => members.has(x) === wanted);
}

/** The elements of `a` that are in `b`. @type {(a: List, b: List) => List} */
export const $intersection = (a, b) => $$byMembership(a, b, true);

/** The elements of `a` that are not in `b`. @type {(a: List, b: List) => List} */
export const $difference = (a, b) => $$byMembership(a, b, false);

/** The elements that only one of the lists has. @type {(a: List, b: List) => List} */
export const $symmetric_difference = (a, b) => [...$difference(a, b), ...$difference(b, a)];

/** The elements of both lists without repeats, or the rows of both tables. @type {(a: any, b: any) => any} */
export const $union = (a, b) => (a[$$TABLE] ? a.union(b) : $unique([...a, ...b]));

/** Whether `b` has every element of `a`. @type {(a: List, b: List) => boolean} */
export const $is_subset = (a, b) => $difference(a, b).length === 0;

/** Whether `a` has every element of `b`. @type {(a: List, b: List) => boolean} */
export const $is_superset = (a, b) => $is_subset(b, a);

/** Every choice of `r` elements. @type {(xs: List, r: number) => List[]} */
export function $combinations(xs, r) {
  if (r <= 0) return r === 0 ? [[]] : [];
  const list = $$list(xs);
  return list.slice(0, Math.max(list.length - r + 1, 0)).flatMap((x, i) => $combinations(list.slice(i + 1), r - 1).map((rest) => [x, ...rest]));
}

/** Every ordering of `r` elements, or of all. @type {(xs: List, r?: number) => List[]} */
export function $permutations(xs, r) {
  const list = $$list(xs);
  const size = r ?? list.length;
  if (size <= 0 || size > list.length) return size === 0 ? [[]] : [];
  return list.flatMap((x, i) => $permutations($remove_at(list, i), size - 1).map((rest) => [x, ...rest]));
}

/** The elements with `v` between them. @type {(xs: List, v: any) => List} */
export const $intersperse = (xs, v) => $$list(xs).flatMap((x, i) => (i === 0 ? [x] : [v, x]));

/** One element from each list in turn, until all are used up. @type {(...lists: List[]) => List} */
export function $interleave(...sources) {
  const lists = sources.map($$list);
  const out = [];
  const longest = Math.max(...lists.map((xs) => xs.length));
  for (let i = 0; i < longest; i++) for (const xs of lists) if (i < xs.length) out.push(xs[i]);
  return out;
}

/** A list of `n` times `v`. @type {(v: any, n: number) => List} */
export const $repeat_value = (v, n) => new Array(Math.max(Math.trunc(n), 0)).fill(v);

/** The first `n` elements moved to the end. @type {(xs: List, n: number) => List} */
export function $rotate(xs, n) {
  const list = $$list(xs);
  return [...list.slice(n % list.length), ...list.slice(0, n % list.length)];
}

/** A copy with `v` before index `i`. @type {(xs: List, i: number, v: any) => List} */
export const $insert_at = (xs, i, v) => $$list(xs).toSpliced(i, 0, v);

/** A copy without index `i`. @type {(xs: List, i: number) => List} */
export const $remove_at = (xs, i) => $$list(xs).toSpliced(i, 1);

/** A copy with `v` at index `i`. @type {(xs: List, i: number, v: any) => List} */
export function $update_at(xs, i, v) {
  const list = $$list(xs);
  return i >= list.length || i < -list.length ? [...list] : list.with(i, v);
}

/** The index of `v` in a sorted list, or -1. @type {(xs: List, v: any, key?: Fn) => number} */
export function $binary_search(xs, v, key) {
  const list = ArrayBuffer.isView(xs) ? xs : $$list(xs);
  for (let low = 0, high = list.length - 1; low <= high; ) {
    const middle = (low + high) >>> 1;
    const found = key ? key(list[middle]) : list[middle];
    if (found === v) return middle;
    if (found < v) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

/** Whether no element is below the one before it. @type {(xs: List, key?: Fn) => boolean} */
export const $is_sorted = (xs, key) => $$list(xs).map((x) => (key ? key(x) : x)).every((x, i, all) => i === 0 || $$ascending(x, all[i - 1]) >= 0);

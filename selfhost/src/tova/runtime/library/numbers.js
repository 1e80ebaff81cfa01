// Mathematics, statistics and chance.
import { $$list, $sorted, $sum } from "./lists.js";

/** The ratio of a circle's circumference to its diameter. */
export const $PI = Math.PI;

/** The base of natural logarithms. */
export const $E = Math.E;

/** Infinity. */
export const $INF = Infinity;

/** Without its sign. @type {(n: number) => number} */
export const $abs = Math.abs;

/** Rounded down. @type {(n: number) => number} */
export const $floor = Math.floor;

/** Rounded up. @type {(n: number) => number} */
export const $ceil = Math.ceil;

/** The nearest whole number; halves go up. @type {(n: number) => number} */
export const $round = Math.round;

/** Rounded towards 0. @type {(n: number) => number} */
export const $trunc = Math.trunc;

/** -1, 0 or 1. @type {(n: number) => number} */
export const $sign = Math.sign;

/** The square root. @type {(n: number) => number} */
export const $sqrt = Math.sqrt;

/** E to the power `n`. @type {(n: number) => number} */
export const $exp = Math.exp;

/** The natural logarithm. @type {(n: number) => number} */
export const $log = Math.log;

/** The logarithm to base 2. @type {(n: number) => number} */
export const $log2 = Math.log2;

/** The logarithm to base 10. @type {(n: number) => number} */
export const $log10 = Math.log10;

/** The sine of radians. @type {(n: number) => number} */
export const $sin = Math.sin;

/** The cosine of radians. @type {(n: number) => number} */
export const $cos = Math.cos;

/** The tangent of radians. @type {(n: number) => number} */
export const $tan = Math.tan;

/** The inverse sine. @type {(n: number) => number} */
export const $asin = Math.asin;

/** The inverse cosine. @type {(n: number) => number} */
export const $acos = Math.acos;

/** The inverse tangent. @type {(n: number) => number} */
export const $atan = Math.atan;

/** `a` to the power `b`. @type {(a: number, b: number) => number} */
export const $pow = Math.pow;

/** The angle of the point (b, a). @type {(a: number, b: number) => number} */
export const $atan2 = Math.atan2;

/** The length of the vector (a, b). @type {(a: number, b: number) => number} */
export const $hypot = Math.hypot;

/** `n`, or the bound that it passes. @type {(n: number, low: number, high: number) => number} */
export const $clamp = (n, low, high) => Math.min(Math.max(n, low), high);

/** The point at share `t` of the way from `a` to `b`. @type {(a: number, b: number, t: number) => number} */
export const $lerp = (a, b, t) => a + (b - a) * t;

/** Degrees as radians. @type {(n: number) => number} */
export const $to_radians = (n) => (n * Math.PI) / 180;

/** Radians as degrees. @type {(n: number) => number} */
export const $to_degrees = (n) => (n * 180) / Math.PI;

/** The greatest common divisor. @type {(a: number, b: number) => number} */
export const $gcd = (a, b) => (b ? $gcd(b, a % b) : Math.abs(a));

/** The least common multiple. @type {(a: number, b: number) => number} */
export const $lcm = (a, b) => (a === 0 || b === 0 ? 0 : Math.abs((a / $gcd(a, b)) * b));

/** The product of 1 to `n`; nil below 0. @type {(n: number) => number | null} */
export function $factorial(n) {
  let product = 1;
  for (let i = 2; i <= n && product < Infinity; i++) product *= i;
  return n < 0 ? null : product;
}

/** `[quotient, remainder]`, the quotient rounded down. @type {(a: number, b: number) => number[]} */
export const $divmod = (a, b) => [Math.floor(a / b), a - Math.floor(a / b) * b];

/** Whether it is NaN. @type {(n: any) => boolean} */
export const $is_nan = Number.isNaN;

/** Whether it is a number, and neither NaN nor infinite. @type {(n: any) => boolean} */
export const $is_finite = Number.isFinite;

/** Whether they differ by at most `tolerance`. @type {(a: number, b: number, tolerance?: number) => boolean} */
export const $is_close = (a, b, tolerance = 1e-9) => a === b || Math.abs(a - b) <= tolerance;

/** The mean; 0 of no numbers. @type {(xs: number[]) => number} */
export function $mean(xs) {
  const list = $$list(xs);
  return list.length === 0 ? 0 : $sum(list) / list.length;
}

/** The same as `mean`. @type {(xs: number[]) => number} */
export const $avg = (xs) => $mean(xs);

/** The middle value, or the mean of the middle two. @type {(xs: number[]) => number | null} */
export function $median(xs) {
  const ordered = $sorted(xs);
  const middle = ordered.length >> 1;
  if (ordered.length === 0) return null;
  return ordered.length % 2 === 1 ? ordered[middle] : (ordered[middle - 1] + ordered[middle]) / 2;
}

/** The value that first reaches the highest count. @type {(xs: List) => any} */
export function $mode(xs) {
  const counts = new Map();
  let best = null;
  let highest = 0;
  for (const x of xs) {
    counts.set(x, (counts.get(x) ?? 0) + 1);
    if (counts.get(x) > highest) [best, highest] = [x, highest + 1];
  }
  return best;
}

/** The variance of a whole population. @type {(xs: number[]) => number} */
export function $variance(xs) {
  const list = $$list(xs);
  const centre = $mean(list);
  return $mean(list.map((x) => (x - centre) ** 2));
}

/** The standard deviation of a whole population. @type {(xs: number[]) => number} */
export const $stdev = (xs) => Math.sqrt($variance(xs));

/** The value below which `p` percent lie, interpolated. @type {(xs: number[], p: number) => number | null} */
export function $percentile(xs, p) {
  const ordered = $sorted(xs);
  if (ordered.length === 0) return null;
  const place = ($clamp(p, 0, 100) / 100) * (ordered.length - 1);
  return $lerp(ordered[Math.floor(place)], ordered[Math.ceil(place)], place - Math.floor(place));
}

/** With its thousands separated. Options: `separator`, `decimals`. @type {(n: number, options?: Dict) => string} */
export function $format_number(n, options) {
  const digits = options?.decimals == null ? String(n) : n.toFixed(options.decimals);
  return digits.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, () => options?.separator ?? ","));
}

/** In base 16. @type {(n: number) => string} */
export const $to_hex = (n) => Math.trunc(n).toString(16);

/** In base 2. @type {(n: number) => string} */
export const $to_binary = (n) => Math.trunc(n).toString(2);

/** In base 8. @type {(n: number) => string} */
export const $to_octal = (n) => Math.trunc(n).toString(8);

/** The number rounded to so many decimals. @type {(n: number, decimals: number) => number} */
export const $to_fixed = (n, decimals) => Number(n.toFixed(decimals));

/** A number from 0 to just below 1. @type {() => number} */
export const $random = () => Math.random();

/** A whole number from `low` to `high`, both included. @type {(low: number, high: number) => number} */
export const $random_int = (low, high) => low + Math.floor(Math.random() * (high - low + 1));

/** A number from `low` to just below `high`. @type {(low: number, high: number) => number} */
export const $random_float = (low, high) => low + Math.random() * (high - low);

/** One element at random, or nil. @type {(xs: List) => any} */
export function $choice(xs) {
  const list = $$list(xs);
  return list[$random_int(0, list.length - 1)] ?? null;
}

/** A copy in random order. @type {(xs: List) => List} */
export function $shuffle(xs) {
  const out = [...xs];
  for (let i = out.length - 1; i > 0; i--) {
    const j = $random_int(0, i);
    [out[i], out[j]] = [out[j], out[i]];
  }
  return out;
}

/** `n` elements at random, none twice. @type {(xs: List, n: number) => List} */
export const $sample = (xs, n) => $shuffle(xs).slice(0, Math.max(n, 0));

/** A random version 4 UUID, also on pages without HTTPS. @type {() => string} */
export function $uuid() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return Array.from(bytes, (byte, i) => ([4, 6, 8, 10].includes(i) ? "-" : "") + byte.toString(16).padStart(2, "0")).join("");
}

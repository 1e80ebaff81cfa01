// What the compiler's own statements and declarations rest on.
import * as $$fs from "node:fs";
import * as $$module from "node:module";
import * as $$url from "node:url";
import { $$TYPE, $$implement, $$isObject, $$text } from "./values.js";
import { $$hasMethod, $$list } from "./lists.js";
import { $$revive } from "./outcomes.js";
import { $$failed, $$unwrapped } from "./operators.js";
import { $args } from "./processes.js";

/** The key that `c[i]` reads: a negative index counts from the end. @type {(c: any, i: any) => any} */
export const $$place = (c, i) => (typeof i === "number" && i < 0 && (Array.isArray(c) || typeof c === "string") ? c.length + i : i);

/** `v in start..end`, or with `through` in `start..=end`. @type {(v: any, start: number, end: number, through: boolean) => boolean} */
export function $$inSpan(v, start, end, through) {
  return typeof v === "number" && v >= start && (through ? v <= end : v < end) && Number.isInteger(v - start);
}

/** The collection if it has this method, and else its elements as a list. @type {(xs: any, name: string) => any} */
export const $$withMethod = (xs, name) => (Array.isArray(xs) || $$hasMethod(xs, name) ? xs : $$list(xs));

/** `?` where there is no function to leave. @type {(outcome: any) => any} */
export function $$required(outcome) {
  if ($$failed(outcome)) throw new Error(`'?' met ${$$text(outcome)} outside a function`);
  return $$unwrapped(outcome);
}

/** Gives a sum type the compiled functions of the variants that one constructor builds. @type {(type: Dict, shared: Fn, makers: Dict) => void} */
export function $$variants(type, shared, makers) {
  for (const make of [shared, ...Object.values(makers)]) make.prototype = type.prototype;
  Object.assign(type, makers);
}

/** Parsed JSON with the types that a layout names. @type {(v: any, layout: any) => any} */
function $$laidOut(v, layout) {
  if (v == null || layout === undefined) return v;
  if (layout === Date) return new Date(v);
  if (Array.isArray(layout)) return Array.isArray(v) ? v.map((item) => $$laidOut(item, layout[0])) : v;
  const facts = layout.prototype?.[$$TYPE];
  if (facts) return $$isObject(v) ? facts.rebuild(v) : v;
  if (Array.isArray(v)) return v.map((item, i) => $$laidOut(item, layout[i]));
  if (!$$isObject(v)) return v;
  const parts = Object.keys(layout).filter((key) => Object.hasOwn(v, key));
  return $$revive("", { ...v, ...Object.fromEntries(parts.map((key) => [key, $$laidOut(v[key], layout[key])])) });
}

/** Makes `from_json` convert a type's fields too; a sum type has a layout for each tag. @type {(type: Dict, layout: () => Dict) => void} */
export function $$holds(type, layout) {
  const facts = type.prototype[$$TYPE];
  const rebuild = facts.rebuild;
  facts.rebuild = (/** @type {Dict} */ data) => rebuild($$laidOut(data, facts.variants ? layout()[data.__tag] : layout()));
}

/** Offers methods that need no receiver on the type itself. @type {(type: Dict, names: string[]) => void} */
export function $$statics(type, names) {
  for (const name of names) if (name !== "prototype") $$implement(type, { [name]: type.prototype[name] });
}

/** Runs deferred actions, the last first, even if one throws. @type {(actions: Fn[]) => void} */
export function $$unwind(actions) {
  while (actions.length > 0) {
    let finished = false;
    try {
      actions.pop()?.();
      finished = true;
    } finally {
      if (!finished) $$unwind(actions);
    }
  }
}

/** @type {(actions: Fn[]) => Promise<void>} */
export async function $$unwindAsync(actions) {
  try {
    await actions.pop()?.();
  } finally {
    if (actions.length > 0) await $$unwindAsync(actions);
  }
}

/** An ES module has no `require` of its own. @type {(path: string) => any} */
export const $$require = (path) => $$module.createRequire(process.env.TOVA_SCRIPT ?? import.meta.url)(path);

/** A number that `main` gives is the exit status. @type {(main: Fn) => Promise<void>} */
export async function $$runMain(main) {
  const status = await main($args());
  if (typeof status === "number") process.exitCode = Math.trunc(status) & 255;
}

/** Whether the host was started on this module. @type {(address: string) => boolean} */
export function $$isEntry(address) {
  const script = process.argv[1];
  return script !== undefined && $$fs.existsSync(script) && $$fs.realpathSync(script) === $$url.fileURLToPath(address);
}

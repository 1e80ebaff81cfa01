// JSON, regular expressions and URLs.
import { $Err, $Ok, $try_fn } from "./outcomes.js";
import { $$text } from "./values.js";

/** A Result of the value that the text spells. @type {(s: string) => Outcome} */
export const $json_parse = (s) => $try_fn(() => JSON.parse(s));

/** Compact JSON. @type {(v: any) => string} */
export const $json_stringify = (v) => JSON.stringify(v ?? null);

/** JSON indented by two. @type {(v: any) => string} */
export const $json_pretty = (v) => JSON.stringify(v ?? null, null, 2);

/** A fresh expression, so that no `lastIndex` carries over. @type {(pattern: string | RegExp, flags?: string, global?: boolean) => RegExp} */
function $$regex(pattern, flags, global) {
  const own = (flags ?? (pattern instanceof RegExp ? pattern.flags : "")).replace("g", "");
  return new RegExp(pattern, global ? `${own}g` : own);
}

/** @type {(found: RegExpMatchArray) => Dict} */
const $$matchOf = (found) => ({ match: found[0], index: found.index, groups: found.slice(1).map((group) => group ?? null) });

/** Whether the pattern occurs. @type {(s: string, pattern: string | RegExp, flags?: string) => boolean} */
export const $regex_test = (s, pattern, flags) => $$regex(pattern, flags).test(s);

/** The pieces between matches. @type {(s: string, pattern: string | RegExp, flags?: string) => string[]} */
export const $regex_split = (s, pattern, flags) => s.split($$regex(pattern, flags));

/** A Result of the first `{match, index, groups}`. @type {(s: string, pattern: string | RegExp, flags?: string) => Outcome} */
export function $regex_match(s, pattern, flags) {
  const found = s.match($$regex(pattern, flags));
  return found ? $Ok($$matchOf(found)) : $Err("No match");
}

/** Every `{match, index, groups}`. @type {(s: string, pattern: string | RegExp, flags?: string) => Dict[]} */
export const $regex_find_all = (s, pattern, flags) => Array.from(s.matchAll($$regex(pattern, flags, true)), $$matchOf);

/** A Result of the named groups. @type {(s: string, pattern: string | RegExp, flags?: string) => Outcome} */
export function $regex_capture(s, pattern, flags) {
  const found = s.match($$regex(pattern, flags));
  if (!found) return $Err("No match");
  return found.groups ? $Ok({ ...found.groups }) : $Err("No named groups");
}

/** Every match replaced, unless `flags` lacks "g". @type {(s: string, pattern: string | RegExp, by: any, flags?: string) => string} */
export const $regex_replace = (s, pattern, by, flags) => s.replace($$regex(pattern, flags, flags?.includes("g") ?? true), by);

/** @type {(s: string) => string} */
export const $$quoteRegex = (s) => s.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");

/** Builds a regular expression from a chain of calls. @type {() => Dict} */
export function $regex_builder() {
  let source = "";
  let flags = "";
  const add = (/** @type {string} */ part) => {
    source += part;
    return builder;
  };
  /** @type {Record<string, Fn>} */
  const builder = {
    literal: (s) => add($$quoteRegex(s)),
    digits: (n) => add(n == null ? "\\d+" : `\\d{${n}}`),
    word: () => add("\\w+"),
    space: () => add("\\s+"),
    any: () => add("."),
    oneOf: (characters) => add(`[${characters.replace(/[\\\]^]/g, "\\$&")}]`),
    group: (name) => add(name == null ? "(" : `(?<${name}>`),
    endGroup: () => add(")"),
    optional: () => add("?"),
    oneOrMore: () => add("+"),
    zeroOrMore: () => add("*"),
    startOfLine: () => add("^"),
    endOfLine: () => add("$"),
    flags(letters) {
      flags = letters;
      return builder;
    },
    build: () => new RegExp(source, flags),
    test: (s) => builder.build().test(s),
    match: (s) => s.match(builder.build()),
  };
  return builder;
}

/** A Result of `{protocol, host, pathname, search, hash}`. @type {(s: string) => Outcome} */
export function $parse_url(s) {
  if (!URL.canParse(s)) return $Err(`Invalid URL: ${s}`);
  const { protocol, host, pathname, search, hash } = new URL(s);
  return $Ok({ protocol: protocol.slice(0, -1), host, pathname, search, hash });
}

/** The inverse of `parse_url`. @type {(parts: Dict) => string} */
export function $build_url(parts) {
  const marked = (/** @type {string} */ mark, part = "") => (!part || part.startsWith(mark) ? (part ?? "") : mark + part);
  const path = marked("/", parts.pathname) || "/";
  return `${(parts.protocol || "https").replace(/:$/, "")}://${parts.host ?? ""}${path}${marked("?", parts.search)}${marked("#", parts.hash)}`;
}

/** A query string as an object. @type {(s: string) => Dict} */
export const $parse_query = (s) => Object.fromEntries(new URLSearchParams(s));

/** An object as a query string. @type {(o: Dict) => string} */
export const $build_query = (o) =>
  Object.entries(o).map(([key, value]) => `${encodeURIComponent(key)}=${encodeURIComponent($$text(value))}`).join("&");

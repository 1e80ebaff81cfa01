// Strings.
import { $$TABLE, $$list } from "./lists.js";
import { $$text } from "./values.js";

/** In capitals. @type {(s: string) => string} */
export const $upper = (s) => s.toUpperCase();

/** In small letters. @type {(s: string) => string} */
export const $lower = (s) => s.toLowerCase();

/** Without white space at the ends. @type {(s: string) => string} */
export const $trim = (s) => s.trim();

/** Without white space at the start. @type {(s: string) => string} */
export const $trim_start = (s) => s.trimStart();

/** Without white space at the end. @type {(s: string) => string} */
export const $trim_end = (s) => s.trimEnd();

/** Whether `s` opens with `part`. @type {(s: string, part: string) => boolean} */
export const $starts_with = (s, part) => s.startsWith(part);

/** Whether `s` closes with `part`. @type {(s: string, part: string) => boolean} */
export const $ends_with = (s, part) => s.endsWith(part);

/** @type {(index: number) => number | null} */
const $$foundAt = (index) => (index < 0 ? null : index);

/** Where `part` first occurs in a string or list, or nil. @type {(s: any, part: any) => number | null} */
export const $index_of = (s, part) => $$foundAt((s.indexOf ? s : $$list(s)).indexOf(part));

/** Where `part` last occurs in a string or list, or nil. @type {(s: any, part: any) => number | null} */
export const $last_index_of = (s, part) => $$foundAt((s.lastIndexOf ? s : $$list(s)).lastIndexOf(part));

/** How often `part` occurs, without overlaps. @type {(s: string, part: string) => number} */
export const $count_of = (s, part) => (part === "" ? 0 : s.split(part).length - 1);

/** The pieces between separators. @type {(s: string, separator: string | RegExp) => string[]} */
export const $split = (s, separator) => s.split(separator);

/** The elements as one string; of two tables, their matching rows. @type {(xs: any, separator?: any, options?: Dict) => any} */
export function $join(xs, separator, options) {
  if (xs[$$TABLE]) return xs.join(separator, options);
  const list = $$list(xs);
  const scalar = list.every((x) => typeof x !== "object");
  return (scalar ? list : list.map((x) => (x == null ? "" : $$text(x)))).join(separator ?? "");
}

/** Every `old` replaced; a regex follows its own flags. @type {(s: string, old: string | RegExp, by: any) => string} */
export const $replace = (s, old, by) =>
  old instanceof RegExp ? s.replace(old, by) : s.replaceAll(old, typeof by === "function" ? by : () => by);

/** The first `old` replaced. @type {(s: string, old: string | RegExp, by: any) => string} */
export const $replace_first = (s, old, by) =>
  old instanceof RegExp ? s.replace(new RegExp(old, old.flags.replace("g", "")), by) : s.replace(old, typeof by === "function" ? by : () => by);

/** `s`, `n` times. @type {(s: string, n: number) => string} */
export const $repeat = (s, n) => s.repeat(n);

/** The code points from last to first. @type {(s: string) => string} */
export const $reverse_str = (s) => [...s].reverse().join("");

/** The code points, as strings. @type {(s: string) => string[]} */
export const $chars = (s) => [...s];

/** The pieces between runs of white space. @type {(s: string) => string[]} */
export const $words = (s) => s.match(/\S+/g) ?? [];

/** The pieces between line feeds. @type {(s: string) => string[]} */
export const $lines = (s) => s.split("\n");

/** A slice; negative places count from the end. @type {(s: string, start: number, end?: number) => string} */
export const $substr = (s, start, end) => s.slice(start, end ?? undefined);

/** The character at `i`, or nil. @type {(s: string, i: number) => string | null} */
export const $char_at = (s, i) => s.at(i) ?? null;

/** Filled on the left to `width`. @type {(s: any, width: number, fill?: string) => string} */
export const $pad_start = (s, width, fill) => $$text(s).padStart(width, fill ?? " ");

/** Filled on the right to `width`. @type {(s: any, width: number, fill?: string) => string} */
export const $pad_end = (s, width, fill) => $$text(s).padEnd(width, fill ?? " ");

/** Filled on both sides to `width`. @type {(s: any, width: number, fill?: string) => string} */
export const $center = (s, width, fill) => $pad_end($pad_start(s, Math.floor((width + $$text(s).length) / 2), fill), width, fill);

/** With its first letter raised. @type {(s: string) => string} */
export const $capitalize = (s) => s.replace(/^./u, $upper);

/** With the first letter of each word raised. @type {(s: string) => string} */
export const $title_case = (s) => s.replace(/(?<![\p{L}\p{M}\p{N}_]|\p{L}['’])\p{L}/gu, $upper);

/** @type {(s: string, separator: string) => string} */
const $$separated = (s, separator) =>
  s
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, " ")
    .replace(/^[\s_-]+/, "")
    .replace(/[\s_-]+/g, separator)
    .toLowerCase();

/** Written like_this. @type {(s: string) => string} */
export const $snake_case = (s) => $$separated(s, "_");

/** Written like-this. @type {(s: string) => string} */
export const $kebab_case = (s) => $$separated(s, "-");

/** Written likeThis. @type {(s: string) => string} */
export const $camel_case = (s) => s.replace(/[\s_-]+(.?)/gu, (_, next) => next.toUpperCase()).replace(/^./u, $lower);

/** Small letters and digits, with hyphens for all else. @type {(s: string) => string} */
export const $slugify = (s) => s.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "");

/** At most `n` long, ending in `suffix` if it was cut. @type {(s: string, n: number, suffix?: string) => string} */
export const $truncate = (s, n, suffix = "...") => (s.length <= n ? s : (s.slice(0, Math.max(n - suffix.length, 0)) + suffix).slice(0, n));

/** Broken into lines of at most `width`, at blanks. @type {(s: string, width: number) => string} */
export function $word_wrap(s, width) {
  const wrap = (/** @type {string} */ paragraph) => {
    /** @type {string[]} */
    const rows = [];
    for (const word of $words(paragraph)) {
      const row = rows.at(-1);
      if (row !== undefined && row.length + 1 + word.length <= width) rows[rows.length - 1] = `${row} ${word}`;
      else rows.push(word);
    }
    return rows.join("\n");
  };
  return $lines(s).map(wrap).join("\n");
}

/** Without the indentation that its lines share. @type {(s: string) => string} */
export function $dedent(s) {
  const rows = $lines(s);
  const shared = rows.reduce((least, row) => (row.trim() === "" ? least : Math.min(least, row.search(/\S/))), Infinity);
  return shared === Infinity ? s : rows.map((row) => row.slice(shared)).join("\n");
}

/** Each line after `n` times `fill`. @type {(s: string, n: number, fill?: string) => string} */
export const $indent_str = (s, n, fill = " ") => $lines(s).map((row) => fill.repeat(n) + row).join("\n");

/** @type {Dict} */
const $$ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** Safe as the text or a quoted attribute of HTML. @type {(s: any) => string} */
export const $escape_html = (s) => $$text(s).replace(/[&<>"']/g, (c) => $$ENTITIES[c]);

/** The inverse of `escape_html`. @type {(s: string) => string} */
export const $unescape_html = (s) => s.replace(/&(?:amp|lt|gt|quot|#39);/g, (entity) => Object.keys($$ENTITIES).find((c) => $$ENTITIES[c] === entity) ?? entity);

/** Each `{}` filled with the next value. @type {(template: string, ...values: List) => string} */
export const $fmt = (template, ...values) => template.replace(/\{\}/g, (hole) => (values.length > 0 ? $$text(values.shift()) : hole));

/** Whether it has the form of an address. @type {(s: string) => boolean} */
export const $is_email = (s) => /^[^\s@]+@[^\s@]+$/.test(s) && s.slice(s.indexOf("@") + 2, -1).includes(".");

/** Whether it is an absolute URL. @type {(s: string) => boolean} */
export const $is_url = (s) => URL.canParse(s);

/** Whether it spells a number. @type {(s: string) => boolean} */
export const $is_numeric = (s) => s != null && String(s).trim() !== "" && !Number.isNaN(Number(s));

/** Whether it is all ASCII letters. @type {(s: string) => boolean} */
export const $is_alpha = (s) => /^[a-z]+$/i.test(s ?? "");

/** Whether it is all ASCII letters and digits. @type {(s: string) => boolean} */
export const $is_alphanumeric = (s) => /^[a-z0-9]+$/i.test(s ?? "");

/** Whether it is all hexadecimal digits. @type {(s: string) => boolean} */
export const $is_hex = (s) => /^[0-9a-f]+$/i.test(s);

/** Whether it is a version 4 UUID. @type {(s: string) => boolean} */
export const $is_uuid = (s) => /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/i.test(s);

/** Its UTF-8 bytes in Base64. @type {(s: string) => string} */
export const $base64_encode = (s) => btoa(Array.from(new TextEncoder().encode(s), (byte) => String.fromCharCode(byte)).join(""));

/** The inverse of `base64_encode`. @type {(s: string) => string} */
export const $base64_decode = (s) => new TextDecoder().decode(Uint8Array.from(atob(s), (c) => c.charCodeAt(0)));

/** Percent-coded for a part of a URL. @type {(s: string) => string} */
export const $url_encode = (s) => encodeURIComponent(s);

/** The inverse of `url_encode`. @type {(s: string) => string} */
export const $url_decode = (s) => decodeURIComponent(s);

/** Its UTF-8 bytes, two digits each. @type {(s: string) => string} */
export const $hex_encode = (s) => Array.from(new TextEncoder().encode(s), (byte) => byte.toString(16).padStart(2, "0")).join("");

/** The inverse of `hex_encode`. @type {(s: string) => string} */
export const $hex_decode = (s) => new TextDecoder().decode(Uint8Array.from(s.match(/../g) ?? [], (pair) => parseInt(pair, 16)));

/** @type {(s: any, code?: number) => string} */
function $$styled(s, code) {
  const host = globalThis.process;
  return code && host?.stdout?.isTTY && !host.env.NO_COLOR ? `\x1b[${code}m${$$text(s)}\x1b[0m` : $$text(s);
}

/** @type {Dict} */
const $$COLORS = { red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36, white: 37, gray: 90 };

/** Coloured, on a terminal. @type {(s: any, name: string) => string} */
export const $color = (s, name) => $$styled(s, $$COLORS[name]);

/** Bold, on a terminal. @type {(s: any) => string} */
export const $bold = (s) => $$styled(s, 1);

/** Faint, on a terminal. @type {(s: any) => string} */
export const $dim = (s) => $$styled(s, 2);

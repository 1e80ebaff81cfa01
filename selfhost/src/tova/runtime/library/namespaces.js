// The library's functions again, grouped by subject.
import { $Counter, $DefaultDict, $Deque, $OrderedDict } from "./collections.js";
import {
  $cp, $exists, $file_size, $file_stat, $glob_files, $is_dir, $is_file, $ls, $mkdir, $mv, $read_bytes, $read_text, $rm,
  $write_text,
} from "./files.js";
import {
  $build_query, $build_url, $json_parse, $json_pretty, $json_stringify, $parse_query, $parse_url, $regex_capture,
  $regex_find_all, $regex_match, $regex_replace, $regex_split, $regex_test,
} from "./formats.js";
import {
  $all, $any, $binary_search, $chunk, $combinations, $compact, $contains, $count, $difference, $drop, $enumerate,
  $filter, $find, $find_index, $first, $flat_map, $flatten, $frequencies, $group_by, $includes, $insert_at, $interleave,
  $intersection, $intersperse, $is_sorted, $is_subset, $is_superset, $last, $map, $max, $max_by, $min, $min_by,
  $pairwise, $partition, $permutations, $product, $reduce, $remove_at, $repeat_value, $reversed, $rotate, $scan,
  $sliding_window, $sorted, $sum, $sum_by, $symmetric_difference, $take, $union, $unique, $update_at, $zip, $zip_with,
} from "./lists.js";
import {
  $E, $INF, $PI, $abs, $acos, $asin, $atan, $atan2, $ceil, $choice, $clamp, $cos, $exp, $factorial, $floor, $gcd,
  $hypot, $lcm, $lerp, $log, $log10, $log2, $pow, $random, $round, $sample, $shuffle, $sign, $sin, $sqrt, $tan, $trunc,
} from "./numbers.js";
import {
  $camel_case, $capitalize, $center, $char_at, $chars, $count_of, $dedent, $ends_with, $escape_html, $indent_str,
  $index_of, $join, $kebab_case, $last_index_of, $lines, $lower, $pad_end, $pad_start, $repeat, $replace,
  $replace_first, $reverse_str, $slugify, $snake_case, $split, $starts_with, $substr, $title_case, $trim, $trim_end,
  $trim_start, $truncate, $unescape_html, $upper, $word_wrap, $words,
} from "./strings.js";
import { $date_add, $date_diff, $date_format, $date_from, $date_parse, $date_part, $now, $now_iso, $time_ago } from "./time.js";

/** Mathematics. */
export const $math = Object.freeze({
  PI: $PI, E: $E, INF: $INF, abs: $abs, floor: $floor, ceil: $ceil, round: $round, trunc: $trunc, sign: $sign,
  sqrt: $sqrt, exp: $exp, log: $log, log2: $log2, log10: $log10, sin: $sin, cos: $cos, tan: $tan, asin: $asin,
  acos: $acos, atan: $atan, pow: $pow, atan2: $atan2, hypot: $hypot, clamp: $clamp, lerp: $lerp, gcd: $gcd, lcm: $lcm,
  factorial: $factorial, random: $random, min: $min, max: $max,
});

/** Strings. */
export const $str = Object.freeze({
  upper: $upper, lower: $lower, trim: $trim, trim_start: $trim_start, trim_end: $trim_end, starts_with: $starts_with,
  ends_with: $ends_with, index_of: $index_of, last_index_of: $last_index_of, count_of: $count_of, split: $split,
  join: $join, replace: $replace, replace_first: $replace_first, repeat: $repeat, reverse_str: $reverse_str,
  chars: $chars, words: $words, lines: $lines, substr: $substr, char_at: $char_at, pad_start: $pad_start,
  pad_end: $pad_end, center: $center, capitalize: $capitalize, title_case: $title_case, snake_case: $snake_case,
  kebab_case: $kebab_case, camel_case: $camel_case, slugify: $slugify, truncate: $truncate, word_wrap: $word_wrap,
  dedent: $dedent, indent_str: $indent_str, escape_html: $escape_html, unescape_html: $unescape_html,
  contains: $contains,
});

/** Lists. */
export const $arr = Object.freeze({
  map: $map, filter: $filter, flat_map: $flat_map, any: $any, all: $all, count: $count, find: $find,
  find_index: $find_index, reduce: $reduce, scan: $scan, sum: $sum, product: $product, sum_by: $sum_by, min: $min,
  max: $max, min_by: $min_by, max_by: $max_by, first: $first, last: $last, take: $take, drop: $drop, sorted: $sorted,
  reversed: $reversed, unique: $unique, flatten: $flatten, compact: $compact, enumerate: $enumerate, zip: $zip,
  zip_with: $zip_with, chunk: $chunk, sliding_window: $sliding_window, pairwise: $pairwise, partition: $partition,
  group_by: $group_by, frequencies: $frequencies, includes: $includes, contains: $contains, intersection: $intersection,
  difference: $difference, symmetric_difference: $symmetric_difference, union: $union, is_subset: $is_subset,
  is_superset: $is_superset, combinations: $combinations, permutations: $permutations, intersperse: $intersperse,
  interleave: $interleave, repeat_value: $repeat_value, rotate: $rotate, insert_at: $insert_at, remove_at: $remove_at,
  update_at: $update_at, binary_search: $binary_search, is_sorted: $is_sorted, shuffle: $shuffle, sample: $sample,
  choice: $choice,
});

/** JSON. */
export const $json = Object.freeze({
  parse: $json_parse, stringify: $json_stringify, pretty: $json_pretty,
});

/** Regular expressions. */
export const $re = Object.freeze({
  test: $regex_test, match: $regex_match, find_all: $regex_find_all, replace: $regex_replace, split: $regex_split,
  capture: $regex_capture,
});

/** Dates and times. */
export const $dt = Object.freeze({
  now: $now, now_iso: $now_iso, parse: $date_parse, format: $date_format, add: $date_add, diff: $date_diff,
  from: $date_from, part: $date_part, time_ago: $time_ago,
});

/** URLs. */
export const $url = Object.freeze({
  parse: $parse_url, build: $build_url, parse_query: $parse_query, build_query: $build_query,
});

/** Files. */
export const $fs = Object.freeze({
  read_text: $read_text, read_bytes: $read_bytes, write_text: $write_text, exists: $exists, is_dir: $is_dir,
  is_file: $is_file, ls: $ls, read_dir: $ls, mkdir: $mkdir, rm: $rm, cp: $cp, mv: $mv, glob_files: $glob_files,
  file_stat: $file_stat, file_size: $file_size,
});

/** The collection classes. */
export const $collections = Object.freeze({
  OrderedDict: $OrderedDict, DefaultDict: $DefaultDict, Counter: $Counter, Deque: $Deque,
});

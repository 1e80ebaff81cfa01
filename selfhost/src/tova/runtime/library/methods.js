// Methods that Tova adds to strings and lists. A program gets those whose names it uses as members.
import {
  $chunk, $compact, $contains, $drop, $first, $flatten, $frequencies, $group_by, $last, $max, $min, $partition,
  $reversed, $sorted, $sum, $take, $unique, $zip_with,
} from "./lists.js";
import {
  $camel_case, $capitalize, $chars, $ends_with, $lines, $lower, $snake_case, $starts_with, $title_case, $upper, $words,
} from "./strings.js";
import { $$implement } from "./values.js";

/** @type {(type: Function, name: string, f: Fn) => void} */
function $$extend(type, name, f) {
  $$implement(type.prototype, {
    [name](/** @type {List} */ ...args) {
      return f(this, ...args);
    },
  });
}

export const $$method_upper = $$extend(String, "upper", $upper);

export const $$method_lower = $$extend(String, "lower", $lower);

export const $$method_contains = [String, Array].map((type) => $$extend(type, "contains", $contains));

export const $$method_starts_with = $$extend(String, "starts_with", $starts_with);

export const $$method_ends_with = $$extend(String, "ends_with", $ends_with);

export const $$method_chars = $$extend(String, "chars", $chars);

export const $$method_words = $$extend(String, "words", $words);

export const $$method_lines = $$extend(String, "lines", $lines);

export const $$method_capitalize = $$extend(String, "capitalize", $capitalize);

export const $$method_title_case = $$extend(String, "title_case", $title_case);

export const $$method_snake_case = $$extend(String, "snake_case", $snake_case);

export const $$method_camel_case = $$extend(String, "camel_case", $camel_case);

export const $$method_sorted = $$extend(Array, "sorted", $sorted);

export const $$method_reversed = $$extend(Array, "reversed", $reversed);

export const $$method_unique = $$extend(Array, "unique", $unique);

export const $$method_chunk = $$extend(Array, "chunk", $chunk);

export const $$method_flatten = $$extend(Array, "flatten", $flatten);

export const $$method_first = $$extend(Array, "first", $first);

export const $$method_last = $$extend(Array, "last", $last);

export const $$method_take = $$extend(Array, "take", $take);

export const $$method_drop = $$extend(Array, "drop", $drop);

export const $$method_compact = $$extend(Array, "compact", $compact);

export const $$method_sum = $$extend(Array, "sum", $sum);

export const $$method_min_val = $$extend(Array, "min_val", $min);

export const $$method_max_val = $$extend(Array, "max_val", $max);

export const $$method_group_by = $$extend(Array, "group_by", $group_by);

export const $$method_partition = $$extend(Array, "partition", $partition);

export const $$method_frequencies = $$extend(Array, "frequencies", $frequencies);

export const $$method_zip_with = $$extend(Array, "zip_with", $zip_with);

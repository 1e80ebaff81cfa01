// Tables: lists of rows with named columns. No operation changes its table.
import { $to_bool, $to_float, $to_int, $type_of } from "./core.js";
import { $$GROUPED, $$TABLE, $$ascending, $filter, $group_by, $max, $min, $sum } from "./lists.js";
import { $mean, $median } from "./numbers.js";
import { $$SIZE, $$callable, $$isPlain, $$text, $$truthy } from "./values.js";

/** A bare `.name`: it reads that cell of a row, and knows its name. @type {(name: string) => Column} */
export const $$column = (name) => Object.assign((/** @type {Dict} */ row) => row[name], { column: name });

/** `-.name`: the cell negated, or in `select` the column to leave out. @type {(name: string) => Column} */
export const $$negatedColumn = (name) => Object.assign((/** @type {Dict} */ row) => -row[name], { negated: name });

/** @type {(column: Column) => Fn} */
const $$reader = (column) => (typeof column === "function" ? column : (row) => row[column]);

/** @type {(column: Column) => string} */
function $$nameOf(column) {
  const name = typeof column === "function" ? column.column : column;
  if (typeof name !== "string") throw new TypeError('Expected a column here, such as .name or "name"');
  return name;
}

/** A row with a cell for each name. @type {(names: string[], cell: (name: string, i: number) => any) => Dict} */
export const $$rowOf = (names, cell) => Object.fromEntries(names.map((name, i) => [name, cell(name, i) ?? null]));

/** @type {(rows: Dict[], key: Fn) => Map<string, Dict[]>} */
function $$rowsByKey(rows, key) {
  const groups = new Map();
  for (const row of rows) {
    const label = $$text(key(row));
    if (groups.has(label)) groups.get(label).push(row);
    else groups.set(label, [row]);
  }
  return groups;
}

/** @type {(columns: Dict[], example: string) => Dict} */
function $$namedColumns(columns, example) {
  if (columns.some((column) => typeof column !== "object")) throw new TypeError(`Each new column needs a name, as in ${example}`);
  return Object.assign({}, ...columns);
}

/**
 * A group's rows, with the list of each column's cells under its name after a dollar sign, which is what the compiler
 * writes for `.name`, and also under the name itself unless lists have such a member.
 * @type {(rows: Dict[]) => Dict[]}
 */
function $$withColumns(rows) {
  const group = [...rows];
  for (const name of Object.keys(rows[0] ?? {})) {
    const cells = { get: () => rows.map((row) => row[name] ?? null) };
    for (const key of ["$".concat(name), name]) if (!(key in group)) Object.defineProperty(group, key, cells);
  }
  return group;
}

/** In `max(.a) - first(.a)` one function of the rows gives another. @type {(aggregate: any, rows: Dict[]) => any} */
const $$summary = (aggregate, rows) => (typeof aggregate === "function" ? $$summary(aggregate(rows), rows) : aggregate);

/** Nil sorts last. @type {(a: any, b: any) => number} */
const $$cellOrder = (a, b) => (a == null || b == null ? Number(a == null) - Number(b == null) : $$ascending(a, b));

/** Each group's rows and the cells of its key, in first-seen order. @type {(rows: Dict[], keys: Column[]) => {key: Dict, rows: Dict[]}[]} */
function $$groupsOf(rows, keys) {
  const readers = keys.map($$reader);
  const names = keys.map((key) => (typeof key === "function" ? key.column : key));
  return [...$$rowsByKey(rows, (row) => JSON.stringify(readers.map((read) => read(row)))).values()].map((members) => {
    const cells = readers.map((read) => read(members[0]) ?? null);
    const named = Object.fromEntries(names.flatMap((name, i) => (name === undefined ? [] : [[name, cells[i]]])));
    if (keys.length > 1) return { key: named, rows: members };
    return { key: $$isPlain(cells[0]) ? cells[0] : { _group: cells[0], ...named }, rows: members };
  });
}

export class $$Table {
  /** @param {Iterable<Dict>} [rows] @param {string[]} [columns] */
  constructor(rows, columns) {
    /** @type {Dict[]} */
    this._rows = [...(rows ?? [])];
    this.columns = columns ?? Object.keys(this._rows[0] ?? {});
  }
  get [$$TABLE]() { return true; }
  get [$$SIZE]() { return this._rows.length; }
  get rows() { return this._rows.length; }
  get length() { return this._rows.length; }
  get shape() { return [this._rows.length, this.columns.length]; }
  [Symbol.iterator]() { return this._rows.values(); }
  toArray() { return [...this._rows]; }
  toJSON() { return this._rows; }
  toString() { return `Table(${this._rows.length} rows, ${this.columns.length} columns)`; }
  /** @param {number} i */
  at(i) { return this._rows.at(i) ?? null; }
  /** @param {number} start @param {number} [end] */
  slice(start, end) { return new $$Table(this._rows.slice(start, end ?? undefined), this.columns); }
  /** @param {Column} column */
  getColumn(column) { return this._rows.map((row) => $$reader(column)(row) ?? null); }
  /** @param {number} n */
  limit(n) { return this.slice(0, n); }
  /** @param {Column} test */
  where(test) { return new $$Table($filter(this._rows, $$reader(test)), this.columns); }
  /** @param {Column[]} columns */
  select(...columns) {
    const excluded = columns.flat().map((column) => (typeof column === "function" ? column.negated : undefined));
    const named = columns.flat().filter((_, i) => excluded[i] === undefined).map($$nameOf);
    const names = (named.length > 0 ? named : this.columns).filter((name) => !excluded.includes(name));
    return new $$Table(this._rows.map((row) => $$rowOf(names, (name) => row[name])), names);
  }
  /** @param {Dict[]} columns */
  derive(...columns) {
    const added = $$namedColumns(columns, "derive(.total = .price * 2)");
    const names = Object.keys(added);
    const extend = (/** @type {Dict} */ row) => ({ ...row, ...$$rowOf(names, (name) => (typeof added[name] === "function" ? added[name](row) : added[name])) });
    return new $$Table(this._rows.map(extend), [...new Set([...this.columns, ...names])]);
  }
  /** @param {List} keys columns, and then maybe the options */
  sort_by(...keys) {
    const sign = $$isPlain(keys.at(-1)) && $$truthy(keys.pop().desc) ? -1 : 1;
    const readers = keys.map($$reader);
    const keyed = this._rows.map((row) => ({ row, cells: readers.map((read) => read(row)) }));
    keyed.sort((a, b) => a.cells.reduce((order, cell, i) => order || $$cellOrder(cell, b.cells[i]) * (cell == null || b.cells[i] == null ? 1 : sign), 0));
    return new $$Table(keyed.map((entry) => entry.row), this.columns);
  }
  /** @param {Column[]} keys */
  group_by(...keys) {
    const groups = $group_by(this._rows, keys.flat());
    return "agg" in groups ? groups : Object.defineProperty(groups, "agg", { value: (/** @type {Dict[]} */ ...columns) => $agg(groups, ...columns) });
  }
  /** @param {Dict[]} columns */
  agg(...columns) { return $agg(this, ...columns); }
  /** @param {any} other @param {Dict} options */
  join(other, options) {
    const { on, left = on, right = on, how = "inner" } = options ?? {};
    if (left == null || right == null) throw new Error("join needs on:, or left: and right:");
    if (!["inner", "left", "right", "outer"].includes(how)) throw new Error(`join knows "inner", "left", "right" and "outer", but not "${how}"`);
    if (typeof on === "function" && !on.column && this.length > 0 && typeof on(this._rows[0]) === "boolean") {
      throw new Error("The on: of join names a key, and is no condition; for two names write left: .a, right: .b");
    }
    const partner = $$table(other);
    const names = [...new Set([...this.columns, ...partner.columns])];
    const blank = $$rowOf(names, () => null);
    const index = $$rowsByKey(partner._rows, $$reader(right));
    const unmatched = new Set(partner._rows);
    const rows = this._rows.flatMap((row) => {
      const matches = index.get($$text($$reader(left)(row))) ?? (how === "left" || how === "outer" ? [{}] : []);
      for (const match of matches) unmatched.delete(match);
      return matches.map((match) => ({ ...blank, ...row, ...match }));
    });
    return new $$Table(how === "right" || how === "outer" ? [...rows, ...[...unmatched].map((row) => ({ ...blank, ...row }))] : rows, names);
  }
  /** @param {Dict} options */
  pivot({ index, columns, values }) {
    const names = [...$$rowsByKey(this._rows, $$reader(columns)).keys()];
    const rows = [...$$rowsByKey(this._rows, $$reader(index)).values()].map((members) => {
      const cells = new Map(members.map((row) => [$$text($$reader(columns)(row)), $$reader(values)(row)]));
      return { _index: $$reader(index)(members[0]), ...$$rowOf(names, (name) => cells.get(name)) };
    });
    return new $$Table(rows, ["_index", ...names]);
  }
  /** @param {Dict} options */
  unpivot({ id, columns }) {
    /** @type {string[]} */
    const names = (typeof columns === "function" ? columns(new Proxy({}, { get: (_, name) => name })) : columns).map($$nameOf);
    const rows = this._rows.flatMap((row) => names.map((name) => ({ id: $$reader(id)(row), variable: name, value: row[name] ?? null })));
    return new $$Table(rows, ["id", "variable", "value"]);
  }
  /** @param {Column} column */
  explode(column) {
    const name = $$nameOf(column);
    return new $$Table(this._rows.flatMap((row) => [row[name]].flat().map((cell) => ({ ...row, [name]: cell }))), this.columns);
  }
  /** @param {any} other */
  union(other) { return new $$Table([...this._rows, ...$$table(other)], [...new Set([...this.columns, ...$$table(other).columns])]); }
  /** @param {Column} old @param {Column} name */
  rename(old, name) {
    const names = this.columns.map((column) => (column === $$nameOf(old) ? $$nameOf(name) : column));
    return new $$Table(this._rows.map((row) => $$rowOf(names, (_, i) => row[this.columns[i]])), names);
  }
  /** @param {any} [options] */
  drop_duplicates(options) {
    const by = $$isPlain(options) ? options.by : options;
    const key = (/** @type {Dict} */ row) => JSON.stringify([by ?? this.columns].flat().map((column) => $$reader(column)(row)));
    return new $$Table([...$$rowsByKey(this._rows, key).values()].map((members) => members[0]), this.columns);
  }
  /** @param {Column[]} columns */
  drop_nil(...columns) {
    const readers = (columns.length > 0 ? columns : this.columns).map($$reader);
    return this.where((row) => readers.every((read) => read(row) != null));
  }
  /** @param {Column} column @param {any} v */
  fill_nil(column, v) {
    const name = $$nameOf(column);
    return this.derive({ [name]: (/** @type {Dict} */ row) => row[name] ?? (typeof v === "function" ? v(row) : v) });
  }
  /** @param {Column} column @param {string} type */
  cast(column, type) {
    /** @type {Record<string, Fn>} */
    const casts = { Int: (v) => $to_int(v) ?? 0, Float: (v) => $to_float(v) ?? 0, String: $$text, Bool: $to_bool };
    if (!Object.hasOwn(casts, type)) throw new Error(`cast knows "Int", "Float", "String" and "Bool", but not "${type}"`);
    return this.derive({ [$$nameOf(column)]: (/** @type {Dict} */ row) => casts[type]($$reader(column)(row)) });
  }
  /** @param {any} [options] */
  peek(options) {
    const { n = 10, title } = typeof options === "number" ? { n: options, title: null } : (options ?? {});
    const shown = this._rows.slice(0, n).map((row) => this.columns.map((name) => (row[name] == null ? "nil" : $$text(row[name]))));
    const widths = this.columns.map((name, i) => Math.min(30, $max([name, ...shown.map((cells) => cells[i])].map((cell) => cell.length))));
    const line = (/** @type {string[]} */ cells) => cells.map((cell, i) => cell.slice(0, 30).padEnd(widths[i])).join(" │ ");
    const output = [line(this.columns), widths.map((width) => "─".repeat(width)).join("─┼─"), ...shown.map(line)];
    if (title != null) output.unshift(`── ${title} ──`);
    if (this.length > shown.length) output.push(`... ${this.length - shown.length} more rows`);
    console.log([...output, `${this.length} rows × ${this.columns.length} columns`].join("\n"));
    return this;
  }
  describe() {
    const rows = this.columns.map((name) => {
      const cells = this.getColumn(name).filter((cell) => cell !== null);
      const numeric = cells.length > 0 && cells.every((cell) => typeof cell === "number");
      const type = numeric && !cells.every(Number.isInteger) ? "Float" : $type_of(cells[0]);
      const figures = numeric ? { Mean: $mean(cells), Min: $min(cells), Max: $max(cells) } : { Unique: new Set(cells).size };
      return { Column: name, Type: type, "Non-Null": cells.length, ...figures };
    });
    return new $$Table(rows, [...new Set(rows.flatMap(Object.keys))]).peek({ n: rows.length, title: "describe()" });
  }
  schema_of() {
    const schema = $$rowOf(this.columns, (name) => $type_of(this._rows[0]?.[name]));
    console.log(["Schema:", ...this.columns.map((name) => `  ${name}: ${schema[name]}`)].join("\n"));
    return schema;
  }
}

/** A table of rows, which are objects. @type {(rows: Dict[], columns?: string[]) => any} */
export const $Table = $$callable($$Table);

/** A table, from itself, its batches or its rows. @type {(t: any) => $$Table} */
export const $$table = (t) => (t[$$TABLE] === true ? t : new $$Table(t[$$TABLE] ? [...t].flatMap((batch) => [...batch]) : t));

/** The result as a list, if the input was one. @type {(input: any, result: $$Table) => any} */
const $$like = (input, result) => (Array.isArray(input) ? result.toArray() : result);

/** A row for each group, with a column for each labelled aggregate. @type {(groups: any, ...columns: Dict[]) => $$Table} */
export function $agg(groups, ...columns) {
  const aggregates = $$namedColumns(columns, "agg(total: sum(.price))");
  /** @type {{key: Dict, rows: Dict[]}[]} */
  let all;
  if (groups[$$GROUPED]) all = $$groupsOf(groups[$$GROUPED].rows, groups[$$GROUPED].keys);
  else if ($$isPlain(groups)) all = Object.entries(groups).map(([key, rows]) => ({ key: { _group: key }, rows }));
  else all = [{ key: {}, rows: [...$$table(groups)] }];
  const summaries = (/** @type {Dict[]} */ rows) => $$rowOf(Object.keys(aggregates), (name) => $$summary(aggregates[name], rows));
  return new $$Table(all.map(({ key, rows }) => ({ ...key, ...summaries($$withColumns(rows)) })));
}

/** Nil cells do not count. @type {(summarise: Fn, column: Column) => Fn} */
const $$aggregate = (summarise, column) => (/** @type {Dict[]} */ rows) => summarise(rows.map((row) => $$reader(column)(row)).filter((cell) => cell != null));

/** In `agg`: how many rows there are, or pass. @type {(test?: Column) => Fn} */
export const $agg_count = (test) => (rows) => (test == null ? rows : $filter(rows, $$reader(test))).length;

/** In `agg`: the total of a column. @type {(column: Column) => Fn} */
export const $agg_sum = (column) => $$aggregate($sum, column);

/** In `agg`: the mean of a column. @type {(column: Column) => Fn} */
export const $agg_mean = (column) => $$aggregate($mean, column);

/** In `agg`: the median of a column. @type {(column: Column) => Fn} */
export const $agg_median = (column) => $$aggregate($median, column);

/** In `agg`: the least of a column. @type {(column: Column) => Fn} */
export const $agg_min = (column) => $$aggregate($min, column);

/** In `agg`: the greatest of a column. @type {(column: Column) => Fn} */
export const $agg_max = (column) => $$aggregate($max, column);

/** The rows, or elements, that pass. @type {(t: any, test: Column) => any} */
export const $where = (t, test) => (Array.isArray(t) ? $filter(t, $$reader(test)) : $$table(t).where(test));

/** The named columns, or all but the negated ones. @type {(t: any, ...columns: Column[]) => any} */
export const $select = (t, ...columns) => $$table(t).select(...columns);

/** With columns added or replaced. @type {(t: any, ...columns: Dict[]) => any} */
export const $derive = (t, ...columns) => $$table(t).derive(...columns);

/** Sorted by columns; `desc: true` turns the order. @type {(t: any, ...keys: List) => any} */
export const $sort_by = (t, ...keys) => $$like(t, $$table(t).sort_by(...keys));

/** The first `n` rows. @type {(t: any, n: number) => any} */
export const $limit = (t, n) => $$like(t, $$table(t).limit(n));

/** A row for each `index` and a column for each of `columns`, holding `values`. @type {(t: any, options: Dict) => any} */
export const $pivot = (t, options) => $$table(t).pivot(options);

/** A row for each `id` and each of `columns`. @type {(t: any, options: Dict) => any} */
export const $unpivot = (t, options) => $$table(t).unpivot(options);

/** A row for each element of a column's lists. @type {(t: any, column: Column) => any} */
export const $explode = (t, column) => $$table(t).explode(column);

/** With a column renamed. @type {(t: any, old: Column, name: Column) => any} */
export const $rename = (t, old, name) => $$table(t).rename(old, name);

/** The first of each set of equal rows, or of rows equal in `by`. @type {(t: any, options?: any) => any} */
export const $drop_duplicates = (t, options) => $$table(t).drop_duplicates(options);

/** Without rows that are nil in the columns, or in any. @type {(t: any, ...columns: Column[]) => any} */
export const $drop_nil = (t, ...columns) => $$table(t).drop_nil(...columns);

/** With `v` for each nil of a column. @type {(t: any, column: Column, v: any) => any} */
export const $fill_nil = (t, column, v) => $$table(t).fill_nil(column, v);

/** With a column converted to "Int", "Float", "String" or "Bool". @type {(t: any, column: Column, type: string) => any} */
export const $cast = (t, column, type) => $$table(t).cast(column, type);

/** Prints the first rows and gives the table back. Options: `n`, `title`. @type {(t: any, options?: any) => any} */
export const $peek = (t, options) => $$like(t, $$table(t).peek(options));

/** Prints and gives a summary of each column. @type {(t: any) => any} */
export const $describe = (t) => $$table(t).describe();

/** Prints and gives the type of each column. @type {(t: any) => any} */
export const $schema_of = (t) => $$table(t).schema_of();

/** `group_by`, for tables only. @type {(t: any, ...keys: Column[]) => any} */
export const $table_group_by = (t, ...keys) => $$table(t).group_by(...keys);

/** `join`, for tables only. @type {(t: any, other: any, options: Dict) => any} */
export const $table_join = (t, other, options) => $$table(t).join(other, options);

/** `union`, for tables only. @type {(t: any, other: any) => any} */
export const $table_union = (t, other) => $$table(t).union(other);

/** The same as `where`. */
export const $table_where = $where;

/** The same as `select`. */
export const $table_select = $select;

/** The same as `derive`. */
export const $table_derive = $derive;

/** The same as `sort_by`. */
export const $table_sort_by = $sort_by;

/** The same as `limit`. */
export const $table_limit = $limit;

/** The same as `pivot`. */
export const $table_pivot = $pivot;

/** The same as `unpivot`. */
export const $table_unpivot = $unpivot;

/** The same as `explode`. */
export const $table_explode = $explode;

/** The same as `rename`. */
export const $table_rename = $rename;

/** The same as `drop_duplicates`. */
export const $table_drop_duplicates = $drop_duplicates;

/** The same as `drop_nil`. */
export const $table_drop_nil = $drop_nil;

/** The same as `fill_nil`. */
export const $table_fill_nil = $fill_nil;

/** The same as `cast`. */
export const $table_cast = $cast;

/** The same as `peek`. */
export const $table_peek = $peek;

/** The same as `describe`. */
export const $table_describe = $describe;

/** The same as `schema_of`. */
export const $table_schema_of = $schema_of;

/** The same as `agg`. */
export const $table_agg = $agg;

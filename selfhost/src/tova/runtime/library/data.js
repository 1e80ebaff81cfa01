// Reading and writing tables, and the data block.
import * as $$fs from "node:fs";
import { $$TABLE } from "./lists.js";
import { $try_fn } from "./outcomes.js";
import { $$Table, $$rowOf, $$table } from "./tables.js";
import { $$UNITS, $$plural } from "./time.js";
import { $$text, $$truthy } from "./values.js";

/** The records of CSV text that arrives in pieces. @type {(pieces: Iterable<string>, delimiter: string) => Generator<string[]>} */
function* $$csvRecords(pieces, delimiter) {
  /** @type {string[]} */
  let record = [];
  let cell = "";
  let state = "bare";
  for (const piece of pieces) {
    for (const c of piece) {
      if (state === "quoted") {
        if (c === '"') state = "closed";
        else cell += c;
      } else if (c === '"' && (state === "closed" || cell.trim() === "")) {
        cell = state === "closed" ? cell + c : "";
        state = "quoted";
      } else if (c === delimiter || c === "\n" || c === "\r") {
        if (c === delimiter || record.length > 0 || state === "closed" || cell.trim() !== "") record.push(cell.trim());
        cell = "";
        state = "bare";
        if (c === delimiter || record.length === 0) continue;
        yield record;
        record = [];
      } else {
        cell += c;
        state = "bare";
      }
    }
  }
  if (state === "quoted") throw new Error("A quoted cell of the CSV text is never closed");
  if (record.length > 0 || cell.trim() !== "") yield [...record, cell.trim()];
}

/** @type {(cell?: string) => any} */
function $$typedCell(cell = "") {
  if (cell === "" || cell === "null" || cell === "nil") return null;
  if (cell === "true" || cell === "false") return cell === "true";
  if (/^-?\d+$/.test(cell)) return Number.isSafeInteger(Number(cell)) ? Number(cell) : cell;
  // An exponent needs its sign, as programs and spreadsheets write it, for 12e3 is more often a code.
  return /^-?(\d*\.\d+|\d+(\.\d+)?e[+-]\d+)$/i.test(cell) ? Number(cell) : cell;
}

/** Warns of a first line that would lose cells, or run them together. @type {(names: string[], options?: Dict) => void} */
function $$checkHeader(names, options) {
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  const other = names.length === 1 && options?.delimiter == null && names[0].match(/[;,\t|]/)?.[0];
  if (other) console.warn(`warning: the CSV text has a single column; if its cells are separated by ${JSON.stringify(other)}, pass that as delimiter:`);
  if (repeated !== undefined) console.warn(`warning: the first line of the CSV text names "${repeated}" twice, and only the last such column is kept`);
}

/** Rows; `names` is filled with the columns. @type {(pieces: Iterable<string>, format: string, options: Dict | undefined, names: string[]) => Generator<Dict>} */
function* $$csvRows(pieces, format, options, names) {
  let count = 0;
  let warned = false;
  for (const record of $$csvRecords(pieces, options?.delimiter ?? (format === "tsv" ? "\t" : ","))) {
    if (names.length === 0) {
      names.push(...record.map((name, i) => (options?.header === false ? `col_${i}` : name)));
      if (options?.header !== false) {
        $$checkHeader(names, options);
        continue;
      }
    }
    count++;
    if (!warned && record.slice(names.length).some((cell) => cell !== "")) {
      warned = true;
      console.warn(`warning: row ${count} of the CSV text has ${record.length} cells, of which the first line names ${names.length}; the rest are dropped. Is the delimiter right?`);
    }
    yield $$rowOf(names, (_, i) => $$typedCell(record[i]));
  }
}

/** @type {(pieces: Iterable<string>) => Generator<Dict>} */
function* $$jsonLines(pieces) {
  let rest = "";
  for (const piece of pieces) {
    const rows = (rest + piece).split("\n");
    rest = rows.pop() ?? "";
    for (const row of rows) if (row.trim() !== "") yield JSON.parse(row);
  }
  if (rest.trim() !== "") yield JSON.parse(rest);
}

/** @type {(path: string) => string} */
const $$formatOf = (path) => path.toLowerCase().match(/\.(csv|tsv|json|jsonl|ndjson)$/)?.[1].replace("ndjson", "jsonl") ?? "";

/** @type {(content: string, format: string, options?: Dict) => any} */
function $$parseData(content, format, options) {
  if (format === "jsonl") return new $$Table($$jsonLines([content]));
  if (format === "json" || (format === "" && $try_fn(() => JSON.parse(content)).__tag === "Ok")) {
    const value = JSON.parse(content);
    return Array.isArray(value) ? new $$Table(value) : value;
  }
  /** @type {string[]} */
  const names = [];
  return new $$Table($$csvRows([content], format, options, names), names);
}

/** @type {(address: string, options?: Dict) => Promise<any>} */
async function $$readUrl(address, options) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`Cannot read ${address}: status ${response.status}`);
  return $$parseData(await response.text(), $$formatOf(new URL(address).pathname), options);
}

/** A table from a CSV, TSV, JSON or JSON Lines file, a URL (a promise), or a database and a query. @type {(source: any, options?: any, ...params: List) => any} */
export function $read(source, options, ...params) {
  if (typeof source?.query === "function") {
    const rows = source.query(options, ...params);
    return rows instanceof Promise ? rows.then($$table) : $$table(rows);
  }
  if (/^https?:\/\//.test(source)) return $$readUrl(source, options);
  return $$parseData([...$$filePieces(source)].join(""), $$formatOf(source), options);
}

/** @type {(t: $$Table, delimiter: string, header: boolean) => string} */
function $$csvText(t, delimiter, header) {
  const quote = (/** @type {any} */ v) => {
    const cell = v == null ? "" : $$text(v);
    return cell.includes(delimiter) || /["\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  };
  const records = t.toArray().map((row) => t.columns.map((name) => row[name]));
  return (header ? [t.columns, ...records] : records).map((record) => record.map(quote).join(delimiter) || '""').join("\n");
}

/** Writes a table or value in the format of the path's extension. Option: `append`. @type {(data: any, path: string, options?: Dict) => void} */
export function $write(data, path, options) {
  const format = $$formatOf(path);
  const continues = !!options?.append && $$fs.existsSync(path) && $$fs.statSync(path).size > 0;
  if (data?.[$$TABLE]) data = $$table(data);
  const rows = data?.[$$TABLE] || Array.isArray(data) ? data : [data];
  let content;
  if (format === "csv" || format === "tsv") content = $$csvText($$table(rows), options?.delimiter ?? (format === "tsv" ? "\t" : ","), !continues);
  else if (format === "jsonl") content = [...rows].map((row) => JSON.stringify(row)).join("\n");
  else content = JSON.stringify(data ?? null, null, 2);
  if (!continues) $$fs.writeFileSync(path, content);
  else if (content !== "") $$fs.appendFileSync(path, $$endsLine(path) ? content : `\n${content}`);
}

/** @type {(path: string) => boolean} */
function $$endsLine(path) {
  const file = $$fs.openSync(path, "r");
  const last = new Uint8Array(1);
  $$fs.readSync(file, last, 0, 1, $$fs.fstatSync(file).size - 1);
  $$fs.closeSync(file);
  return last[0] === 10;
}

/** @type {(path: string) => Generator<string>} */
function* $$filePieces(path) {
  const file = $$fs.openSync(path, "r");
  const buffer = new Uint8Array(65536);
  let decoder;
  let warned = false;
  try {
    for (let size = 1; size > 0; ) {
      size = $$fs.readSync(file, buffer);
      decoder ??= new TextDecoder(buffer[0] === 0xff ? "utf-16le" : buffer[0] === 0xfe ? "utf-16be" : "utf-8");
      const piece = decoder.decode(buffer.subarray(0, size), { stream: size > 0 });
      if (!warned && (warned = piece.includes("\ufffd"))) console.warn(`warning: some characters of ${path} cannot be read; save it as UTF-8`);
      yield piece;
    }
  } finally {
    $$fs.closeSync(file);
  }
}

/** A file's batches. A table operation takes the rows of them all. */
class $$Batches {
  #path;
  #options;
  /** @param {string} path @param {Dict} [options] */
  constructor(path, options) {
    this.#path = path;
    this.#options = options;
  }
  *[Symbol.iterator]() {
    const [path, options] = [this.#path, this.#options];
    const format = $$formatOf(path);
    let rows;
    if (format === "csv" || format === "tsv") rows = $$csvRows($$filePieces(path), format, options, []);
    else rows = format === "jsonl" ? $$jsonLines($$filePieces(path)) : $read(path, options);
    const batch = [];
    for (const row of rows) if (batch.push(row) >= (options?.batch ?? 1000)) yield new $$Table(batch.splice(0));
    if (batch.length > 0) yield new $$Table(batch);
  }
  get [$$TABLE]() { return "in batches"; }
  /** @param {List} keys */
  group_by(...keys) { return $$table(this).group_by(...keys); }
  /** @param {any} other @param {Dict} options */
  join(other, options) { return $$table(this).join(other, options); }
  /** @param {any} other */
  union(other) { return $$table(this).union(other); }
}

/** The rows of a file as tables of `batch` rows, read as they are needed. @type {(path: string, options?: Dict) => Iterable<$$Table>} */
export const $stream = (path, options) => new $$Batches(path, options);

/** A source or pipeline: computed at its first use, and again after one that it read was refreshed. */
class $$Source {
  /** The one being computed. @type {$$Source | null} */
  static reading = null;
  /** @type {Set<$$Source>} */
  #readers = new Set();
  /** @type {List | null} */
  #cached = null;
  #compute;
  /** @param {Fn} compute */
  constructor(compute) { this.#compute = compute; }
  get value() {
    const outer = $$Source.reading;
    if (outer) this.#readers.add(outer);
    $$Source.reading = this;
    try {
      return (this.#cached ??= [this.#compute()])[0];
    } finally {
      $$Source.reading = outer;
    }
  }
  refresh() {
    this.#cached = null;
    const readers = [...this.#readers];
    this.#readers.clear();
    for (const reader of readers) reader.refresh();
  }
}

/** @type {(compute: Fn) => $$Source} */
export const $$source = (compute) => new $$Source(compute);

/** Calls `f` every `ms` without keeping the program alive; longer than timers allow, too. @type {(ms: number, f: Fn) => any} */
export function $$every(ms, f) {
  const steps = Math.max(Math.ceil(ms / 0x7fffffff), 1);
  let step = 0;
  const timer = setInterval(() => ++step % steps === 0 && f(), ms / steps);
  timer.unref?.();
  return timer;
}

/** @type {(source: $$Source, n: number, unit: string) => void} */
export function $$refreshEvery(source, n, unit) {
  $$every(n * $$UNITS[$$plural(unit)], () => source.refresh());
}

/** A rule that throws has failed. @type {(name: string, rules: Fn[]) => Fn} */
export const $$validator = (name, rules) => (row) => {
  const errors = rules.flatMap((rule, i) => ($$truthy($try_fn(() => rule(row)).value) ? [] : [`Validation rule ${i + 1} failed for ${name}`]));
  return { valid: errors.length === 0, errors };
};

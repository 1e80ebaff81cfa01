// Models: a table for a struct. Only declared names reach the SQL; values are always parameters.
import { $$hasBehaviour, $$parseWire, $try_fn } from "../library/outcomes.js";
import { $$isObject } from "../library/values.js";
import { $$then } from "./app.js";
import { $$kindOf } from "./arguments.js";
import { $$database, $$driver, $$quoted, $db } from "./database.js";

/** @type {Map<string, $$Model>} */
const $$models = new Map();

/** @type {(model: string) => string} */
const $$keyColumn = (model) => `${model.toLowerCase()}_id`;

class $$Model {
  /** @param {string} name @param {Record<string, string>} fields @param {Dict} options */
  constructor(name, fields, options) {
    this.options = options;
    this.table = options.table ?? `${name.toLowerCase()}s`;
    /** @type {string[]} */
    this.parents = options.belongs_to ?? [];
    /** The kind of each column but `id`. @type {Map<string, string>} */
    this.columns = new Map(Object.entries(fields).map(([field, type]) => [field, $$kindOf(type)]));
    this.columns.delete("id");
    for (const parent of this.parents) this.columns.set($$keyColumn(parent), "Int");
    for (const stamp of options.timestamps ? ["created_at", "updated_at"] : []) this.columns.set(stamp, "String");
  }

  /** @param {Dict} words */
  definition(words) {
    /** @type {Dict} */
    const types = { Int: words.Int, Bool: "INTEGER", Float: words.Float };
    const parts = [`id ${words.key}`, ...[...this.columns].map(([column, kind]) => `${$$quoted(column)} ${types[kind] ?? "TEXT"}`)];
    for (const name of this.parents) {
      const parent = $$models.get(name);
      if (parent) parts.push(`FOREIGN KEY (${$$quoted($$keyColumn(name))}) REFERENCES ${$$quoted(parent.table)} (id)`);
    }
    return `CREATE TABLE IF NOT EXISTS ${$$quoted(this.table)} (${parts.join(", ")})`;
  }

  /** Bools come back as Bools; lists, structs and variants were stored as JSON. @param {Dict} row */
  #decode(row) {
    for (const [column, kind] of this.columns) {
      const v = row[column];
      if (kind === "Bool" && v != null) row[column] = Boolean(Number(v));
      else if (kind !== "String" && typeof v === "string" && /^[[{]/.test(v)) row[column] = $try_fn(() => $$parseWire(v)).value ?? v;
    }
    return $$hasBehaviour(this.options.struct) ? Object.setPrototypeOf(row, this.options.struct.prototype) : row;
  }

  /** Quoted names, and values to bind. @param {any} o @returns {[string[], List]} */
  #encode(o) {
    if (!$$isObject(o)) throw new TypeError(`The model of ${this.table} needs an object of columns`);
    const unknown = Object.keys(o).find((column) => column !== "id" && !this.columns.has(column));
    if (unknown !== undefined) throw new Error(`Invalid column: ${unknown}`);
    const stored = (/** @type {any} */ v) => (v instanceof Date ? v.toISOString() : typeof v === "object" ? JSON.stringify(v) : typeof v === "boolean" ? Number(v) : v);
    return [Object.keys(o).map($$quoted), Object.values(o).map((v) => (v == null ? null : stored(v)))];
  }

  /** @param {Dict} conditions @returns {[string, List]} */
  #from(conditions) {
    const [columns, values] = this.#encode(conditions);
    const tests = columns.map((column, i) => (values[i] === null ? `${column} IS NULL` : `${column} = ?`));
    return [`FROM ${$$quoted(this.table)}${tests.length > 0 ? ` WHERE ${tests.join(" AND ")}` : ""}`, values.filter((v) => v !== null)];
  }

  /** @param {Dict} o @param {string[]} stamps */
  #changes(o, stamps) {
    const changes = $$isObject(o) ? { ...o } : o;
    delete changes?.id;
    const now = new Date().toISOString();
    if (this.options.timestamps && changes) for (const stamp of stamps) changes[stamp] = stamp === "created_at" ? changes[stamp] || now : now;
    return this.#encode(changes);
  }

  /** @param {Dict} conditions */
  where(conditions) {
    const [from, values] = this.#from(conditions);
    return $$then($db.query(`SELECT * ${from} ORDER BY id`, values), (/** @type {Dict[]} */ rows) => rows.map((row) => this.#decode(row)));
  }

  all() { return this.where({}); }

  /** @param {any} id */
  find(id) { return $$then(this.where({ id: $$rowId(id) }), (rows) => rows[0] ?? null); }

  /** @param {Dict} [conditions] */
  count(conditions) {
    const [from, values] = this.#from(conditions ?? {});
    return $$then($db.get(`SELECT COUNT(*) AS total ${from}`, values), (row) => Number(row.total));
  }

  /** @param {Dict} o */
  create(o) {
    const [columns, values] = this.#changes(o, ["created_at", "updated_at"]);
    const { defaults, returning = "" } = $$driver().words;
    const content = columns.length === 0 ? defaults : `(${columns.join(", ")}) VALUES (${columns.map(() => "?").join(", ")})`;
    return $$then($db.run(`INSERT INTO ${$$quoted(this.table)} ${content}${returning}`, values), (done) => this.find(done.lastInsertRowid));
  }

  /** @param {any} id @param {Dict} o */
  update(id, o) {
    const [columns, values] = this.#changes(o, ["updated_at"]);
    if (columns.length === 0) return this.find(id);
    const sql = `UPDATE ${$$quoted(this.table)} SET ${columns.map((column) => `${column} = ?`).join(", ")} WHERE id = ?`;
    return $$then($db.run(sql, [...values, $$rowId(id)]), () => this.find(id));
  }

  /** @param {any} id */
  delete(id) { return $db.run(`DELETE FROM ${$$quoted(this.table)} WHERE id = ?`, [$$rowId(id)]); }
}

/** Nil for what can be no row's id, which databases would treat in different ways. @type {(id: any) => number | null} */
const $$rowId = (id) => (typeof id !== "object" && /^-?\d+$/.test(String(id)) && Number.isSafeInteger(Number(id)) ? Number(id) : null);

/** Parents come before the tables that refer to them. @type {(words: Dict) => string[]} */
function $$modelSchema(words) {
  /** @type {string[]} */
  const statements = [];
  const seen = new Set();
  const visit = (/** @type {string} */ name) => {
    const model = $$models.get(name);
    if (!model || seen.has(name)) return;
    seen.add(name);
    model.parents.forEach(visit);
    statements.push(model.definition(words));
  };
  [...$$models.keys()].forEach(visit);
  return statements;
}

/** The methods of `model Name`. @type {(name: string, fields: Record<string, string>, options: Dict) => Record<string, Fn>} */
export function $$model(name, fields, options) {
  const model = new $$Model(name, fields, options);
  $$models.set(name, model);
  $$database.schema = $$modelSchema;
  const related = (/** @type {string} */ other) => $$models.get(other) ?? new $$Model(other, {}, { belongs_to: [name] });
  /** @type {Record<string, Fn>} */
  const methods = {};
  for (const parent of model.parents) methods[parent.toLowerCase()] = (id) => related(parent).find(id);
  for (const child of options.has_many ?? []) methods[`${child.toLowerCase()}s`] = (id) => related(child).where({ [$$keyColumn(name)]: $$rowId(id) ?? -1 });
  for (const method of ["all", "where", "count", "find", "create", "update", "delete"]) methods[method] = Reflect.get(model, method).bind(model);
  return methods;
}

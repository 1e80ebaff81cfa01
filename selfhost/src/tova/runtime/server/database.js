// `db`: synchronous with SQLite, and giving promises with the other drivers.
import { $$app, $$hook, $$then } from "./app.js";
import { $$mysql, $$postgres, $$sqlite } from "./drivers.js";

/** The database opens at its first use, for the `db` block may name the server's own bindings. */
export const $$database = {
  /** @type {() => Dict} */
  evaluate: () => ({ path: ":memory:" }),
  /** @type {Dict | null} */
  driver: null,
  /** Gives the statements that create the models' tables. @type {(words: Dict) => string[]} */
  schema: () => [],
  /** A promise while those run. @type {any} */
  ready: null,
};

/** `f` of each item in turn, waiting only for promises. @type {(items: List, f: Fn) => any} */
export const $$inTurn = (items, f) => items.reduce((done, item) => $$then(done, () => f(item)), null);

/** @type {() => Dict} */
export function $$driver() {
  if ($$database.driver) return $$database.driver;
  const settings = $$database.evaluate();
  const name = settings.driver ?? "sqlite";
  const open = new Map([["sqlite", $$sqlite], ["postgres", $$postgres], ["postgresql", $$postgres], ["mysql", $$mysql]]).get(name);
  if (!open) throw new Error(`The driver of db must be "sqlite", "postgres" or "mysql", but is "${name}"`);
  const driver = ($$database.driver = open(settings));
  $$database.ready = $$inTurn($$database.schema(driver.words), driver.exec);
  return driver;
}

/** The name of a table or column. @type {(name: string) => string} */
export function $$quoted(name) {
  const { quote } = $$driver().words;
  return quote + name.replaceAll(quote, quote + quote) + quote;
}

/** @type {(f: (driver: Dict) => any) => any} */
function $$whenReady(f) {
  const driver = $$driver();
  return $$then($$database.ready, () => f(driver));
}

/** The parameters may also come as one list. @type {(params: List) => List} */
const $$parametersOf = (params) => (params.length === 1 && Array.isArray(params[0]) ? params[0] : params);

/** The names of the migrations that have run, oldest first. @type {() => Soon<Dict[]>} */
export const $$appliedMigrations = () =>
  $$then(
    $db.exec(`CREATE TABLE IF NOT EXISTS __migrations (id ${$$driver().words.key}, name VARCHAR(255) NOT NULL UNIQUE, applied_at TEXT)`),
    () => $db.query("SELECT name, applied_at FROM __migrations ORDER BY id"),
  );

/** The server's database: `query`, `get`, `run`, `exec`, `transaction`, `migrate`, `close`. @type {Record<string, Fn>} */
export const $db = {
  query: (sql, ...params) => $$whenReady((driver) => driver.rows(sql, $$parametersOf(params))),
  get: (sql, ...params) => $$then($db.query(sql, ...params), (rows) => rows[0] ?? null),
  run: (sql, ...params) => $$whenReady((driver) => driver.run(sql, $$parametersOf(params))),
  exec: (sql) => $$whenReady((driver) => driver.exec(sql)),
  transaction: (f) => $$whenReady((driver) => driver.transaction(f.bind(null, $db))),
  migrate: (migrations) =>
    $$then($$appliedMigrations(), (/** @type {Dict[]} */ applied) => {
      const pending = migrations.filter((/** @type {Dict} */ { name }) => !applied.some((row) => row.name === name));
      return $$inTurn(pending, ({ name, up }) => {
        const record = () => $db.run("INSERT INTO __migrations (name, applied_at) VALUES (?, ?)", name, new Date().toISOString());
        const done = $db.transaction(() => $$then(typeof up === "function" ? up($db) : $$execUnlessBlank(up), record));
        return $$then(done, () => console.log(`Migration applied: ${name}`));
      });
    }),
  close() {
    const { driver } = $$database;
    $$database.driver = null;
    return driver?.close();
  },
};

/** @type {(sql?: string) => any} */
export const $$execUnlessBlank = (sql) => (sql?.replace(/--.*/g, "").trim() ? $db.exec(sql) : null);

/** Gives the server a database; without settings, one in memory. @type {(evaluate?: () => Dict) => void} */
export function $$useDb(evaluate) {
  if (evaluate) $$database.evaluate = evaluate;
  $$app.database = $db;
  $$hook("prepare", () => $db.query("SELECT 1"));
  $$hook("finish", $db.close);
}

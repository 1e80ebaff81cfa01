// SQLite, PostgreSQL and MySQL behind one shape: `rows`, `run`, `exec`, `transaction` and `close`, and for the
// dialect its `words`, the query for its `tables` and the statement to `drop` them.
import * as $$asyncHooks from "node:async_hooks";
import * as $$fs from "node:fs";
import * as $$path from "node:path";
import { $$isPlain } from "../library/values.js";

/** @type {(v: any) => any} */
function $$bindable(v) {
  if (v instanceof Date) return v.toISOString();
  return typeof v === "object" && v !== null && !(v instanceof Uint8Array) ? JSON.stringify(v) : (v ?? null);
}

/** @type {(settings: Dict) => Dict} */
export function $$sqlite({ path, wal }) {
  if (!globalThis.Bun) throw new Error("SQLite needs Bun; install it with `npm install -g bun`");
  const file = path ?? "app.db";
  if (file !== ":memory:") $$fs.mkdirSync($$path.dirname(file), { recursive: true });
  const db = new (import.meta.require("bun:sqlite").Database)(file);
  db.exec(`PRAGMA busy_timeout = 5000; PRAGMA foreign_keys = ON;${wal === false ? "" : " PRAGMA journal_mode = WAL;"}`);
  const bound = (/** @type {string} */ sql, /** @type {List} */ params) =>
    params.length === 1 && $$isPlain(params[0]) && !sql.includes("?") ? params : params.map($$bindable);
  const inside = new $$asyncHooks.AsyncLocalStorage();
  let waiting = Promise.resolve();

  const atomically = (/** @type {Fn} */ f) => {
    const commit = (/** @type {any} */ result) => {
      db.exec("RELEASE tova");
      return result;
    };
    const undo = (/** @type {any} */ thrown) => {
      if (db.inTransaction) db.exec("ROLLBACK TO tova; RELEASE tova");
      throw thrown;
    };
    db.exec("SAVEPOINT tova");
    try {
      const result = f();
      return result instanceof Promise ? result.then(commit).catch(undo) : commit(result);
    } catch (thrown) {
      return undo(thrown);
    }
  };

  return {
    words: { key: "INTEGER PRIMARY KEY AUTOINCREMENT", Int: "INTEGER", Float: "REAL", quote: '"', defaults: "DEFAULT VALUES" },
    tables: "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite_%'",
    drop: (/** @type {string[]} */ tables) => `PRAGMA foreign_keys = OFF; ${tables.map((table) => `DROP TABLE ${table};`).join(" ")} PRAGMA foreign_keys = ON`,
    rows: (/** @type {string} */ sql, /** @type {List} */ params) => db.query(sql).all(...bound(sql, params)),
    run: (/** @type {string} */ sql, /** @type {List} */ params) => (params.length === 0 ? db.run(sql) : db.query(sql).run(...bound(sql, params))),
    exec: (/** @type {string} */ sql) => db.exec(sql),
    close: () => db.close(),
    // There is one connection, so transactions that wait take turns.
    transaction(/** @type {Fn} */ f) {
      if (f.constructor.name !== "AsyncFunction" || inside.getStore()) return atomically(f);
      const result = waiting.then(() => inside.run(true, () => atomically(f)));
      waiting = result.catch(() => {});
      return result;
    },
  };
}

/** A package from the project, which need not lie above the running file. @type {(name: string) => Promise<any>} */
async function $$driverPackage(name) {
  for (const from of [process.cwd(), import.meta.dir]) {
    for (let directory = from, last; directory !== last; last = directory, directory = $$path.dirname(directory)) {
      if ($$fs.existsSync($$path.join(directory, "node_modules", name.split("/")[0]))) return import(Bun.resolveSync(name, directory));
    }
  }
  throw new Error(`The database driver is missing; run \`tova add npm:${name.split("/")[0]}\``);
}

/** @type {(settings: Dict) => string} */
function $$databaseUrl({ url }) {
  const address = url ?? process.env.DATABASE_URL;
  if (!address) throw new Error("The db block needs a url, or DATABASE_URL must be set");
  return address;
}

/** `?` as `$1`, `$2`, outside strings, names and comments. @type {(sql: string) => string} */
function $$numbered(sql) {
  let count = 0;
  if (/\$1\b/.test(sql.replace(/'[^']*'/g, ""))) return sql;
  return sql.replace(/'[^']*'|"[^"]*"|--.*|\/\*[^]*?\*\/|(\$\w*\$)[^]*?\1|\?/g, (token) => (token === "?" ? `$${++count}` : token));
}

/** @type {(settings: Dict) => Dict} */
export function $$postgres(settings) {
  const bigint = { to: 20, from: [20], serialize: String, parse: (/** @type {string} */ s) => (Number.isSafeInteger(Number(s)) ? Number(s) : s) };
  const pool = $$driverPackage("postgres").then((module) => module.default($$databaseUrl(settings), { onnotice() {}, types: { bigint } }));
  const current = new $$asyncHooks.AsyncLocalStorage();
  const send = async (/** @type {string} */ sql, /** @type {List} */ params) =>
    (current.getStore() ?? (await pool)).unsafe(params.length > 0 ? $$numbered(sql) : sql, params.map((v) => v ?? null));
  return {
    words: { key: "BIGSERIAL PRIMARY KEY", Int: "BIGINT", Float: "DOUBLE PRECISION", quote: '"', defaults: "DEFAULT VALUES", returning: " RETURNING id" },
    tables: "SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()",
    drop: (/** @type {string[]} */ tables) => `DROP TABLE ${tables.join(", ")} CASCADE`,
    rows: async (/** @type {string} */ sql, /** @type {List} */ params) => [...(await send(sql, params))],
    async run(/** @type {string} */ sql, /** @type {List} */ params) {
      const result = await send(sql, params);
      return { changes: result.count, lastInsertRowid: result[0]?.id ?? null };
    },
    exec: async (/** @type {string} */ sql) => void (await send(sql, [])),
    close: async () => (await pool).end(),
    async transaction(/** @type {Fn} */ f) {
      const run = async (/** @type {any} */ connection) => ({ result: await current.run(connection, f) });
      return (await (current.getStore()?.savepoint(run) ?? (await pool).begin(run))).result;
    },
  };
}

/** @type {(settings: Dict) => Dict} */
export function $$mysql(settings) {
  const pool = $$driverPackage("mysql2/promise").then((module) => module.createPool({ uri: $$databaseUrl(settings), multipleStatements: true }));
  const current = new $$asyncHooks.AsyncLocalStorage();
  const send = async (/** @type {string} */ sql, /** @type {List} */ params) => {
    const connection = current.getStore() ?? (await pool);
    return (await (params.length > 0 ? connection.execute(sql, params.map($$bindable)) : connection.query(sql)))[0];
  };
  return {
    words: { key: "BIGINT PRIMARY KEY AUTO_INCREMENT", Int: "BIGINT", Float: "DOUBLE", quote: "`", defaults: "() VALUES ()" },
    tables: "SELECT table_name AS name FROM information_schema.tables WHERE table_schema = DATABASE()",
    drop: (/** @type {string[]} */ tables) => `SET FOREIGN_KEY_CHECKS = 0; DROP TABLE ${tables.join(", ")}; SET FOREIGN_KEY_CHECKS = 1`,
    rows: send,
    async run(/** @type {string} */ sql, /** @type {List} */ params) {
      const result = await send(sql, params);
      return { changes: result.affectedRows, lastInsertRowid: result.insertId };
    },
    exec: async (/** @type {string} */ sql) => void (await send(sql, [])),
    close: async () => (await pool).end(),
    async transaction(/** @type {Fn} */ f) {
      if (current.getStore()) return f();
      const connection = await (await pool).getConnection();
      try {
        await connection.beginTransaction();
        const result = await current.run(connection, f);
        await connection.commit();
        return result;
      } catch (thrown) {
        await connection.rollback();
        throw thrown;
      } finally {
        connection.release();
      }
    },
  };
}

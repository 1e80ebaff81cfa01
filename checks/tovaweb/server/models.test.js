// db, models and migrations: on SQLite, or on a database server of the test's own, whose programs
// TOVA_TEST_POSTGRES or TOVA_TEST_MARIADB names.
import { expect, test } from "bun:test";
import { chmodSync, readdirSync, symlinkSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { Project, freePort, serve } from "../support/project.js";

const tools = process.env.TOVA_TEST_POSTGRES ?? process.env.TOVA_TEST_MARIADB;

async function startPostgres() {
  const home = new Project();
  chmodSync(home.directory, 0o777);
  const user = process.getuid() === 0 ? ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"] : [];
  const init = home.spawn([...user, join(tools, "initdb"), "--no-sync", "--auth=trust", "--username=tova", "--encoding=UTF8", "data"]);
  if ((await init.ended) !== 0) throw new Error(init.output);
  const port = freePort();
  await home.spawn([...user, join(tools, "postgres"), "-D", "data", "-F", "-h", "127.0.0.1", "-p", String(port), "-k", ""]).prints(/ready to accept/);
  return `db { driver: "postgres", url: "postgres://tova@127.0.0.1:${port}/postgres" }`;
}

async function startMariaDb() {
  const home = new Project({ "data/tova/db.opt": "default-character-set=utf8mb4\n" });
  const port = freePort();
  const options = [`--user=${userInfo().username}`, `--datadir=${home.path("data")}`, `--socket=${home.path("socket")}`, "--bind-address=127.0.0.1", `--port=${port}`];
  await home.spawn([tools, "--no-defaults", "--skip-grant-tables", "--innodb-log-file-size=8M", ...options]).prints(/ready for connections/);
  return `db { driver: "mysql", url: "mysql://tova@127.0.0.1:${port}/tova" }`;
}

const start = process.env.TOVA_TEST_POSTGRES ? startPostgres : startMariaDb;
const block = tools ? await start() : `db { path: "data/" + file, wal: true }`;

const project = new Project(`
shared {
  type Mood { Calm, Busy(level: Int) }
  type Team { id: Int, name: String }
  type User { id: Int, name: String, admin: Bool, score: Float, order: Int, tags: [String], mood: Mood }
}
server {
  file = "app.db"
  ${block}
  session { secret: "s" }
  model User { table: "people", timestamps: true, belongs_to: [Team], has_many: [Post] }
  model Team { has_many: [User] }
  model Post { title: String, belongs_to: [User] }
  await db.migrate([{ name: "notes", up: "CREATE TABLE notes (body TEXT, n INTEGER); INSERT INTO notes VALUES ('first', 1)" }])

  async fn ask(model, method, args) {
    try {
      await { User, UserModel, Team, Post, db }[model][method](...args)
    } catch e {
      { failed: e.message }
    }
  }
  fn constructed() { Team(1, "t") }
  async fn transfer(fails) {
    await try_async(fn() db.transaction(async fn() {
      await db.run("INSERT INTO notes VALUES (?, ?)", "moved", 2)
      await sleep(1)
      assert(not fails)
    }))
    len(await db.query("SELECT * FROM notes WHERE body = 'moved'"))
  }
  fn visit(req) {
    req.session.set("n", (req.session.get("n") ?? 0) + 1)
    req.session.get("n")
  }
}`);
if (tools) symlinkSync(process.env.TOVA_TEST_PACKAGES, project.path("node_modules"));
let server = await project.serve();
const ask = (model, method, ...args) => server.call("ask", model, method, args);

test("create, find, update, count and delete", async () => {
  const fields = { name: "O'Neil\"; DROP TABLE people; --", admin: true, score: 1.5, order: 1700000000000, tags: ["a"], mood: { __tag: "Busy", level: 2 } };
  const made = await ask("User", "create", { id: 77, ...fields });
  expect(made).toEqual({ id: 1, ...fields, team_id: null, created_at: expect.any(String), updated_at: expect.any(String) });
  expect(await ask("UserModel", "find", 1)).toEqual(made);
  for (const id of [2, null, "1 OR 1=1", {}, [1], 1e30]) expect(await ask("User", "find", id)).toBe(null);
  expect(await ask("User", "update", 1, { id: 5, admin: false })).toMatchObject({ id: 1, admin: false, name: fields.name });
  expect(await ask("User", "create", {})).toMatchObject({ id: 2, admin: null });
  expect((await ask("User", "where", { admin: false, name: fields.name })).map((row) => row.id)).toEqual([1]);
  expect([await ask("User", "count"), await ask("User", "count", { name: null })]).toEqual([2, 1]);
  expect((await ask("User", "delete", 2)).changes).toBe(1);
  expect(await ask("User", "all")).toHaveLength(1);
  expect(await server.call("constructed")).toEqual({ id: 1, name: "t" });
});

test("only declared columns reach the SQL", async () => {
  for (const method of ["create", "where", "count"]) expect(await ask("User", method, { "1=1 --": 1 })).toEqual({ failed: "Invalid column: 1=1 --" });
  expect(await ask("User", "update", 1, { constructor: 1 })).toEqual({ failed: "Invalid column: constructor" });
  expect((await ask("User", "where", null)).failed).toContain("needs an object");
});

test("relations and foreign keys", async () => {
  const team = await ask("Team", "create", { name: "red" });
  const user = await ask("User", "create", { name: "bo", team_id: team.id });
  await ask("Post", "create", { title: "p", user_id: user.id });
  expect(await ask("User", "team", user.team_id)).toEqual(team);
  expect(await ask("Team", "users", team.id)).toEqual([user]);
  expect(await ask("User", "posts", user.id)).toEqual([{ id: 1, title: "p", user_id: user.id }]);
  expect((await ask("Post", "create", { user_id: 999 })).failed).toMatch(/foreign key/i);
});

test("queries and transactions", async () => {
  expect((await ask("db", "run", "INSERT INTO notes VALUES (?, ?)", "it's ?", 5)).changes).toBe(1);
  expect(await ask("db", "query", "SELECT body, '?' AS mark FROM notes WHERE n = ?", 5)).toEqual([{ body: "it's ?", mark: "?" }]);
  expect(await ask("db", "get", "SELECT * FROM notes WHERE n = ?", 99)).toBe(null);
  expect([await server.call("transfer", true), await server.call("transfer", false)]).toEqual([0, 1]);
});

test("data, sessions and applied migrations outlive a restart", async () => {
  expect(server.output).toContain("Migration applied: notes");
  const Cookie = (await server.post("/rpc/visit", {})).headers.get("set-cookie").split(";")[0];
  expect(await server.stop()).toBe(0);
  server = await project.launch().ready();
  expect(server.output).not.toContain("Migration applied");
  expect(await ask("Team", "count")).toBe(1);
  expect((await server.post("/rpc/visit", {}, { Cookie })).data.result).toBe(2);
});

test("the migrate commands", async () => {
  await project.tova("migrate:create", "add_pets");
  const [file] = readdirSync(project.path("migrations"));
  expect(file).toMatch(/^\d{14}_add_pets\.js$/);
  expect(await project.tova("migrate:status")).toMatch(/pending +\d+_add_pets/);
  project.write(`migrations/${file}`, 'export const up = "CREATE TABLE pets (name TEXT)", down = "DROP TABLE pets";');
  expect(await project.tova("migrate:up", "src/app.tova")).toContain("Migration applied");
  expect(await ask("db", "query", "SELECT * FROM pets")).toEqual([]);
  expect(await project.tova("migrate:down")).toContain("Rolled back");
  expect((await ask("db", "query", "SELECT name FROM pets")).failed).toContain("pets");
  await project.tova("migrate:fresh");
  expect(await ask("db", "query", "SELECT name FROM __migrations")).toEqual([{ name: file.slice(0, -3) }]);
  await project.tova("migrate:reset");
  expect(await project.tova("migrate:status")).toContain("pending");
});

test.skipIf(tools)("without a block, db is SQLite in memory, and synchronous", async () => {
  const plain = await serve(`server {
    db.exec("CREATE TABLE t (flag INTEGER)")
    fn steps() {
      added = db.run("INSERT INTO t VALUES (?)", true)
      try_fn(fn() db.transaction(fn() {
        db.run("DELETE FROM t")
        assert(false)
      }))
      [added, db.transaction(fn() db.get("SELECT flag FROM t"))]
    }
  }`);
  expect(await plain.call("steps")).toEqual([{ changes: 1, lastInsertRowid: 1 }, { flag: 1 }]);
});

test.skipIf(tools)("a missing driver is named", async () => {
  await expect(serve(`server { db { driver: "mysql", url: "mysql://127.0.0.1:1/x" } }`)).rejects.toThrow("tova add npm:mysql2");
});

test.skipIf(tools)("rows and arguments have the methods of their types", async () => {
  const typed = await serve(`
    shared {
      type Size { Small, Large(by: Int) }
      type Box { id: Int, size: Size }
      type Twin { a: Int }
      type OtherTwin { a: Int }
      impl Size { fn weight() { match self { Small => 1, Large(by) => by } } }
      impl Box { fn label() { "box {self.id} of {self.size.weight()}" } }
      impl Twin { fn one() { 1 } }
    }
    server {
      model Box { timestamps: true }
      fn stored(size) { [Box.create({ size }).label(), size in [Small]] }
      fn described(v) { [v is Box, v is Twin, v.label?.()] }
    }`);
  expect([await typed.call("stored", { __tag: "Small" }), await typed.call("stored", { by: 3, __tag: "Large" })]).toEqual([["box 1 of 1", true], ["box 2 of 3", false]]);
  expect(await typed.call("described", { size: { __tag: "Small" }, id: 7 })).toEqual([true, false, "box 7 of 1"]);
  for (const other of [{ id: 7 }, { id: 7, size: 1, more: 1 }, { a: 1 }, { __tag: "Large" }]) expect(await typed.call("described", other)).toEqual([false, false, null]);
});

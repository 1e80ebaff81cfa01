// Tokens, keys, roles, passwords and sessions.
import { describe, expect, test } from "bun:test";
import { createHmac, pbkdf2Sync } from "node:crypto";
import { Project, serve, until } from "../support/project.js";

function token(claims, secret = "s3cret", header = { alg: "HS256" }) {
  const signed = [header, claims].map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
  return `${signed}.${createHmac("sha256", secret).update(signed).digest("base64url")}`;
}

const bearer = (text) => ({ Authorization: `Bearer ${text}` });
const [user, admin] = [bearer(token({ sub: 1 })), bearer(token({ sub: 2, role: "admin" }))];

describe("jwt", async () => {
  const server = await serve(`server {
    key = "s3" + "cret"
    auth { secret: key }
    middleware fn pretend(req, next) {
      if req.headers.get("x-pretend") != nil { req.user = { role: "admin" } }
      next(req)
    }
    fn me(req) { req.user }
    fn wipe() { "wiped" }
    fn both() { "both" }
    fn behind_lambda() { "lambda" }
    fn behind_middleware() { "middleware" }
    fn staff_only(req, next) { if req.headers.get("x-staff") == "1" { next(req) } else { respond(403, nil) } }
    fn issue(seconds) { sign_jwt({ sub: 9 }, nil, { expires_in: seconds }) }
    fn issue_briefly() { sign_jwt({}, key, -1) }
    fn hashed(p) { hash_password(p) }
    fn enter(p, stored) {
      guard verify_password(p, stored) else { return "refused" }
      "entered"
    }
    route GET "/me" with auth => me
    route GET "/wipe" with role("admin") => wipe
    route GET "/nobody" with role(nil) => fn() "open"
    route GET "/both/open" => both
    route GET "/both/closed" with auth => both
    route GET "/lambda" with auth => fn() behind_lambda()
    route GET "/middleware" with staff_only => behind_middleware
    routes "/staff" {
      middleware fn staff(req, next) { staff_only(req, next) }
      fn in_group() { "group" }
    }
    ws { on_open fn(ws) { ws.send(json_stringify(ws.data.user)) } }
  }`);
  const statuses = (path, ...all) => Promise.all(all.map(async (headers) => (await (path.startsWith("/rpc") ? server.post(path, {}, headers) : server.get(path, headers))).status));

  test("req.user is the claims", async () => {
    expect((await server.get("/me", user)).data).toEqual({ sub: 1 });
    expect((await server.get("/me")).data).toEqual({ error: "Unauthorized" });
    expect((await server.get("/me", bearer(await server.call("issue", 600)))).data).toEqual({ sub: 9, iat: expect.any(Number), exp: expect.any(Number) });
  });

  test("only a well-signed, current token counts", async () => {
    const good = token({ sub: 1 });
    const bad = [token({}, "other"), token({ exp: 1 }), token({ exp: 0 }), token({ exp: "never" }), token({ nbf: 4e9 }), token({}, "s3cret", { alg: "none" }), token(null),
      token("text"), good.replace(/[^.]+$/, ""), `${good}.x`, `${good}A`, "a.b.c", await server.call("issue", -1), await server.call("issue_briefly")];
    expect(await statuses("/me", ...bad.map(bearer))).toEqual(bad.map(() => 401));
    expect((await server.get(`/me?token=${good}`)).status).toBe(401);
  });

  test.each(["/wipe", "/rpc/wipe"])("role implies auth at %s", async (path) => {
    expect(await statuses(path, {}, user, admin, { "X-Pretend": "1" })).toEqual([401, 403, 200, 401]);
  });

  test("a nil role admits nobody", async () => expect(await statuses("/nobody", user)).toEqual([403]));

  test.each(["me", "both", "behind_lambda", "%6De"])("%s is guarded over RPC", async (name) => {
    expect(await statuses(`/rpc/${name}`, {}, user)).toEqual([401, 200]);
  });

  test.each(["/middleware", "/rpc/behind_middleware", "/rpc/in_group"])("middleware guards %s", async (path) => {
    expect(await statuses(path, {}, { "X-Staff": "1" })).toEqual([403, 200]);
  });

  test("a caller cannot supply req", async () => {
    for (const body of [{ __args: [{ user: { sub: 2 } }] }, { req: { user: { sub: 2 } } }]) expect((await server.post("/rpc/me", body, user)).data.result).toEqual({ sub: 1 });
  });

  test("a WebSocket needs a token", async () => {
    expect(await server.socket()).toBe(null);
    expect(await server.socket("/?token=a.b.c")).toBe(null);
    for (const ws of [await server.socket("/", user), await server.socket(`/?token=${token({ sub: 1 })}`)]) expect(await until(() => ws.heard[0])).toBe('{"sub":1}');
  });

  test("passwords are checked without await, in the stored format", async () => {
    const stored = await server.call("hashed", "pw");
    const [, salt, hash] = stored.match(/^pbkdf2:100000:([0-9a-f]{32}):([0-9a-f]{64})$/);
    expect(pbkdf2Sync("pw", Buffer.from(salt, "hex"), 100000, 32, "sha256").toString("hex")).toBe(hash);
    expect(await server.call("enter", "pw", stored)).toBe("entered");
    for (const args of [["no", stored], [null, stored], ["pw", null], ["pw", "pbkdf2:1:00:"], ["", ""]]) expect(await server.call("enter", ...args)).toBe("refused");
  });
});

test("without an auth block, a guarded route is closed", async () => {
  const server = await serve(`server {
    fn issue() { sign_jwt({ role: "admin" }) }
    route GET "/a" with auth => fn() 1
    route GET "/b" with role("admin") => fn() 1
  }`);
  const own = bearer(await server.call("issue"));
  for (const path of ["/a", "/b"]) expect((await server.get(path, own)).status).toBe(401);
});

test("without a secret, each process has a random one", async () => {
  const project = new Project(`server {
    auth { secret: env("UNSET", "") }
    fn issue() { sign_jwt({}) }
    route GET "/a" with auth => fn() 1
    ws { auth: false }
  }`);
  const [one, other] = [await project.serve(), await project.launch().ready()];
  const issued = bearer(await one.call("issue"));
  await one.prints(/auth has no secret/);
  expect([(await one.get("/a", issued)).status, (await other.get("/a", issued)).status]).toEqual([200, 401]);
  for (const guess of ["", "secret", "undefined", "null"]) expect((await one.get("/a", bearer(token({}, guess)))).status).toBe(401);
  expect(await one.socket()).not.toBe(null);
});

test("API keys", async () => {
  const server = await serve(`server {
    auth { type: "api_key", keys: ["key-1", env("UNSET"), ""], header: "X-Key" }
    route GET "/me" with auth => fn(req) req.user
  }`);
  expect((await server.get("/me", { "X-Key": "key-1" })).data).toEqual({ authenticated: true });
  for (const headers of [{}, { "X-Key": "" }, { "X-Key": "key" }, { "X-Key": "null" }, { "X-API-Key": "key-1" }]) expect((await server.get("/me", headers)).status).toBe(401);
});

test("a secret may be awaited", async () => {
  const server = await serve(`server {
    auth { secret: await Promise.resolve("s3cret") }
    route GET "/a" with auth => fn() 1
  }`);
  expect((await server.get("/a", user)).status).toBe(200);
});

test("unusable settings stop the server", async () => {
  for (const block of ["auth { secret: Promise.resolve('s') }", "auth { secret: {} }", "session { secret: read_text('absent') }"]) {
    await expect(serve(`server { ${block} }`)).rejects.toThrow("must be a string");
  }
  for (const word of ["middleware", "background"]) await expect(serve(`server { ${word} fn(a, b) { a(b) } }`)).rejects.toThrow("Name this function");
  for (const limit of ['rate_limit("many")', "rate_limit(1, [])", "timeout()"]) await expect(serve(`server { route GET "/" with ${limit} => fn() 1 }`)).rejects.toThrow("must be a number");
  await expect(serve(`server { auth { type: "oauth" } }`)).rejects.toThrow('must be "jwt" or "api_key"');
});

describe.each(["", `db { path: "app.db" }`])("sessions with [%s]", (database) => {
  test("are kept, signed and destroyed", async () => {
    const project = new Project(`server {
      ${database}
      session { secret: "s", cookie_name: "sid", max_age: to_int(env("AGE", "600")) }
      fn visit(req) {
        req.session.set("n", (req.session.get("n") ?? 0) + 1)
        req.session.data.n
      }
      route GET "/visit" => visit
      route GET "/peek" => fn(req) req.session.get("n")
      route GET "/renew" => fn(req) req.session.regenerate()
      route GET "/forget" => fn(req) req.session.delete("n")
      route GET "/leave" => fn(req) req.session.destroy()
    }`);
    const server = await project.serve();
    const cookieOf = (answer) => ({ Cookie: answer.headers.get("set-cookie").split(";")[0] });
    const first = await server.get("/visit");
    expect(first.headers.get("set-cookie")).toMatch(/^sid=[\w-]+\.[\w-]+; Max-Age=600; Path=\/; HttpOnly; SameSite=Lax$/);
    const old = cookieOf(first);
    expect((await server.post("/rpc/visit", {}, old)).data.result).toBe(2);
    for (const Cookie of [old.Cookie.split(".")[0], `${old.Cookie}x`, "sid=", "sid=."]) expect((await server.get("/peek", { Cookie })).data).toBe(null);
    const renewed = cookieOf(await server.get("/renew", old));
    expect([(await server.get("/peek", old)).data, (await server.get("/peek", renewed)).data]).toEqual([null, 2]);
    expect((await (await project.launch().ready()).get("/peek", renewed)).data).toBe(database ? 2 : null);
    expect((await (await project.launch({ AGE: "0" }).ready()).get("/peek", renewed)).data).toBe(null);
    await server.get("/forget", renewed);
    expect((await server.get("/visit", renewed)).data).toBe(1);
    expect((await server.get("/leave", renewed)).headers.get("set-cookie")).toContain("Max-Age=0");
    expect((await server.get("/peek", renewed)).data).toBe(null);
  });
});

// Routes, RPC, middleware and the functions that make responses.
import { expect, test } from "bun:test";
import { serve } from "../support/project.js";

const server = await serve(String.raw`
shared {
  type User { id: Int, name: String, age: Int, nick: String? }
  type Email = String where { contains(it, "@") }
  fn twice(n: Int) { n * 2 }
  fn teapot() { respond(418, nil) }
}
server {
  max_body 2000
  health "/health"
  middleware fn outer(req, next) {
    req.trail = ["outer"]
    answer = next(req)
    with_headers(answer, { "X-Outer": answer.status })
  }
  middleware fn inner(req, next) {
    req.trail.push("inner")
    if req.headers["x-stop"] != nil { return respond(418, { stopped: true }) }
    next(req)
  }
  on_error fn(err, req) { if req.path == "/custom" { { caught: err.message } } else { nil } }

  fn add(a: Int, b: Int) { a + b }
  fn kinds(s: String, f: Float, b: Bool, xs: [Int], e: Email, maybe: Int?, n: Int = 7) { [maybe, n] }
  fn nothing() { for _n in [] { } }
  fn halve(n) { if n % 2 == 0 { Ok(n / 2) } else { Err("odd") } }
  fn lookup(r) { r.map(it + 1).unwrapOr(None) }
  fn made() { respond(201, { made: true }) }
  fn by_id(id: Int) { id }
  fn by_name(name) { name }
  fn paired(req, params) { [req.method, params.id] }
  fn chained(req, next) { next(req).then(fn(answer) answer.status) }
  fn rest(path) { path }
  fn search(q: String, page: Int = 1, exact: Bool = false) { { q, page, exact } }
  fn whole(req, id) { { ...pick(req, ["method", "path", "params", "query", "cookies", "body", "locals", "trail"]), id, agent: req.headers["x-agent"], raw: req.raw.method } }
  fn create(user: User) { user }
  fn boom() { nil.field }
  fn count_up() {
    yield 1
    yield { n: 2 }
  }
  async fn slow() { await sleep(60000) }
  fn tag(label) { fn(req, next) with_headers(next(req), { "X-Tag": label }) }
  fn deny(_req, _next) { respond(403, { denied: true }) }

  route GET "/files/*path" => rest
  route GET "/any/*" => fn() "any"
  route GET "/id/:id" => by_id
  route GET "/name/:name" => by_name
  route GET "/name/me" => fn() "literal"
  route GET "/:a/b" => fn() "parameter first"
  route GET "/a/:b" => fn() "literal first"
  route GET "/teapot" => teapot
  route GET "/typed/:id" => fn(id: Int) Some(id)
  route GET "/both/:id" => fn(req, id) [req.method, id]
  route GET "/labelled" with rate_limit(max: 1, window: 600), timeout(ms: 60000) => fn() "ok"
  middleware fn not_used_yet(_label) { fn(req, next) next(req) }
  route GET "/paired/:id" => paired
  route GET "/chained" with chained => fn() 1
  route GET "/search" => search
  route GET "/twice/:n" => twice
  route POST "/whole/:id" => whole
  route POST "/users" => create
  route PUT "/users" body: User -> User => create
  route PUT "/many" with timeout(60000) body: [User] => fn(req) len(req.body)
  route POST "/lambda/:x" => async fn(req, params) [params.x, req.query.q, req.body, await req.json(), req.headers.get("x-agent"), req is Request]
  route GET "/nothing" => nothing
  route GET "/boom" => boom
  route GET "/custom" => fn() Err("no").unwrap()
  route GET "/count" => count_up
  route GET "/slow" with timeout(20) => slow
  route GET "/limited" with rate_limit(2, 600) => fn() "ok"
  route GET "/tagged" with tag("t") => fn() "ok"
  route GET "/denied" with deny => fn() "open"
  route OPTIONS "/own" => fn() "own"
  route POST "/checked" with validate({ a: { required: true }, b: { min_length: 3 }, c: { max_length: 1 }, d: { min: 3 }, e: { max: 1 }, f: { pattern: "^x" }, g: { one_of: ["a", "b"] } }) => fn() "ok"

  routes "/v1" version: "1" deprecated: true sunset: "2030-01-01" {
    route GET "/before" => fn(req) req.trail
    middleware fn grouped(req, next) {
      req.trail.push("group")
      next(req)
    }
    routes "/deep" { route GET "/after" => fn(req) req.trail }
  }

  routes "/r" {
    route GET "/typed" => fn() respond(200, "a,b", { "Content-Type": "text/csv" })
    route GET "/empty" => fn() respond(204, nil)
    route GET "/html" => fn() html("<p>", 202)
    route GET "/text" => fn() text("t")
    route GET "/to" => fn(req) redirect(req.query.url)
    route GET "/header" => fn(req) respond(200, 1, { "X-Echo": req.query.v })
    route GET "/cached" => fn() etag(cache_control(text("c"), 60, { private: true, stale_while_revalidate: 5 }), "v1")
    route GET "/cookie" => fn(req) respond(200, 1, { "Set-Cookie": set_cookie("k", req.query.v, { maxAge: 5, path: req.query.v, httpOnly: true, secure: true, sameSite: "Lax" }) })
    route GET "/snake" => fn() set_cookie("k", 1, max_age: 5, http_only: true, same_site: "Lax")
    route GET "/any" => fn(req) negotiate(req, { a: 1 }, { html: fn(d) "<b>{d.a}</b>", xml: "<a/>" })
    route GET "/stream" => fn() stream(fn(send, close) {
      send("s")
      close()
    })
  }
}`);

const details = async (answer) => {
  const { status, data } = await answer;
  return status === 400 ? data.details : status;
};

test("RPC takes arguments by position or name, and checks them", async () => {
  expect(await server.call("add", 1, 2)).toBe(3);
  expect((await server.post("/rpc/add", { b: 1, a: 2 })).data).toEqual({ result: 3 });
  expect((await server.post("/rpc/add", { __args: [1.5] })).data).toEqual({ error: "Validation failed", details: ["a must be an integer", "b is required"] });
  expect(await details(server.post("/rpc/kinds", { __args: [1, "1", 1, {}, 1] }))).toEqual(["s must be a string", "f must be a number", "b must be a boolean", "xs must be an array", "e must be a string"]);
  expect(await server.call("kinds", "", 1, false, [], "@")).toEqual([null, 7]);
});

test("RPC answers with nil, Results and responses", async () => {
  expect((await server.ask("POST", "/rpc/nothing")).text).toBe('{"result":null}');
  expect(await server.call("halve", 3)).toEqual({ __tag: "Err", error: "odd" });
  expect(await server.call("lookup", { __tag: "Ok", value: 1 })).toBe(2);
  expect(await server.post("/rpc/made", {})).toMatchObject({ status: 201, data: { made: true } });
});

test("RPC reaches only the server's own functions", async () => {
  for (const name of ["twice", "outer", "constructor", "__proto__", "print"]) expect((await server.post(`/rpc/${name}`, {})).status).toBe(404);
  expect((await server.get("/rpc/add")).status).toBe(404);
});

test("malformed and oversized requests get a 4xx", async () => {
  for (const body of ["{", "[]", "1", '{"__args":1}', "\xff"]) expect((await server.ask("POST", "/rpc/nothing", { body })).status).toBe(400);
  expect((await server.get("/name/%E0%A4%A")).status).toBe(400);
  expect(await server.post("/rpc/add", { a: "x".repeat(2000) })).toMatchObject({ status: 413, data: { error: "Payload Too Large" } });
  expect(await server.raw("POST /rpc/add", `Transfer-Encoding: chunked\r\n\r\n1000\r\n${"x".repeat(4096)}\r\n0\r\n\r\n`)).toContain(" 413 ");
  expect((await server.ask("POST", "/whole/1", { body: "x", headers: { "Content-Type": "multipart/form-data; boundary=b" } })).data.body).toBe(null);
  expect(await server.call("add", 1, 1)).toBe(2);
});

test.each([
  ["/id/5", 5], ["/name/a%20b", "a b"], ["/name/a%2Fb", "a/b"], ["/name/me", "literal"], ["/a/b", "literal first"], ["/files/b", "parameter first"],
  ["/files/x/y", "x/y"], ["/any/", "any"], ["/twice/4", 8], ["/paired/1", ["GET", "1"]], ["/both/1", ["GET", "1"]], ["/typed/1", { __tag: "Some", value: 1 }],
  ["/chained", 200], ["/nothing", null], ["/search?q=5&page=2&exact=true", { q: "5", page: 2, exact: true }],
  ["/search?q=", { q: "", page: 1, exact: false }], ["/v1/before", ["outer", "inner"]], ["/v1/deep/after", ["outer", "inner", "group"]],
])("GET %s", async (path, data) => expect((await server.get(path)).data).toEqual(data));

test.each([["/id/x", 400], ["/id/1.5", 400], ["/id/5/", 404], ["/files/", 404], ["/search", 400], ["/users", 404], ["/denied", 403], ["/teapot", 418], ["/slow", 504], ["/boom", 500]])(
  "GET %s fails", async (path, status) => expect((await server.get(path)).status).toBe(status));

test("HEAD falls back on GET, and OPTIONS is answered unless declared", async () => {
  expect(await server.ask("HEAD", "/id/5")).toMatchObject({ status: 200, text: "" });
  const preflight = await server.ask("OPTIONS", "/anything");
  expect([preflight.status, preflight.headers.get("access-control-allow-origin"), preflight.headers.get("access-control-allow-headers")]).toEqual([204, "*", "Content-Type, Authorization"]);
  expect((await server.get("/id/5")).headers.get("access-control-allow-origin")).toBe("*");
  expect((await server.get("/id/5", { Origin: "https://a.example" })).headers.get("access-control-allow-methods")).toContain("PATCH");
  expect((await server.ask("OPTIONS", "/own")).data).toBe("own");
});

test("req, and the request that a lambda gets", async () => {
  expect((await server.post("/whole/3?k=1&k=2", { b: 1 }, { Cookie: "c=a%20b; d=%", "X-Agent": "me" })).data).toEqual({
    method: "POST", path: "/whole/3", params: { id: "3" }, query: { k: ["1", "2"] }, cookies: { c: "a b", d: "%" }, body: { b: 1 }, locals: {},
    trail: ["outer", "inner"], id: "3", agent: "me", raw: "POST",
  });
  expect((await server.ask("POST", "/whole/1", { body: new URLSearchParams("a=1&a=2&__proto__=x") })).text).toContain('"body":{"a":["1","2"],"__proto__":"x"}');
  expect((await server.post("/lambda/p?q=1", [2], { "X-Agent": "me" })).data).toEqual(["p", "1", [2], [2], "me", true]);
});

test("structs as parameters and bodies", async () => {
  expect((await server.post("/users", { name: "a" })).data).toEqual({ name: "a" });
  expect((await server.post("/users", { user: { name: "b" } })).data).toEqual({ name: "b" });
  expect((await server.ask("POST", "/users", { body: new URLSearchParams("age=3") })).data).toEqual({ age: 3 });
  expect(await details(server.post("/users", { age: "3" }))).toEqual(["age must be an integer"]);
  expect((await server.ask("PUT", "/users", { json: { name: "a" } })).data).toEqual({ error: "Validation failed for type User", details: ["age is required"] });
  expect((await server.ask("PUT", "/many", { json: {} })).data.error).toBe("Request body must be an array of User");
  expect((await server.ask("PUT", "/many", { json: [{}] })).data.error).toBe("Validation failed for User[]");
  expect((await server.ask("PUT", "/many", { json: [{ name: "a", age: 1 }] })).data).toBe(1);
});

test("validate", async () => {
  expect(await details(server.post("/checked", { a: "", b: "x", c: "xx", d: 2, e: 2, f: "y", g: "c" }))).toEqual([
    "a is required", "b must be at least 3 characters", "c must be at most 1 characters", "d must be at least 3", "e must be at most 1",
    "f does not match required pattern", "g must be one of: a, b",
  ]);
  expect(await details(server.post("/checked", { a: 0, b: 12345 }))).toEqual(["b must be at least 3 characters"]);
  expect((await server.post("/checked", { a: 0, b: "xxx", f: "x" })).data).toBe("ok");
});

test("middleware stands around routes and RPC", async () => {
  expect((await server.post("/rpc/add", {})).headers.get("x-outer")).toBe("400");
  expect((await server.get("/id/1", { "X-Stop": "1" })).status).toBe(418);
  expect((await server.get("/tagged")).headers.get("x-tag")).toBe("t");
});

test("exceptions are logged, and on_error may answer", async () => {
  expect((await server.get("/boom", { "X-Request-Id": 'r"1' })).data).toEqual({ error: "Internal Server Error" });
  const [line] = await server.prints(/^.*"rid":"r\\"1","status".*$/m);
  expect(JSON.parse(line)).toMatchObject({ level: "info", msg: "GET /boom", status: 500, ms: expect.any(Number), timestamp: expect.any(String) });
  expect(server.output).toMatch(/"level":"error","msg":"GET \/boom: /);
  expect(await server.get("/custom")).toMatchObject({ status: 500, data: { caught: "Called unwrap on Err: no" } });
});

test("a route's rate limit counts each client", async () => {
  const statuses = [];
  for (let i = 0; i < 3; i++) statuses.push((await server.get("/limited")).status);
  for (let i = 0; i < 2; i++) statuses.push((await server.get("/labelled")).status);
  expect(statuses).toEqual([200, 200, 429, 200, 429]);
  expect(Number((await server.get("/limited")).headers.get("retry-after"))).toBeWithin(1, 601);
  expect((await server.get("/limited", { "X-Forwarded-For": "192.0.2.1" })).status).toBe(429);
});

test("generators and stream give events", async () => {
  expect((await server.get("/count")).text).toBe('data: 1\n\ndata: {"n":2}\n\n');
  expect((await server.get("/r/stream")).text).toBe('data: "s"\n\n');
});

test("the functions that make responses", async () => {
  const seen = async (path, ...names) => {
    const { status, text, headers } = await server.get(path);
    return [status, text, ...names.map((name) => headers.get(name))];
  };
  expect(await seen("/r/typed", "content-type")).toEqual([200, "a,b", "text/csv"]);
  expect(await seen("/r/empty")).toEqual([204, ""]);
  expect(await seen("/r/html", "content-type")).toEqual([202, "<p>", "text/html; charset=utf-8"]);
  expect(await seen("/r/text", "access-control-allow-origin")).toEqual([200, "t", "*"]);
  expect(await seen("/r/cached", "etag", "cache-control")).toEqual([200, "c", '"v1"', "private, max-age=60, stale-while-revalidate=5"]);
  expect((await server.get("/r/snake")).data).toBe("k=1; Max-Age=5; HttpOnly; SameSite=Lax");
  const forms = { "text/html": "<b>1</b>", "application/xml": "<a/>", "text/plain": '{\n  "a": 1\n}', "*/*": '{"a":1}', "text/html;q=0.5, application/json": '{"a":1}' };
  for (const [Accept, text] of Object.entries(forms)) expect((await server.get("/r/any", { Accept })).text).toBe(text);
});

test("users' text stays text in headers and cookies", async () => {
  expect((await server.get("/r/to?url=/a%0D%0AX-Evil:%20é")).headers.get("location")).toBe("/a%0D%0AX-Evil:%20%C3%A9");
  expect((await server.get("/r/cookie?v=a;%20Domain=b")).headers.get("set-cookie")).toBe("k=a%3B%20Domain%3Db; Max-Age=5; Path=a%3B%20Domain=b; HttpOnly; Secure; SameSite=Lax");
  expect((await server.get("/r/header?v=a%0D%0AX-Evil:%201")).headers.has("x-evil")).toBe(false);
});

test("health, versions and OpenAPI", async () => {
  expect((await server.get("/health")).data).toEqual({ status: "ok", uptime: expect.any(Number) });
  const { headers } = await server.get("/v1/deep/after");
  expect(["api-version", "deprecation", "sunset"].map((name) => headers.get(name))).toEqual(["1", "true", "2030-01-01"]);
  expect((await server.get("/api/versions")).data).toEqual({ versions: [{ version: "1", deprecated: true, sunset: "2030-01-01" }] });
  const { openapi, paths, components } = (await server.get("/openapi.json")).data;
  const user = { "application/json": { schema: { $ref: "#/components/schemas/User" } } };
  expect(openapi).toBe("3.0.3");
  expect(paths["/id/{id}"].get.parameters).toEqual([{ name: "id", in: "path", required: true, schema: { type: "integer" } }]);
  expect(paths["/users"].put).toMatchObject({ requestBody: { content: user }, responses: { 200: { content: user } } });
  expect(components.schemas.User.properties.nick).toEqual({ type: "string", nullable: true });
  expect((await server.get("/docs")).text).toContain("GET /id/{id}");
});

// What a client cannot get by choosing its own headers, names and text.
import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { Project } from "../support/project.js";

const project = new Project(`server {
  cors { origins: ["*", "https://good.example"], credentials: true }
  var heard = []
  subscribe "paid" fn(data) { heard.push(data) }
  fn all_heard() { heard }
  fn login() { "in" }
  fn keep(req) { save_file(req.body.file, "kept") }
  fn echo(v) { with_headers(redirect(v), { "X-Echo": v, "Set-Cookie": set_cookie("k", v) }) }
  fn same(v: Any) { v }
  route POST "/same" => same
  fn aliased() { 1 }
  fn in_lambda() { 1 }
  fn in_table() { 1 }
  fn wrapped() { 1 }
  fn load() { 1 }
  first_name = aliased
  second_name = first_name
  bound = fn() in_lambda()
  table = { get: in_table }
  made = (fn(f) fn() f())(wrapped)
  loaded = load()
  route GET "/aliased" with auth => second_name
  route GET "/bound" with auth => bound
  route GET "/table" with auth => table.get
  route GET "/made" with auth => made
  route GET "/loaded" with auth => fn() loaded
  route GET "/login" with rate_limit(1, 600) => login
  route POST "/keep" with upload("file") => keep
}`);
const server = await project.serve();

async function statuses(limited, ...forwarded) {
  const found = [];
  for (const each of forwarded) found.push((await limited.get("/login", { "X-Forwarded-For": each })).status);
  return found;
}

test("a client's own forwarding headers do not reset its rate limit", async () => {
  expect(await statuses(server, "192.0.2.1", "192.0.2.2", "192.0.2.3, 192.0.2.4", "")).toEqual([200, 429, 429, 429]);
  const others = { "X-Real-IP": "192.0.2.5", Forwarded: "for=192.0.2.5", "X-Forwarded-For": "192.0.2.5" };
  expect((await server.post("/rpc/login", {}, others)).status).toBe(429);
  await server.prints(/set TRUST_PROXY=1/);
});

test("behind proxies, only what they added counts", async () => {
  const one = await project.launch({ TRUST_PROXY: "1" }).ready();
  expect(await statuses(one, "192.0.2.1", "forged, 192.0.2.1", "192.0.2.1:5000", "::ffff:192.0.2.1", "192.0.2.2")).toEqual([200, 429, 429, 429, 200]);
  expect(await statuses(one, "2001:db8::1", "2001:DB8:0:0:1::2", "[2001:db8::3]:80", "2001:db8:0:1::1")).toEqual([200, 429, 429, 200]);
  const two = await project.launch({ TRUST_PROXY: "2" }).ready();
  expect(await statuses(two, "192.0.2.1, 10.0.0.1", "forged, 192.0.2.1, 10.0.0.2", "192.0.2.2, 10.0.0.1")).toEqual([200, 429, 200]);
  await expect(project.launch({ TRUST_PROXY: "yes" }).ready()).rejects.toThrow("number of proxies");
});

test("a function is guarded over RPC when its route reaches it through bindings", async () => {
  const answers = await Promise.all(["aliased", "in_lambda", "in_table", "wrapped", "load"].map((name) => server.post(`/rpc/${name}`, {})));
  expect(answers.map((answer) => answer.status)).toEqual([401, 401, 401, 401, 200]);
});

test.each(["/same", "/rpc/same"])("JSON that nests too deeply is refused at %s", async (path) => {
  const status = async (v) => (await server.ask("POST", path, { body: `{"v":${v}}` })).status;
  const lists = (n) => "[".repeat(n) + "]".repeat(n);
  const bodies = [lists(999), JSON.stringify(`"${"[".repeat(5000)}`), lists(1000), lists(200000), `${'{"a":'.repeat(100000)}1${"}".repeat(100000)}`];
  expect(await Promise.all(bodies.map(status))).toEqual([200, 200, 400, 400, 400]);
});

test("only origins listed by name get credentials", async () => {
  for (const [Origin, credentials] of [["https://good.example", "true"], ["https://other.example", null], ["null", null]]) {
    const { headers } = await server.post("/rpc/all_heard", {}, { Origin });
    expect(["origin", "credentials"].map((name) => headers.get(`access-control-allow-${name}`))).toEqual([Origin, credentials]);
  }
  await server.prints(/cors gives credentials only/);
});

test("pages and forwarded clients cannot publish events", async () => {
  for (const name of ["Origin", "Forwarded", "X-Forwarded-For", "X-Real-IP"]) {
    expect((await server.post("/rpc/__event", { event: "paid", data: "forged" }, { [name]: "192.0.2.1" })).status).toBe(401);
  }
  await server.post("/rpc/__event", { event: "paid", data: "real" });
  expect(await server.call("all_heard")).toEqual(["real"]);
});

test("an upload with a long name is stored, and keeps its extension", async () => {
  for (const letter of ["a", "é", "😀"]) {
    const body = new FormData();
    body.append("file", new File(["x"], `../${letter.repeat(300)}.txt`));
    const { data } = await server.ask("POST", "/keep", { body });
    expect(data).toEndWith(`${letter}.txt`);
    expect(project.read(data)).toBe("x");
  }
  expect(readdirSync(project.path("kept")).length).toBe(3);
});

test.each([["a\r\nX-Evil: 1", "a%0D%0AX-Evil: 1"], ["a\0", "a%00"], ["名", "%E5%90%8D"], ["\ud800", "%EF%BF%BD"]])("text that no header can hold is coded: %j", async (v, coded) => {
  const { status, headers } = await server.post("/rpc/echo", { v });
  expect([status, headers.get("x-echo"), headers.has("x-evil")]).toEqual([302, coded, false]);
});

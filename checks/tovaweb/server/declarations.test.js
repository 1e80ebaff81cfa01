// Files, limits, streams, sockets, jobs and the life of a server.
import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { get } from "node:http";
import { gunzipSync, inflateSync } from "node:zlib";
import { $$cron } from "../../../selfhost/src/tova/runtime/server/jobs.js";
import { Project, TOVA, freePort, serve, until } from "../support/project.js";

describe("files", async () => {
  const project = new Project({
    "src/app.tova": `server {
      static "/static" => "./public"
      static "/spa" => "./public" fallback "index.html"
      cache { max_age: 5 }
      compression { min_size: 100 }
      upload { max_size: 10, allowed_types: ["image/png"] }
      cors { origins: ["https://good.example"], methods: ["GET"], headers: ["X-A"], credentials: true }
      fn keep(req) { [save_file(req.body.file, "uploads"), req.body.note] }
      route POST "/upload" with upload("file") => keep
      route GET "/static/route" => fn() "route"
      route GET "/spa/route" => fn() "route"
      route GET "/long" => fn() text("a" * 200)
    }`,
    "public/index.html": "<p>index", "public/a b.css": "p {}", "public/.env": "hidden", "secret.txt": "hidden", "public-too/secret.txt": "hidden",
  });
  symlinkSync("../secret.txt", project.path("public/link.txt"));
  const server = await project.serve();

  test("static files have a type, a tag and a lifetime", async () => {
    const { text, headers } = await server.get("/static/a%20b.css");
    expect([text, headers.get("content-type"), headers.get("cache-control")]).toEqual(["p {}", expect.stringContaining("text/css"), "public, max-age=5"]);
    expect((await server.get("/static/a%20b.css", { "If-None-Match": headers.get("etag") })).status).toBe(304);
    for (const path of ["/static/", "/spa/deep/link"]) expect((await server.get(path)).text).toBe("<p>index");
    for (const path of ["/static/route", "/spa/route"]) expect((await server.get(path)).data).toBe("route");
    expect((await server.get("/static/absent")).status).toBe(404);
  });

  test.each(["/../secret.txt", "/%2e%2e/secret.txt", "/..%2fsecret.txt", "/..%5csecret.txt", "/link.txt", "/.env", "/%00", "-too/secret.txt", "//etc/passwd"])(
    "no path leaves the directory: %s", async (path) => expect(await server.raw(`GET /static${path}`)).toMatch(/^HTTP\/1.1 40[04]/));

  test("uploads are checked, and stay in their directory", async () => {
    const send = async (file, name) => {
      const body = new FormData();
      body.append("note", "n");
      body.append("file", ...(name === undefined ? [file] : [file, name]));
      return (await server.ask("POST", "/upload", { body })).data;
    };
    const png = (text) => new Blob([text], { type: "image/png" });
    for (const name of ["a.png", "../../a.png", "/tmp/a.png", "..\\a.png"]) expect(await send(png("data"), name)).toEqual(["uploads/a.png", "n"]);
    expect([project.read("uploads/a.png"), readdirSync(project.path("uploads"))]).toEqual(["data", ["a.png"]]);
    expect((await send("text")).error).toBe("file: not a valid file");
    expect((await send(png("x".repeat(11)), "a.png")).error).toBe("file: file too large (max 10 bytes)");
    expect((await send(new Blob(["x"], { type: "text/html" }), "a.html")).error).toBe("file: file type text/html not allowed");
  });

  test("compression follows Accept-Encoding and the size", async () => {
    const fetched = async (path, coding) => {
      const response = await fetch(server.url + path, { headers: { "Accept-Encoding": coding }, decompress: false });
      return [response.headers.get("content-encoding"), await response.bytes()];
    };
    expect(gunzipSync((await fetched("/long", "br, gzip"))[1]).toString()).toBe("a".repeat(200));
    expect(inflateSync((await fetched("/long", "gzip;q=0, deflate"))[1]).toString()).toBe("a".repeat(200));
    expect([(await fetched("/long", "identity"))[0], (await fetched("/static/route", "gzip"))[0]]).toEqual([null, null]);
  });

  test("CORS permits only the listed origins", async () => {
    const granted = async (Origin) => Object.fromEntries([...(await server.get("/static/route", { Origin })).headers].filter(([name]) => name.startsWith("access-control")));
    expect(await granted("https://good.example")).toEqual({
      "access-control-allow-origin": "https://good.example", "access-control-allow-methods": "GET", "access-control-allow-headers": "X-A", "access-control-allow-credentials": "true",
    });
    expect(await granted("https://good.example.evil")).toEqual({});
  });
});

describe("connections and jobs", async () => {
  const server = await serve(String.raw`server {
    notes = []
    fn noted() { notes }
    ws {
      on_open fn(ws) { ws.send(join(["hel", "lo"], "")) }
      on_message fn(ws, msg) {
        match msg {
          "join" => join(ws, "r")
          "leave" => leave(ws, "r")
          "room" => broadcast_to("r", { room: true })
          "others" => broadcast("others", ws)
          _ => Err(msg).unwrap()
        }
        ws.send("done {msg}")
      }
      on_close fn(_ws, code, reason) { notes.push("closed {code} {reason}") }
      on_error fn(ws, err) { ws.send(err.message) }
    }
    sse "/events" fn(send, _close) {
      sse_channel("news").subscribe(send)
      fn() notes.push("listener left")
    }
    sse "/short" fn(send, close) {
      send("a\nb", "x\ny")
      send({ n: 1 })
      close()
    }
    fn announce(v) {
      sse_channel("news").send(v, "news")
      sse_channel("news").count
    }
    var ticks = 0
    schedule "1s" fn tick() { ticks += 1 }
    fn ticked() { ticks }
    background fn work(name) {
      notes.push("start {name}")
      await sleep(5)
      assert(name != "bad")
      notes.push("end {name}")
    }
    fn queue() {
      spawn_job("work", "bad")
      spawn_job(work, "good")
      filter(notes, starts_with(it, "start"))
    }
    var total = 0
    async fn increment() {
      await withLock(async fn() {
        seen = total
        await sleep(2)
        total = seen + 1
        total
      })
    }
    subscribe "ping" fn(data) { notes.push("ping {data}") }
    async fn ping() { await publish("ping", 1) }
    fn stray() {
      sleep(1).then(fn() assert(false, "stray"))
      nil
    }
  }`);

  test("WebSockets, rooms and broadcasts", async () => {
    const [a, b] = [await server.socket("/any/path"), await server.socket()];
    for (const [ws, message] of [[b, "join"], [a, "room"], [b, "leave"], [b, "room"], [a, "others"]]) {
      ws.send(message);
      await until(() => ws.heard.includes(`done ${message}`));
    }
    a.send("bad");
    await until(() => a.heard.length === 4 && b.heard.length === 6);
    expect(a.heard).toEqual(["hello", "done room", "done others", "Called unwrap on Err: bad"]);
    expect(b.heard).toEqual(["hello", "done join", '{"room":true}', "done leave", "done room", "others"]);
    a.close(4000, "bye");
    await until(async () => (await server.call("noted")).includes("closed 4000 bye"));
  });

  test("server-sent events and their channels", async () => {
    expect((await server.get("/short")).text).toBe('event: x y\ndata: a\ndata: b\n\ndata: {"n":1}\n\n');
    const abort = new AbortController();
    const response = await fetch(`${server.url}/events`, { signal: abort.signal });
    expect(await server.call("announce", "hi")).toBe(1);
    expect(Buffer.from((await response.body.getReader().read()).value).toString()).toBe("event: news\ndata: hi\n\n");
    abort.abort();
    await until(async () => (await server.call("announce", "anyone")) === 0);
    expect(await server.call("noted")).toContain("listener left");
  });

  test("jobs run one at a time, and a failure is tried twice more", async () => {
    expect(await server.call("queue")).toEqual([]);
    await until(async () => (await server.call("noted")).includes("end good"));
    expect((await server.call("noted")).filter((note) => /^(start|end)/.test(note))).toEqual(["start bad", "start bad", "start bad", "start good", "end good"]);
  });

  test("schedules, the lock, events, and stray exceptions", async () => {
    expect((await Promise.all([1, 2, 3].map(() => server.call("increment")))).sort()).toEqual([1, 2, 3]);
    await server.call("ping");
    expect(await server.call("noted")).toContain("ping 1");
    await server.call("stray");
    await server.prints(/Unhandled rejection: stray/);
    await until(async () => (await server.call("ticked")) >= 2);
  });

  test("open streams and sockets do not hold up the end", async () => {
    const response = await fetch(`${server.url}/events`);
    expect(await server.stop("SIGINT")).toBe(0);
    expect(await response.text()).toBe("");
  });
});

test("cron lines", () => {
  const sunday = new Date(2030, 5, 2, 9, 30);
  for (const line of ["* * * * *", "30 9 2 6 0", "*/15 8-10 * * 0,3", "10-50/20 * * * 7"]) expect($$cron(line)(sunday)).toBe(true);
  for (const line of ["31 * * * *", "*/7 * * * *", "30 9 2 6 1", "30 9 3 * 0"]) expect($$cron(line)(sunday)).toBe(false);
  for (const line of ["* * * *", "60 * * * *", "*/0 * * * *", "a * * * *", "5-1 * * * *"]) expect($$cron(line)).toBe(null);
});

test("the order of starting and stopping", async () => {
  const server = await serve(`
    shared { print("shared") }
    server {
      on_stop fn() { print("stop {Item.count()}") }
      on_start fn() { print("start 1") }
      on_start fn() { print("start 2") }
      print("plain {NAME} {Item.count()}")
      model Item { name: String }
      env NAME: String = "n"
      background fn late() {
        await sleep(50)
        print("job")
      }
      var released = false
      process.on("SIGUSR2", fn() released = true)
      async fn slow() {
        print("waiting")
        while not released { await sleep(5) }
        spawn_job("late")
        Item.create({ name: "x" }).id
      }
    }`, { LOG_LEVEL: "warn" });
  const pending = server.call("slow");
  await server.prints(/waiting/);
  const ended = server.stop();
  await server.prints(/shutting down/);
  expect((await server.get("/")).status).toBe(503);
  server.child.kill("SIGUSR2");
  expect([await pending, await ended]).toEqual([1, 0]);
  expect(server.output.replace(server.port, "P").split("\n").slice(0, 7)).toEqual([
    "shared", "plain n 0", "Tova server running on http://localhost:P/", "start 1", "start 2", "waiting", "Tova server shutting down...",
  ]);
  expect(server.output.split("\n").slice(7).sort()).toEqual(["", "job", "stop 1"]);
});

test("env, the port and the log file", async () => {
  const project = new Project(`server {
    env N: Int
    env F: Float = 0.5
    env B: Bool = false
    env S: String = "d"
    fn all_of() { [N, F, B, S] }
  }`);
  const server = await project.serve({ N: "3", B: "1", S: "", LOG_FILE: "log.txt" });
  expect(await server.call("all_of")).toEqual([3, 0.5, true, "d"]);
  await until(() => existsSync(project.path("log.txt")) && project.read("log.txt").includes('"msg":"POST /rpc/all_of"'));
  const refusals = [[{}, "Required env var N is not set"], [{ N: "1x" }, "env N: expected Int, got 1x"], [{ N: "1", PORT: "x" }, "PORT must be a port number"], [{ N: "1", PORT: server.port }, "is in use"]];
  for (const [variables, message] of refusals) {
    const refused = project.launch(variables);
    expect([await refused.ended, refused.output]).toEqual([1, expect.stringContaining(message)]);
  }
});

test("the global rate limit goes by peer address", async () => {
  const server = await serve(`server { rate_limit { max: 1, window: 600 } }`);
  const from = (localAddress, headers) => new Promise((done) => get(server.url, { localAddress, headers, agent: false }, (answer) => done(answer.resume().statusCode)));
  expect([await from("127.0.0.1"), await from("127.0.0.1", { "X-Forwarded-For": "192.0.2.1" })]).toEqual([404, 429]);
  if (process.platform === "linux") expect(await from("127.0.0.2")).toBe(404);
});

test.skipIf(!Bun.which("openssl"))("TLS", async () => {
  const project = new Project(`server {
    tls { cert: "cert.pem", key: "key.pem" }
    route GET "/" => fn() "secure"
  }`);
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"];
  await project.spawn(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", "key.pem", "-out", "cert.pem", ...subject]).ended;
  const server = await project.serve();
  expect([server.url.slice(0, 6), (await server.ask("GET", "/", { tls: { ca: project.read("cert.pem") } })).data]).toEqual(["https:", "secure"]);
});

const APPLICATION = `
  data { source prices = ["data-secret"] }
  // comment-secret
  server {
    fn price() { prices[0] ++ " server-secret" }
    route GET "/price" => price
  }
  browser { component App { <p>public-text</p> } }
  browser "admin" { component App { <p>admin-text</p> } }`;

test("a built server gives its pages, and nothing of itself", async () => {
  const project = new Project(APPLICATION);
  const server = await project.serve();
  expect((await server.get("/price")).data).toBe("data-secret server-secret");
  expect((await server.get("/")).text).toContain('<div id="app"></div>');
  expect((await server.get("/admin")).text).toContain("/app.client.admin.js");
  expect((await server.get("/app.client.js")).text).toContain("public-text");
  for (const name of ["app.client.js", "app.client.js.map", "index.html"]) expect(project.read(`.tova-out/${name}`)).not.toMatch(/\w-secret|admin-text/);
  for (const name of ["app.server.js", "app.server.js.map", "app.shared.js", ".cache/manifest.json"]) expect((await server.get(`/${name}`)).status).toBe(404);
});

test("tova run starts the server, with its page", async () => {
  const project = new Project({ "app.tova": APPLICATION });
  const server = await project.spawn([TOVA, "run", "app.tova"], { TOVA_HOST: "node" }).ready();
  expect((await server.get("/app.client.js")).text).toContain("public-text");
  expect(await server.call("price")).toBe("data-secret server-secret");
  expect(await server.stop()).toBe(0);
  expect(existsSync(project.path(".tova-out"))).toBe(false);
});

test("named servers call one another", async () => {
  const project = new Project(`
    server "front" {
      fn relay() { [back.sum_of(1, 2).unwrap(), back.sum_of(b: 5, a: 1), back.id_seen()] }
      async fn tell() { await publish("news", "hello") }
      fn guarded() { back.secret() }
      async fn attempt() { await try_async(fn() far.anything()) }
      discover "far" at env("FAR") with { threshold: 2, reset_timeout: 600000, timeout: 5000 }
    }
    server "back" { fn sum_of(a, b) { Ok(a + b) } }
    server "back" {
      var heard = nil
      auth { type: "api_key", keys: ["k"], header: "Authorization" }
      subscribe "news" fn(data) { heard = data }
      fn id_seen(req) { req.headers["x-request-id"] }
      fn last_heard() { heard }
      fn secret() { "secret" }
      route GET "/secret" with auth => secret
    }`);
  let asked = 0;
  const far = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: () => new Response("down", { status: (asked++, 500) }) });
  const variables = { PORT_BACK: String(freePort()), FAR: `http://127.0.0.1:${far.port}`, TOVA_PEER_SECRET: "p" };
  const back = await project.serve(variables, "app.server.back.js");
  const front = await project.launch(variables, "app.server.front.js").ready();
  expect(back.port).toBe(variables.PORT_BACK);
  expect((await front.post("/rpc/relay", {}, { "X-Request-Id": "r7" })).data.result).toEqual([3, { __tag: "Ok", value: 6 }, "r7"]);
  expect([(await front.post("/rpc/guarded", {})).status, (await front.post("/rpc/guarded", {}, { Authorization: "k" })).data]).toEqual([500, { result: "secret" }]);
  expect([(await front.call("attempt")).error, asked]).toEqual(["RPC call to 'far.anything' failed: 500 down", 3]);
  await front.call("attempt");
  expect([(await front.call("attempt")).error, asked]).toEqual(["Circuit breaker OPEN for far", 6]);
  await front.call("tell");
  expect(await back.call("last_heard")).toBe("hello");
  expect((await back.post("/rpc/__event", { event: "news", data: "forged" })).status).toBe(401);
  far.stop(true);
});

// The rarer functions and settings of a server.
import { expect, test } from "bun:test";
import { Project, serve } from "../support/project.js";

const server = await serve(`
shared { type Sale { id: Int, town: String, amount: Int } }
data {
  source loaded = Table([{ id: uuid() }])
  pipeline stamp = loaded.at(0).id
  refresh loaded on_demand
}
server {
  model Sale
  fn totals() {
    for amount in [1, 2] { Sale.create({ town: "x", amount }) }
    Sale.all() |> group_by(.town) |> agg(total: sum(.amount)) |> select(.town, .total)
  }
  fn refreshed() {
    before = [stamp, stamp]
    refresh_loaded()
    [before[0] == before[1], before[0] == stamp]
  }
  fn closed() {
    Sale.create({ town: "y", amount: 1 })
    db.close()
    Sale.all()
  }
  route GET "/once" => fn() sse(fn(send, close) {
    channel = sse_channel("c")
    channel.subscribe(send)
    channel.send(channel.count, "count")
    channel.unsubscribe(send)
    channel.send("unheard")
    close()
  })
  route GET "/fresh" => fn() cache_control(text(""), 0, { no_store: true })
  route GET "/moved" => fn() redirect("/there", 301)
  route GET "/agreed" => fn(req) negotiate(req, 1, { status: 201 })
}`);

test("a model's rows and a data block's sources are tables", async () => {
  expect(await server.call("totals")).toEqual([{ town: "x", total: 3 }]);
  expect(await server.call("refreshed")).toEqual([true, false]);
});

test("a stream that has left its channel hears no more", async () => {
  expect((await server.get("/once")).text).toBe("event: count\ndata: 1\n\n");
});

test("the options of responses", async () => {
  expect((await server.get("/fresh")).headers.get("cache-control")).toBe("no-store");
  expect([(await server.get("/moved")).status, (await server.get("/agreed")).status]).toEqual([301, 201]);
});

test("closing a database in memory empties it", async () => {
  expect([await server.call("closed"), await server.stop()]).toEqual([[], 0]);
});

test("the page follows its settings, also when the sources are cached", async () => {
  const project = new Project("browser { component App { <p /> } }");
  await project.tova("build");
  expect(project.read(".tova-out/index.html")).not.toContain("tailwind");
  project.write("tova.toml", '[browser]\ntitle = "A < B"\ntailwind = true\n');
  await project.tova("build");
  expect(project.read(".tova-out/index.html")).toMatch(/<title>A &lt; B<\/title>[^]*tailwind/);
});

// The example applications and the starter, as their users meet them.
import { expect, test } from "bun:test";
import { readdirSync, rmSync } from "node:fs";
import { Page } from "../support/chromium.js";
import { Project, TOVA, freePort } from "../support/project.js";

test("tasks: sign up, sign in, add, edit, delete, and restart", async () => {
  const project = Project.example("tasks");
  const variables = { PORT: String(freePort()), TOKEN_SECRET: "kept across the restart" };
  let server = await project.serve(variables, "src.server.js");
  const page = await Page.open(server.url);
  const enter = async (password, button) => {
    await page.type("[name=name]", "ann");
    await page.type("[name=password]", password);
    await page.click("button", button);
  };
  await page.click("button", "I am new here");
  await enter("short", "Sign up");
  await page.shows("at least 8 characters");
  await page.screenshot("tasks-welcome");
  await enter("long enough", "Sign up");
  await page.click("button", "Sign out");
  await enter("not the one", "Sign in");
  await page.shows("is wrong");
  await enter("long enough", "Sign in");
  for (const [i, title] of ["Water the ferns", "Mend the gate", "<img src=x onerror=alert(1)>", "Post the letter"].entries()) {
    await page.type("[name=title]", title);
    await page.click("button", "Add");
    await page.shows(`${i + 1} of ${i + 1} left`);
  }
  expect(await page.run("$$('img').length")).toBe(0);
  await page.click("li:nth-of-type(2) button", "Edit");
  await page.type(".edit", "Paint the gate");
  await page.click("button", "Save");
  await page.shows("Paint the gate");
  await page.click("li:nth-of-type(3) button", "Delete");
  await page.shows("3 of 3 left");
  await page.click("li input");
  await page.shows("2 of 3 left");

  expect(await server.stop()).toBe(0);
  server = await project.launch(variables, "src.server.js").ready();
  await page.visit(server.url);
  await page.shows("ann's tasks");
  expect(await page.texts("li span")).toEqual(["Water the ferns", "Paint the gate", "Post the letter"]);
  expect(await page.texts("li.done span")).toEqual(["Water the ferns"]);
  await page.screenshot("tasks");
  expect(page.errors).toEqual([]);

  const other = { Authorization: `Bearer ${(await server.call("sign_up", "bo", "long enough")).value}` };
  expect((await server.post("/rpc/my_tasks", {})).status).toBe(401);
  expect((await server.post("/rpc/my_tasks", { __args: [{ user: { sub: 1 } }] }, other)).data.result.tasks).toEqual([]);
  expect((await server.ask("DELETE", "/api/tasks/1", { headers: other })).status).toBe(404);
});

test("chat: two people talk, and rooms are apart", async () => {
  const server = await Project.example("chat").serve();
  const [ann, bo] = [await Page.open(server.url), await Page.open(server.url)];
  const enter = async (page, text, button) => {
    await page.type("input", text);
    await page.waitFor("!$('form button').disabled");
    await page.click("button", button);
  };
  await enter(ann, "Ann", "Join");
  await enter(ann, "Is the kettle on?", "Send");
  await enter(bo, "Bo", "Join");
  await bo.shows("Is the kettle on?");
  await enter(bo, "It is. <b>Come over!</b>", "Send");
  await ann.shows("It is. <b>Come over!</b>");
  await ann.screenshot("chat");
  await bo.click("button", "#garden");
  await enter(bo, "Anyone here?", "Send");
  await bo.shows("Anyone here?");
  expect(await bo.texts("li span")).toEqual(["Anyone here?"]);
  expect(await ann.texts("li b")).toEqual(["Ann", "Bo"]);
  expect([...ann.errors, ...bo.errors]).toEqual([]);
});

test("shop: two named servers under tova dev", async () => {
  const port = freePort(2);
  const dev = Project.example("shop").spawn([TOVA, "dev", "--port", String(port)]);
  await dev.prints(/Ready/);
  expect(dev.output).toContain(`Tova server [warehouse] running on http://localhost:${port + 1}/`);
  const page = await Page.open(`http://127.0.0.1:${port}`);
  await page.click("article:nth-of-type(2) button");
  await page.shows("Orders so far: 1");
  await page.shows("One kettle is on its way.");
  await page.screenshot("shop");
  await page.click("article:nth-of-type(2) button");
  await page.shows("Kettle is sold out.");
  expect(await dev.stop("SIGINT")).toBe(0);
  await expect(fetch(`http://127.0.0.1:${port + 1}/health`)).rejects.toThrow();
});

test("tova new, then dev: a change reloads, and a failed build leaves the server up", async () => {
  const parent = new Project();
  await parent.tova("new", "notes");
  const project = Object.assign(new Project(), { directory: parent.path("notes") });
  expect(await project.tova("check")).toContain("no errors");
  expect(await project.tova("test")).toContain(" 1 pass");
  const port = freePort();
  await project.spawn([TOVA, "dev", "--port", String(port)]).prints(/Ready/);
  const page = await Page.open(`http://127.0.0.1:${port}`);
  await page.type("input", "Read the manual");
  await page.click("button", "Add");
  await page.shows("Notes on the server: 1");
  await page.screenshot("starter");

  const source = project.read("src/app.tova");
  project.write("src/app.tova", source.replace("Note.all()", "Note.all(("));
  await page.shows("src/app.tova:");
  await page.screenshot("dev-error");
  expect(await (await fetch(`http://127.0.0.1:${port}/api/notes`)).json()).toHaveLength(1);
  project.write("src/app.tova", source.replace("server {", "server {\n  env ABSENT: Int"));
  await page.shows("Required env var ABSENT is not set");
  project.write("src/app.tova", source.replace("Hello, Tova", "Hello again"));
  await page.shows("Hello again");
  expect(await page.run("!!$('#tova-error')")).toBe(false);
});

test("tova dev serves an application without a server, also after a first build that fails", async () => {
  const project = new Project("browser { component App { <p>one</div> } }");
  const port = freePort();
  await project.spawn([TOVA, "dev", "--port", String(port)]).prints(/Build failed/);
  await Bun.sleep(200);
  const page = await Page.open(`http://127.0.0.1:${port}`);
  await page.shows("E008");
  project.write("src/app.tova", "browser { component App { <p>mended</p> } }");
  await page.shows("mended");
});

test("a production build is hashed, minified and self-contained", async () => {
  const project = Project.example("tasks");
  await project.tova("build", "--production");
  const files = readdirSync(project.path(".tova-out"));
  for (const side of ["server", "client"]) {
    const whole = files.find((name) => new RegExp(`^${side}\\.[0-9a-f]{12}\\.js$`).test(name));
    const code = project.read(`.tova-out/${whole}`);
    expect(whole).toContain(new Bun.CryptoHasher("sha256").update(code).digest("hex").slice(0, 12));
    expect(project.read(`.tova-out/${whole.replace(".js", ".min.js")}`).length).toBeLessThan(code.length * 0.7);
  }
  for (const name of files.filter((each) => !/\.min\.js$|\.html$|^\./.test(each))) rmSync(project.path(`.tova-out/${name}`));
  const server = await project.launch({}, files.find((name) => /^server.*min/.test(name))).ready();
  const page = await Page.open(server.url);
  await page.click("button", "I am new here");
  await page.type("[name=name]", "cy");
  await page.type("[name=password]", "long enough");
  await page.click("button", "Sign up");
  await page.shows("cy's tasks");
  expect((await server.get(`/${files.find((name) => /^client.*min/.test(name))}`)).headers.get("cache-control")).toContain("immutable");
  expect((await server.get(`/${files.find((name) => /^server.*min/.test(name))}`)).status).toBe(404);
});

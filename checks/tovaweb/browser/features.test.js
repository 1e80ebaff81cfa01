// Reactivity, JSX and components, each row of the manual in a real browser.
import { afterEach, expect, test } from "bun:test";
import { Page } from "../support/chromium.js";
import { serve, until } from "../support/project.js";

const server = await serve(await Bun.file(`${import.meta.dir}/features.tova`).text());
const page = await Page.open(server.url);

const set = (values) => page.run(`app.set(${JSON.stringify(values)})`);
const logged = () => page.run("app.log.splice(0)");
const html = async (selector = "#app") => (await page.run(`$("${selector}").innerHTML`)).replace(/ data-tova-[^=]*="[^"]*"/g, "");

async function show(name, values, how = "mount") {
  await page.run("window.dispose?.()");
  await set({ count: 0, word: "w", on: false, user: { name: "ann" }, items: [], picks: [], ...values });
  await logged();
  await page.run(`window.dispose = app.${how}(app.components.${name}, $("#app"))`);
}

/** The changes to the document that new values cause. */
const mutations = (values) =>
  page.run(`const observer = new MutationObserver(() => {});
    observer.observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
    app.set(${JSON.stringify(values)});
    observer.takeRecords().map((record) => record.type)`);

afterEach(() => expect(page.errors.splice(0)).toEqual([]));

test("text and holes", async () => {
  await show("Text");
  expect(await page.texts("p")).toEqual(["Count: 0 items", "Waiting for data", "quoted w", "0|0||12", "zero", "1 2"]);
  expect(await mutations({ word: "<b>&amp;" })).toEqual(["characterData"]);
  expect(await mutations({ word: "<b>&amp;" })).toEqual([]);
  await set({ count: 5, on: true });
  await page.run("app.Cart.bump(); app.Cart.n += 1");
  expect(await page.texts("p")).toEqual(["Count: 5 items", "Waiting for data", "quoted <b>&amp;", "10|10||12", "onmore", "3 4"]);
});

test("character references in bare text, and a lone parameter props", async () => {
  await show("Spellings");
  await set({ word: "&lt;" });
  expect(await page.texts("p")).toEqual(["× →😀 <b> &lt; R&D; a & b &#0; &#xD800; &#99999999999999999999; &;&", "&amp; &lt;", "&lt;|child", "own|"]);
});

test("attributes and directives", async () => {
  await show("Attributes");
  const attributes = (id) => page.run(`Object.fromEntries([...$("#${id}").attributes].map((each) => [each.name, each.value]))`);
  expect(await attributes("a")).toEqual({ id: "a", title: "spread", "data-id": "1", "aria-label": "x", "aria-busy": "false" });
  expect(await attributes("b")).toEqual({ id: "b", class: "base w", style: "font-size: 10px;" });
  await page.click("#a");
  expect(await logged()).toEqual(["spread click"]);
  await page.click("button", "a");
  await page.click("button", "b");
  await set({ on: true });
  expect(await attributes("a")).toMatchObject({ "aria-busy": "true", required: "", disabled: "", lang: "en" });
  expect(await attributes("b")).toEqual({ id: "b", class: "base click on", style: "font-size: 10px; color: red;" });
  await set({ count: 2, word: " Java\tScript:alert(1)" });
  expect([await page.run("$('#b').style.display"), await attributes("c"), await html("#d")]).toEqual(["none", { id: "c" }, "<b>2</b>"]);
  expect(await page.run("[$('circle') instanceof SVGElement, $('circle').r.baseVal.value, $('svg p') instanceof HTMLElement]")).toEqual([true, 2, true]);
});

test("form fields are bound both ways", async () => {
  await show("Forms");
  await page.type("#text", "typed");
  expect([await logged(), await page.run("$('#shown').value")]).toEqual([["typed"], "typed"]);
  await page.type("#shown", "focused");
  await set({ word: "", on: true, picks: ["y"] });
  expect(await page.run("[$('#text').value, $('#shown').value, $('#box').checked, $$('.check').map((each) => each.checked)]")).toEqual(["", "", true, [false, true]]);
  for (const selector of ["#box", ".check", ".radio[value=y]"]) await page.click(selector);
  expect(await page.run("app.get()")).toMatchObject({ on: false, picks: ["y", "x"], word: "y" });
  await set({ items: ["x", "y"] });
  expect(await page.run("$('select').value")).toBe("y");
  await page.run("$('select').value = 'x'; $('select').dispatchEvent(new Event('change'))");
  expect(await page.run("$('.radio').checked")).toBe(true);
  await page.type("#stored", "9");
  expect(await page.run("app.Cart.n")).toBe("9");
});

test("a branch lasts while it is chosen, and ends before its content can fail", async () => {
  await show("Branches");
  expect(await html()).toBe("<p>ann idle</p>");
  await set({ count: 1 });
  expect(await mutations({ count: 2 })).toEqual([]);
  await set({ user: null });
  expect(await html()).toBe("<p>nobody</p>");
  await show("Rooted", { count: 1 });
  expect([await mutations({ count: 2 }), await html()]).toEqual([[], "<input>"]);
  await show("Guarded", { user: null });
  await set({ user: { name: "bo" } });
  expect(await html()).toBe("<p>BO</p>");
});

const rows = (...ids) => ids.map((id) => ({ id, label: `r${id}` }));

test("keyed rows are kept and moved, with their focus", async () => {
  await show("Lists", { items: rows(1, 2, 3, 4) });
  await page.type("#keyed li:nth-of-type(1) input", "kept");
  await set({ items: [...rows(2, 4), { id: 5, label: "new" }, { id: 1, label: "changed" }] });
  expect(await page.texts("#keyed li")).toEqual(["r2", "r4", "new", "changed"]);
  expect(await page.run("[document.activeElement.value, document.activeElement.parentNode.textContent]")).toEqual(["kept", "changed"]);
  expect(await page.texts("#mixed li")).toEqual(["0", "r2", "1", "r4", "new", "changed"]);
  expect(await page.texts("#plain li")).toEqual(["r2", "r4", "new", "changed"]);
  expect(await logged()).toEqual(["gone 3"]);
  expect(await page.run("$('#keyed li').dataset.tovaComponent")).toBe("Item");
});

test("any sequence of lists, with repeated keys too, is shown as it is", async () => {
  await show("Lists");
  let seed = 1;
  const random = (n) => (seed = (seed * 48271) % 2147483647) % n;
  const lists = Array.from({ length: 300 }, () => rows(...Array.from({ length: random(9) }, () => random(10))));
  const shown = await page.run(`${JSON.stringify(lists)}.map((items) => (app.set({ items }), $$("ul").map((list) => list.textContent)))`);
  const labels = (items) => items.map((item) => item.label).join("");
  expect(shown).toEqual(lists.map((items) => [labels(items), items.map((item, i) => (item.id % 2 ? "" : i) + item.label).join(""), labels(items)]));
  await set({ items: [] });
  expect(await page.run("$$('ul').map((list) => list.childNodes.length)")).toEqual([2, 2, 2]);
});

test("a binding follows the props that it is computed from, and nothing else", async () => {
  await show("Positions", { items: rows(1, 2) });
  await set({ word: "v" });
  expect(await page.texts("p")).toEqual(["r1 r1 R1w", "r2 r2 R2w"]);
  await set({ items: rows(2) });
  expect([await page.texts("p"), await logged()]).toEqual([["r1 r2 R2v"], ["body", "body"]]);
});

test("props, children, slots and context", async () => {
  await show("Props");
  await set({ word: "v", count: 3 });
  expect(await html()).toBe("<section><h1>v 1</h1><i>w</i><footer><b slot=\"footer\">foot</b></footer><button>save</button></section>" +
    "<section><h1>written 3</h1><footer></footer><button>save</button></section><i>none</i>");
  await page.click("button");
  expect(await logged()).toEqual([1]);
});

test("effects and hooks belong to their component", async () => {
  await show("Lives", { on: true });
  await set({ count: 1 });
  expect(await logged()).toEqual(["effect 0", "mounted true", "cleanup", "returned", "effect 1"]);
  await set({ on: false });
  await set({ count: 2 });
  expect(await logged()).toEqual(["cleanup", "returned", "unmounted", "mount's end"]);
});

test("signals, batches, roots and watch", async () => {
  await logged();
  await page.run("app.reactivity()");
  expect((await logged()).join()).toBe("memo,effect 1 1,watch 1>3,memo,watch 3>6,memo,effect 0 6");
  expect(await page.run("app.endless()")).toBe(101);
  expect(page.errors.splice(0)).toEqual([expect.stringContaining("100 rounds")]);
});

test("styles are scoped, and added once", async () => {
  await show("Styled");
  await show("Styled");
  expect(await page.run(`[getComputedStyle($("p"), "::after").content, getComputedStyle($("p")).marginTop, getComputedStyle($("i")).color, getComputedStyle($("i")).marginTop]`))
    .toEqual(['"a{b,c"', "3px", "rgb(0, 0, 0)", "0px"]);
  expect(await page.texts("style[data-tova-style]")).toEqual([expect.stringContaining("@keyframes spin { from { opacity: 0 } 50% { opacity: 1 } }")]);
});

test("error boundaries", async () => {
  await show("Boundaries", { on: true });
  expect(await page.texts("#app > button, [role=alert] p")).toEqual(["in body 0 Fragile", "in body"]);
  expect(await logged()).toEqual(["error", "retry", "retry", "retry"]);
  await set({ on: false });
  await page.click("#app > button");
  await page.click("button", "Try again");
  expect(await html()).toBe("<p>fine</p><p>fine</p>");
  await set({ count: 1 });
  expect(await page.text("#app > button")).toBe("in effect 1 Fragile");
  expect(page.errors.splice(0)).toHaveLength(6);
});

test("Dynamic, lazy and Portal", async () => {
  await show("BuiltIns");
  await page.waitFor("$$('i').length === 2");
  await set({ on: true, count: 4, word: "dyn" });
  expect([await page.text("h1"), await html("#target")]).toEqual(["dyn 1", "<b>4</b>"]);
  await set({ on: false });
  expect(await html()).toBe('<i>none</i><i>none</i><div id="target"></div>');
});

test("removal waits for a transition", async () => {
  await show("Moving", { on: true });
  await set({ on: false });
  expect([await html(), await page.run("document.getAnimations().length")]).toEqual(["<p>flying</p>", 2]);
  await page.run("document.getAnimations().forEach((each) => each.finish())");
  await page.waitFor("!$('p')");
});

test("calls to the server are awaited", async () => {
  await show("Remote");
  await page.shows('[{"k":0},4,2,true]');
  await page.waitFor("app.log.includes('chained')");
  await page.click("button");
  await page.shows(`RPC call to 'halve' failed: 400 {"error":"Validation failed"`);
});

test("a component that waits for the server keeps its effects and hooks, and a struct its methods", async () => {
  await show("Waits");
  await page.shows("7");
  await page.run("dispose()");
  await set({ count: 1 });
  expect(await logged()).toEqual(["waited 0", "left"]);
  await page.run(`app.mount(app.components.Waits, $("#app"))(); window.dispose = app.mount(app.components.Waits, $("#app"))`);
  await page.shows("7");
  await page.waitFor("app.log.includes('left')");
  expect((await logged()).sort()).toEqual(["left", "waited 1"]);
});

test("bound props and fields, the remaining props, modifiers, and match among children", async () => {
  await show("Fields");
  await page.type("#word", "typed");
  await page.type("#note", "quiet");
  expect([(await page.run("app.get()")).word, await page.text("button"), await page.text("i")]).toEqual(["typed", "QUIET", "none"]);
  for (let i = 0; i < 2; i++) await page.click("button");
  await page.run(`for (const [key, ctrlKey] of [["Enter", false], ["a", true], ["Enter", true]]) $("button").dispatchEvent(new KeyboardEvent("keydown", { key, ctrlKey }));
    $("button").dispatchEvent(new Event("shown.bs"))`);
  expect(await logged()).toEqual(["focus", "once", "sent", "sent", "keys", "dotted"]);
  await set({ count: 2 });
  expect(await page.texts("i, b")).toEqual(["2"]);
  await page.type("#fixed", "x");
  await until(() => page.errors.length > 0);
  expect(page.errors.splice(0)).toEqual([expect.stringContaining("pass it as bind:value")]);
});

test("hydrate keeps the elements that are there", async () => {
  await page.run(`dispose(); dispose = null; $("#app").innerHTML = "<p>old</p><hr>"; window.old = $("p"); addEventListener("tova:hydrated", () => (window.heard = true))`);
  await show("Branches", {}, "hydrate");
  expect([await html(), await page.run("$('p') === old && heard")]).toEqual(["<p>ann idle</p>", true]);
});

test("the router, in an application of several directories", async () => {
  const routed = await serve({
    "src/app.tova": `import { Badge } from "./parts/badge.tova"
      import { shout } from "./lib/text.tova"
      import { suffix } from "./lib/plain.js"
      server { route GET "/api" => fn() 1 }
      client {
        state changes = []
        component Home { <Link href="/u/a%20b?tab=2" class="go">user</Link><a href="/old">old</a> }
        component User(id, part) { <p>{shout(id)}{suffix} {part} {getQuery()().tab} {getParams()().id} {getCurrentRoute()().path}</p> }
        component Old { <Redirect to="/nowhere" /> }
        component Missing { <p>missing {getPath()()}</p> }
        defineRoutes({ "/": Home, "/u/:id/:part?": User, "/old": Old, "404": Missing })
        onRouteChange(fn(route) changes = [...changes, route?.path])
        component App { <Router /><Badge n={len(changes)} /> }
      }`,
    "src/parts/badge.tova": "client { pub component Badge(n) { <b>changes: {n}</b> } }",
    "src/lib/text.tova": "pub fn shout(s) { upper(s) }",
    "src/lib/plain.js": 'export const suffix = "!";',
  });
  await page.visit(routed.url);
  await page.click("a.go");
  await page.shows("changes: 1");
  expect(await page.text("p")).toBe("A B!  2 a b /u/:id/:part?");
  await page.run("history.back()");
  await page.click("a", "old");
  await page.shows("missing /nowhere");
  await page.shows("changes: 4");
  await page.visit(`${routed.url}/u/7/posts`);
  await page.shows("7! posts");
  expect((await routed.get("/u/7")).status).toBe(404);
});

// The rarer spellings and options of markup, state and calls to the server.
import { afterEach, expect, test } from "bun:test";
import { Page } from "../support/chromium.js";
import { serve } from "../support/project.js";

const server = await serve(await Bun.file(`${import.meta.dir}/spellings.tova`).text());
const page = await Page.open(server.url);

const logged = () => page.run("app.log.splice(0)");
const show = (name) => page.run(`window.dispose?.(); app.set(0, "all", true); app.log.length = 0; window.dispose = app.mount(app.components.${name}, $("#app"))`);

afterEach(() => expect(page.errors.splice(0)).toEqual([]));

test("loops with patterns and in braces, and a state named like a library function", async () => {
  await show("Loops");
  expect(await page.texts("p")).toEqual(["a=1;b=2;", "0x", "0u1vnone", "ab", "Don't wait, if it's late: 100% (http://a.example)", "ab {count}cd", "Pay all: $0 0!"]);
  await page.run('app.set(1, "b", true)');
  expect((await page.texts("p")).slice(0, 3)).toEqual(["b=2;", "1x", "0u1vsome"]);
});

test("properties, references and style objects", async () => {
  await show("Properties");
  const seen = () => page.run("[$('input').readOnly, $('input').hidden, $('label').htmlFor, $('label').style.cssText, $('#app div').innerHTML]");
  expect([await seen(), await logged()]).toEqual([[true, false, "x", "font-weight: bold; margin-top: 0px;", "<b>0</b>"], ["LABEL", "INPUT"]]);
  await page.run('app.set(2, "all", false)');
  expect(await seen()).toEqual([false, true, "x", "font-weight: bold; margin-top: 2px;", "<b>2</b>"]);
});

test("a boundary tells of its reset", async () => {
  await show("Boundary");
  await page.run('app.set(1, "all", true); app.set(0, "all", true)');
  await page.click("button", "broken");
  expect([await page.texts("p"), await logged()]).toEqual([["fine"], ["reset"]]);
  expect(page.errors.splice(0)).toEqual([expect.stringContaining("broken")]);
});

test("each transition has its own duration", async () => {
  await show("Moving");
  const leaving = `document.getAnimations().forEach((each) => each.finish()); app.set(0, "all", false);
    $$("p").map((each) => each.getAnimations().at(-1).effect.getTiming().duration)`;
  expect(await page.run(leaving)).toEqual([200, 200, 300, 900]);
});

test("an immediate watch, and a boundary as a value", async () => {
  await show("Loops");
  await page.run("app.watched()");
  expect(await logged()).toEqual([[0, null], [1, 0], "Called unwrap on Err: no", null]);
  page.errors.length = 0;
});

test("an object is one argument, labels are names, and the base of calls may change", async () => {
  expect([await page.run("app.echo()"), await page.run("app.minus()"), await page.run("document.title")]).toEqual([{ k: 1 }, 2, "Tova App"]);
  const other = await serve('server { fn echo(_v) { "other" } }');
  expect(await page.run(`window.__TOVA_RPC_BASE = "${other.url}"; app.echo()`)).toBe("other");
});

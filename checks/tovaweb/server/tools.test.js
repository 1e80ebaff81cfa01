// The commands that keep running or call on other programs: the watchers, and packages from a directory.

import { expect, test } from "bun:test";
import { existsSync, rmSync } from "node:fs";
import { Project, TOVA } from "../support/project.js";

/** Waits for the watcher's next round, and gives what it printed. */
async function round(watcher) {
  await watcher.prints(/Watching for changes/);
  const { output } = watcher;
  watcher.output = "";
  return output;
}

test("test --watch goes on after a failure, a syntax error and a deleted file", async () => {
  const project = new Project({ "a.tova": 'test "a" { assert(true) }' });
  const watcher = project.spawn([TOVA, "test", "--watch", "--serial"]);
  expect(await round(watcher)).toContain("(pass) a");
  project.write("a.tova", 'test "a" { assert(false) }');
  expect(await round(watcher)).toContain("(fail) a");
  project.write("a.tova", 'test "a" { ( }');
  expect(await round(watcher)).toContain("E003");
  rmSync(project.path("a.tova"));
  await watcher.prints(/No test files found/);
});

test("build --watch keeps the last output while a source is broken", async () => {
  const project = new Project('print("one")');
  const watcher = project.spawn([TOVA, "build", "--watch"]);
  expect(await round(watcher)).toContain("Build complete");
  project.write("src/app.tova", "print(");
  expect([await round(watcher), project.read(".tova-out/app.js")]).toEqual([expect.stringContaining("Build failed"), expect.stringContaining('"one"')]);
  project.write("src/app.tova", 'print("three")');
  await round(watcher);
  expect(project.read(".tova-out/app.js")).toContain('"three"');
});

test("add, install and remove, with a package in a directory", async () => {
  const project = new Project({
    "tova.toml": '[project]\nname = "p"\n',
    "src/main.tova": 'import { word } from "near"\nprint(word)',
    "near/package.json": '{"name": "near", "version": "1.0.0", "type": "module", "main": "index.js"}',
    "near/index.js": 'export const word = "from near";',
  });
  await project.tova("add", "npm:near@file:./near");
  rmSync(project.path("node_modules"), { recursive: true });
  await expect(project.tova("run")).rejects.toThrow("run 'tova install'");
  await project.tova("install");
  expect(await project.tova("run")).toBe("from near\n");
  await project.tova("remove", "near");
  expect([existsSync(project.path("node_modules/near")), project.read("tova.toml").includes("near")]).toEqual([false, false]);
});

test("a test beside the sources asks the server of its directory", async () => {
  const project = new Project({
    "src/types.tova": "shared { type Pet { id: Int, name: String } }",
    "src/server.tova": 'server {\n model Pet\n route GET "/pets" => fn() Pet.all()\n}',
    "src/pets.test.tova": 'test "none yet" { assert_eq((await request("GET", "/pets")).data, []) }',
  });
  expect(await project.tova("test")).toContain("(pass) none yet");
});

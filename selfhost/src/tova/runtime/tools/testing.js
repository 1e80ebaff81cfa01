// Runs the tests and the benchmarks of one file.
import * as $$fs from "node:fs";
import { $$crash, $$explained, $$loadModule, $$prepare } from "./launch.js";

/** What the file registers; the runner is another module, so it hangs on the global object. @type {() => Dict} */
function $$registry() {
  const key = Symbol.for("tova.registry");
  if (!Reflect.has(globalThis, key)) {
    Reflect.set(globalThis, key, { blocks: [], hooks: { before_each: [], after_each: [] }, isPlain: false });
  }
  return Reflect.get(globalThis, key);
}

/** `body` runs the block, and gives a function for each of `cases`. @type {(name: string, timeout: number | null, cases: string[], body: Fn) => void} */
export function $$test(name, timeout, cases, body) {
  $$registry().blocks.push({ name, timeout: timeout ?? 5000, cases, body });
}

/** A block of plain statements is the test itself, so its `before_each` runs where it stands. @type {(when: string, action: Fn) => Promise<void>} */
export async function $$testHook(when, action) {
  if ($$registry().isPlain && when === "before_each") await action();
  else $$registry().hooks[when].push(action);
}

/** @type {(name: string, body: Fn) => void} */
export function $$bench(name, body) {
  $$registry().blocks.push({ name, body });
}

/** Fails when the time is up, or at an exception that nothing catches. @type {(action: Fn, timeout: number) => Promise<any>} */
function $$supervised(action, timeout) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`Timed out after ${timeout}ms`)), timeout);
    $$registry().abort = reject;
    (async () => action())().then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** @type {(run: Dict, name: string, problem: {thrown: any} | null) => void} */
function $$recordTest(run, name, problem) {
  console.error(`(${problem === null ? "pass" : "fail"}) ${name}`);
  if (problem !== null) console.error($$explained(problem.thrown).replace(/^/gm, "  "));
  run[problem === null ? "passed" : "failed"]++;
}

/** `layers` holds the hooks of the file and of the block. @type {(run: Dict, name: string, action: Fn, timeout: number, layers: Dict[]) => Promise<void>} */
async function $$runTest(run, name, action, timeout, layers) {
  Reflect.set(globalThis, Symbol.for("tova.test"), `${run.file} > ${name}`);
  /** @type {{thrown: any} | null} */
  let problem = null;
  const attempt = (/** @type {Fn} */ step) => $$supervised(step, timeout).catch((thrown) => (problem ??= { thrown }));
  for (const step of [...layers.flatMap((layer) => layer.before_each), action]) if (problem === null) await attempt(step);
  for (const step of [...layers].reverse().flatMap((layer) => layer.after_each)) await attempt(step);
  $$recordTest(run, name, problem);
}

/** @type {(run: Dict, block: Dict, fileHooks: Dict, wanted: (name: string) => boolean) => Promise<void>} */
async function $$runBlock(run, block, fileHooks, wanted) {
  const registry = $$registry();
  const layers = [fileHooks, (registry.hooks = { before_each: [], after_each: [] })];
  registry.isPlain = block.cases.length === 0;
  if (registry.isPlain) {
    if (wanted(block.name)) await $$runTest(run, block.name, block.body, block.timeout, layers);
    return;
  }
  /** @type {string[]} */
  const names = block.cases.map((/** @type {string} */ each) => `${block.name} > ${each}`);
  if (!names.some(wanted)) return;
  const actions = await $$supervised(block.body, block.timeout).catch((thrown) => $$recordTest(run, block.name, { thrown }));
  for (const [i, name] of names.entries()) {
    if (actions !== undefined && wanted(name)) await $$runTest(run, name, actions[i], block.timeout, layers);
  }
}

/** A filter is a regular expression, or else plain text. @type {(filter: string | null) => (name: string) => boolean} */
function $$nameFilter(filter) {
  if (filter === null) return () => true;
  const isIn = (/** @type {string} */ name) => name.includes(filter) || name.includes(filter.replaceAll("_", " "));
  try {
    const pattern = new RegExp(filter);
    return (name) => isIn(name) || pattern.test(name);
  } catch {
    return isIn;
  }
}

/** Leaves its counts in the file `plan.results`. @type {(plan: Dict) => Promise<void>} */
export async function $$runTests(plan) {
  $$prepare(plan);
  /** @type {Dict} */
  const run = { file: plan.file, passed: 0, failed: 0, coverage: [] };
  Reflect.set(globalThis, Symbol.for("tova.coverage"), (/** @type {List} */ probes) => {
    const hits = probes.map(() => 0);
    run.coverage.push({ probes, hits });
    return hits;
  });
  const registry = $$registry();
  process.on("uncaughtException", (thrown) => (registry.abort ?? $$crash)(thrown));
  process.on("unhandledRejection", (thrown) => (registry.abort ?? $$crash)(thrown));
  const wanted = $$nameFilter(plan.filter);
  if (!plan.isOneTest || wanted(plan.file)) {
    const problem = await $$loadModule(plan, plan.entry).then(() => null, (thrown) => ({ thrown }));
    if (plan.isOneTest || problem !== null) $$recordTest(run, plan.file, problem);
  }
  const fileHooks = registry.hooks;
  for (const block of registry.blocks) await $$runBlock(run, block, fileHooks, wanted);
  $$fs.writeFileSync(plan.results, JSON.stringify(run));
  process.exit(0);
}

/** @type {(plan: Dict) => Promise<void>} */
export async function $$runBenches(plan) {
  const [warmUps, runs] = [10, 100];
  $$prepare(plan);
  await $$loadModule(plan, plan.entry).catch($$crash);
  for (const { name, body } of $$registry().blocks) {
    const times = [];
    for (let round = 0; round < warmUps + runs; round++) {
      const start = performance.now();
      await (async () => body())().catch($$crash);
      if (round >= warmUps) times.push(performance.now() - start);
    }
    times.sort((a, b) => a - b);
    const [mean, p50, p99] = [times.reduce((a, b) => a + b) / runs, times[49], times[98]].map((ms) => `${ms.toFixed(2)}ms`);
    console.log(`bench ${JSON.stringify(name)}: mean=${mean} p50=${p50} p99=${p99} (${runs} runs)`);
  }
  process.exit(0);
}

export function $$requestWithoutServer() {
  throw new Error("request() asks the server block of the test's own file, and this file has none");
}

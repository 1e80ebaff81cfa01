// The loop of `tova repl`: reads entries, has the compiler turn each into a module, and shows its value.
import * as $$child from "node:child_process";
import * as $$fs from "node:fs";
import * as $$path from "node:path";
import * as $$readline from "node:readline";
import { $print, $type_of } from "../library/core.js";
import { $$TYPE, $$messageOf } from "../library/values.js";
import { $$loadModule, $$prepare } from "./launch.js";

/** Lets later entries reach a variable of this one. @type {(name: string, get: Fn, set: Fn | null) => void} */
export function $$keep(name, get, set) {
  Object.defineProperty(globalThis, name, { get, set: set ?? undefined, configurable: true });
}

/** @type {(v: any) => string} */
function $$typeName(v) {
  if (Array.isArray(v)) {
    const kinds = [...new Set(v.slice(0, 100).map((item) => (Array.isArray(item) ? "List" : $$typeName(item))))];
    return `[${kinds.filter((kind) => kind !== "Int" || !kinds.includes("Float")).join(" | ")}]`;
  }
  return v?.[$$TYPE]?.name ?? $type_of(v);
}

/** Compiles and runs an entry. Gives false if it needs more lines. @type {(session: Dict, text: string, isLast: boolean) => Promise<boolean>} */
async function $$evaluate(session, text, isLast) {
  const asksType = /^:type\s/.test(text);
  const entries = [...session.entries, asksType ? text.slice(":type ".length) : text];
  const name = `entry${session.count++}.mjs`;
  $$fs.writeFileSync($$path.join(session.plan.directory, "request.json"), JSON.stringify({ entries, isLast, module: name }));
  const answer = $$child.spawnSync(session.plan.compiler, ["repl", "--entry", session.plan.directory], { stdio: ["ignore", "pipe", "inherit"] });
  const status = answer.status === 0 ? JSON.parse(String(answer.stdout)).status : "failed";
  if (status !== "ready") return status !== "open";
  try {
    const { default: value } = await $$loadModule(session.plan, name);
    session.entries = entries;
    if (asksType) {
      console.log($$typeName(value));
    } else if (value != null) {
      Reflect.set(globalThis, "_", value);
      $print(typeof value === "string" ? JSON.stringify(value) : value, ":", $$typeName(value));
    }
  } catch (thrown) {
    console.error(`Error: ${$$messageOf(thrown)}`);
  }
  return true;
}

/** @type {(session: Dict, command: string) => void} */
function $$replCommand(session, command) {
  if (command === ":clear") {
    session.entries = [];
    Reflect.set(globalThis, "_", null);
    console.log("Cleared.");
  } else if (command === ":help") {
    console.log(":type EXPR  show the type of a value\n:clear      forget every binding\n:help       show this\n:quit       leave (also :exit, :q)\n_           the last value");
  } else {
    console.error(`Unknown command ${command}; try :help`);
  }
}

/** @type {(plan: Dict) => Promise<void>} */
export async function $$repl(plan) {
  $$prepare(plan);
  const session = { plan, entries: [], count: 0 };
  const report = (/** @type {any} */ thrown) => console.error(`Error: ${$$messageOf(thrown)}`);
  process.on("uncaughtException", report);
  process.on("unhandledRejection", report);
  Reflect.set(globalThis, "_", null);
  console.log(plan.banner);
  const lines = $$readline.createInterface({ input: process.stdin, output: process.stdout, terminal: process.stdin.isTTY });
  const ask = (/** @type {string} */ prompt) => {
    lines.setPrompt(prompt);
    if (process.stdin.isTTY) lines.prompt();
    else process.stdout.write(prompt);
  };
  let pending = "";
  ask("tova> ");
  for await (const line of lines) {
    const command = pending === "" ? line.trim() : "";
    if ([":quit", ":exit", ":q"].includes(command)) break;
    if (command.startsWith(":") && !/^:type\s/.test(command)) $$replCommand(session, command);
    else if (pending !== "" || command !== "") pending = (await $$evaluate(session, pending + line, false)) ? "" : `${pending}${line}\n`;
    ask(pending === "" ? "tova> " : "  ... ");
  }
  if (pending !== "") await $$evaluate(session, pending, true);
  console.log();
  process.exit(0);
}

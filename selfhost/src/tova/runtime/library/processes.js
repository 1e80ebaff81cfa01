// This process and others.
import * as $$child from "node:child_process";
import { $Err, $Ok } from "./outcomes.js";
import { $$put, $$text } from "./values.js";

/** @type {(options: Dict | undefined, shell: boolean) => Dict} */
const $$spawnOptions = (options, shell) => ({
  shell,
  cwd: options?.cwd ?? undefined,
  env: { ...process.env, ...options?.env },
  timeout: options?.timeout ?? undefined,
  stdio: options?.inherit ? "inherit" : "pipe",
  maxBuffer: Infinity,
});

/** @type {(stdout: any, stderr: any, status: number | null) => Outcome} */
const $$finished = (stdout, stderr, status) =>
  $Ok({ stdout: String(stdout ?? "").trimEnd(), stderr: String(stderr ?? "").trimEnd(), exitCode: status ?? 1 });

/** @type {(command: string, args: List, options: Dict) => Outcome} */
function $$runToEnd(command, args, options) {
  const run = $$child.spawnSync(command, args.map($$text), options);
  return run.error ? $Err(run.error.message) : $$finished(run.stdout, run.stderr, run.status);
}

/** Runs a line in the shell; a Result of `{stdout, stderr, exitCode}`. @type {(line: string, options?: Dict) => Outcome} */
export const $sh = (line, options) => $$runToEnd(line, [], $$spawnOptions(options, true));

/** Like `sh`, but without a shell. @type {(command: string, args?: any, options?: Dict) => Outcome} */
export const $exec = (command, args, options) =>
  Array.isArray(args) ? $$runToEnd(command, args, $$spawnOptions(options, false)) : $exec(command, [], options ?? args);

/** Like `exec`, but gives a promise. @type {(command: string, args?: any, options?: Dict) => Promise<Outcome>} */
export function $spawn(command, args, options) {
  if (!Array.isArray(args)) return $spawn(command, [], options ?? args);
  return new Promise((resolve) => {
    const child = $$child.spawn(command, args.map($$text), $$spawnOptions(options, !!options?.shell));
    let stdout = "";
    let stderr = "";
    child.stdin?.end();
    child.stdout?.setEncoding("utf8").on("data", (part) => (stdout += part));
    child.stderr?.setEncoding("utf8").on("data", (part) => (stderr += part));
    child.on("error", (error) => resolve($Err(error.message)));
    child.on("close", (status) => resolve($$finished(stdout, stderr, status)));
  });
}

/** An environment variable, else `fallback`; without a name, all of them. @type {(name?: string, fallback?: any) => any} */
export function $env(name, fallback = null) {
  const variables = globalThis.process?.env ?? {};
  if (name === undefined) return { ...variables };
  return typeof variables[name] === "string" ? variables[name] : fallback;
}

/** Sets an environment variable. @type {(name: string, v: any) => void} */
export function $set_env(name, v) {
  process.env[name] = $$text(v);
}

/** The script's arguments. @type {() => string[]} */
export const $args = () => [...(Reflect.get(globalThis, Symbol.for("tova.args")) ?? process.argv.slice(2))];

/** Ends the program. @type {(status?: number) => never} */
export const $exit = (status) => process.exit(status ?? 0);

/** The working directory. @type {() => string} */
export const $cwd = () => process.cwd();

/** Calls `f` at a signal such as "SIGINT". @type {(name: string, f: Fn) => void} */
export function $on_signal(name, f) {
  process.on(name, f);
}

/** Arguments as `{flags, positional}`. @type {(argv?: string[]) => Dict} */
export function $parse_args(argv) {
  const rest = [...(argv ?? $args())];
  const flags = {};
  const positional = [];
  for (let word; (word = rest.shift()) !== undefined; ) {
    const [, name, value] = word.match(/^--([^=]+)(?:=(.*))?$/s) ?? [];
    if (word === "--") positional.push(...rest.splice(0));
    else if (name !== undefined) $$put(flags, name, value ?? (rest.length === 0 || rest[0].startsWith("-") ? true : rest.shift()));
    else if (/^-[^-]/.test(word)) for (const letter of word.slice(1)) $$put(flags, letter, true);
    else positional.push(word);
  }
  return { flags, positional };
}

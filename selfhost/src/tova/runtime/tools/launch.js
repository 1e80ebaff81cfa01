// Starts a compiled program, and tells of its exceptions by their place in the Tova source.
import * as $$fs from "node:fs";
import * as $$path from "node:path";
import * as $$url from "node:url";
import { $$messageOf } from "../library/values.js";

/** The numbers of one segment of a source map. @type {(text: string) => number[]} */
function $$segmentFields(text) {
  const fields = [];
  let value = 0;
  let shift = 0;
  for (const letter of text) {
    const digit = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/".indexOf(letter);
    value += (digit & 31) << shift;
    shift += 5;
    if (digit < 32) {
      fields.push(value & 1 ? -(value >> 1) : value >> 1);
      value = shift = 0;
    }
  }
  return fields;
}

/** Where generated code came from; null within the library. @type {(file: string, line: number, column: number) => Dict | null} */
function $$sourcePlace(file, line, column) {
  if (!$$fs.existsSync(`${file}.map`)) return null;
  const map = JSON.parse($$fs.readFileSync(`${file}.map`, "utf8"));
  const state = [0, 0, 0, 0];
  let found = null;
  for (const [index, segments] of map.mappings.split(";").slice(0, line).entries()) {
    state[0] = 0;
    for (const segment of segments === "" ? [] : segments.split(",")) {
      $$segmentFields(segment).forEach((change, field) => (state[field] += change));
      if (index === line - 1 && (found === null || state[0] < column)) found = [...state];
    }
  }
  if (found === null) return null;
  const path = $$path.relative(process.cwd(), $$path.resolve($$path.dirname(file), map.sources[found[1]]));
  return { name: `${path}:${found[2] + 1}:${found[3] + 1}`, text: map.sourcesContent[found[1]].split("\n")[found[2]].trim() };
}

/** An exception's message and place; with DEBUG=1 every caller too. @type {(thrown: any) => string} */
export function $$explained(thrown) {
  const [, absent] = $$messageOf(thrown).match?.(/^Cannot find (?:package|module) ['"]([@\w][^'"]*)['"]/) ?? [];
  if (absent !== undefined) return `Error: Cannot find package '${absent}'; run 'tova install', or 'tova add npm:NAME' if tova.toml lacks it`;
  const lines = [`${thrown instanceof Error ? thrown.name : "Error"}: ${$$messageOf(thrown)}`];
  const everything = process.env.DEBUG === "1" || Reflect.get(globalThis, Symbol.for("tova.debug"));
  for (const frame of String(thrown?.stack ?? "").split("\n")) {
    const [, address, line, column] = frame.match(/^\s+at (?:.*? \(|async )?(.+):(\d+):(\d+)\)?$/) ?? [];
    if (address === undefined) continue;
    const place = $$sourcePlace(address.startsWith("file:") ? $$url.fileURLToPath(address) : address, Number(line), Number(column));
    if (place === null) {
      if (everything) lines.push(frame);
    } else if (everything) {
      lines.push(`    at ${place.name}`);
    } else {
      lines.push(`    at ${place.name}`, `       ${place.text.slice(0, 160)}`);
      break;
    }
  }
  return lines.join("\n");
}

/** The program lives in a temporary directory, but its npm packages are those around its source. @type {(plan: Dict) => void} */
export function $$prepare(plan) {
  Error.stackTraceLimit = 50;
  Reflect.set(globalThis, Symbol.for("tova.args"), plan.args);
  Reflect.set(globalThis, Symbol.for("tova.debug"), plan.debug);
  if (plan.packages !== null) $$fs.symlinkSync(plan.packages, $$path.join(plan.directory, "node_modules"), "junction");
}

/** @type {(plan: Dict, name: string) => Promise<Dict>} */
export const $$loadModule = (plan, name) => import($$url.pathToFileURL($$path.join(plan.directory, name)).href);

/** @type {(thrown: any) => never} */
export function $$crash(thrown) {
  console.error($$explained(thrown));
  process.exit(1);
}

/** A program that listens for stray exceptions itself decides what they mean. @type {(plan: Dict) => Promise<void>} */
export async function $$launch(plan) {
  $$prepare(plan);
  process.on("uncaughtException", (thrown) => process.listenerCount("uncaughtException") > 1 || $$crash(thrown));
  process.on("unhandledRejection", (thrown) => process.listenerCount("unhandledRejection") > 1 || $$crash(thrown));
  await $$loadModule(plan, plan.entry).catch($$crash);
}

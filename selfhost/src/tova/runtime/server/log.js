// The log: a line of JSON for each event. A busy server writes the lines of 20 ms together.
import * as $$fs from "node:fs";
import { $$messageOf } from "../library/values.js";

/** @type {Dict} */
export const $$LEVELS = { debug: 0, info: 1, warn: 2, error: 3 };

export const $$logger = { least: $$LEVELS[process.env.LOG_LEVEL ?? ""] ?? $$LEVELS.info, pending: "", stampedAt: 0, stamp: "", flushedAt: 0 };

export function $$flushLog() {
  const lines = $$logger.pending;
  if (lines === "") return;
  $$logger.pending = "";
  $$logger.flushedAt = Date.now();
  console.log(lines.slice(0, -1));
  try {
    if (process.env.LOG_FILE) $$fs.appendFileSync(process.env.LOG_FILE, lines);
  } catch (thrown) {
    console.error(`Cannot write to LOG_FILE: ${$$messageOf(thrown)}`);
  }
}

/** `members` is JSON without its braces. @type {(level: string, members: string, now?: number) => void} */
export function $$logLine(level, members, now = Date.now()) {
  if (now !== $$logger.stampedAt) Object.assign($$logger, { stampedAt: now, stamp: new Date(now).toISOString() });
  if ($$logger.pending === "") void (now - $$logger.flushedAt > 20 ? setImmediate($$flushLog) : setTimeout($$flushLog, 20));
  $$logger.pending += `{"timestamp":"${$$logger.stamp}","level":"${level}",${members}}\n`;
}

/** @type {(level: string, msg: string, facts?: Dict) => void} */
export function $$log(level, msg, facts) {
  if ($$LEVELS[level] >= $$logger.least) $$logLine(level, JSON.stringify({ msg, ...facts }).slice(1, -1));
}

/** @type {(what: string, thrown: any, facts?: Dict) => void} */
export function $$logFailure(what, thrown, facts) {
  $$log("error", `${what}: ${$$messageOf(thrown)}`, { ...facts, stack: thrown?.stack });
}

/** Runs the program's callback; a failure is logged, and the server carries on. @type {(what: string, f: Fn | undefined, ...args: List) => Promise<boolean>} */
export async function $$attempt(what, f, ...args) {
  try {
    await f?.(...args);
    return true;
  } catch (thrown) {
    $$logFailure(`${what} failed`, thrown);
    return false;
  }
}

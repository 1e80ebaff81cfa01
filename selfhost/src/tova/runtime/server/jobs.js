// Work outside requests: schedules and background jobs.
import { $$every } from "../library/data.js";
import { $sleep, $timeout } from "../library/functions.js";
import { $$app, $$hook, $$refuse } from "./app.js";
import { $$attempt } from "./log.js";

/** The values that one field of a cron line allows; nil if it is malformed. @type {(field: string, low: number, high: number) => Set<number> | null} */
function $$cronValues(field, low, high) {
  const values = new Set();
  for (const part of field.split(",")) {
    const found = part.match(/^(?:\*|(\d+)(?:-(\d+))?)(?:\/([1-9]\d*))?$/);
    if (!found) return null;
    const from = Number(found[1] ?? low);
    const to = Number(found[2] ?? (found[1] === undefined || found[3] ? high : from));
    if (from < low || to > high || from > to) return null;
    for (let n = from; n <= to; n += Number(found[3] ?? 1)) values.add(n);
  }
  return values;
}

/** Whether a time fits a cron line; nil if that is malformed. @type {(line: string) => ((date: Date) => boolean) | null} */
export function $$cron(line) {
  const fields = line.trim().split(/\s+/);
  if (fields.length !== 5) return null;
  const sets = [[0, 59], [0, 23], [1, 31], [1, 12], [0, 7]].map(([low, high], i) => $$cronValues(fields[i], low, high));
  if (sets.includes(null)) return null;
  if (sets[4]?.has(7)) sets[4].add(0);
  return (d) => [d.getMinutes(), d.getHours(), d.getDate(), d.getMonth() + 1, d.getDay()].every((n, i) => sets[i]?.has(n));
}

/** @type {(when: string, f: Fn) => void} */
export function $$schedule(when, f) {
  const run = () => $$app.stopping || $$attempt(`The schedule "${when}"`, f);
  const [, n, unit] = when.trim().match(/^(\d*\.?\d+)(ms|s|m|h|d)$/) ?? [];
  if (Number(n) > 0) return $$hook("running", () => $$every(Number(n) * ({ s: 1e3, m: 6e4, h: 36e5, d: 864e5 }[unit] ?? 1), run));
  const due = $$cron(when) ?? $$refuse(`The schedule "${when}" is neither a period such as "30s" nor five cron fields`);
  let minute = Math.floor(Date.now() / 60000);
  const tick = () => {
    const now = new Date();
    if (Math.floor(+now / 60000) <= minute) return;
    minute = Math.floor(+now / 60000);
    if (due(now)) run();
  };
  $$hook("running", () => $$every(1000, tick));
}

/** `last` is the end of the queue. @type {{byName: Map<string, Fn>, last: Promise<any>}} */
const $$jobs = { byName: new Map(), last: Promise.resolve() };

/** @type {(name: string, f: Fn) => void} */
export function $$background(name, f) {
  if ($$jobs.byName.size === 0) $$app.hooks.finish.unshift(() => $timeout($$jobs.last, 5000).catch(() => null));
  $$jobs.byName.set(name, f);
}

/** Queues a `background fn`, and returns at once. @type {(job: string | Fn, ...args: List) => null} */
export function $spawn_job(job, ...args) {
  const [name, f] = [...$$jobs.byName].find((entry) => entry.includes(job)) ?? [];
  if (!f) throw new Error(`Unknown background job: ${typeof job === "function" ? job.name : job}`);
  $$jobs.last = $$jobs.last.then(async () => {
    await $sleep(0);
    for (let tries = 0; tries < 3; tries++) if (await $$attempt(`The background job ${name}`, f, ...args)) return;
  });
  return null;
}

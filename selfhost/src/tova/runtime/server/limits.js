// Limits on how often and for how long a client may ask.
import { $$isPlain, $$text } from "../library/values.js";
import { $$app, $$refuse } from "./app.js";
import { $$clientNamer } from "./clients.js";

/** `rate_limit(10, 60)`, or with labels. @type {(...given: List) => Step} */
export function $$with_rate_limit(...given) {
  const labelled = $$isPlain(given.at(-1)) ? given.pop() : {};
  const unknown = Object.keys(labelled).find((label) => !["max", "seconds", "window"].includes(label));
  if (unknown !== undefined) $$refuse(`Error: rate_limit takes max and seconds, but not ${unknown}`);
  return $$slidingWindow($$amount("max of rate_limit", given[0] ?? labelled.max ?? 100), $$amount("window of rate_limit", given[1] ?? labelled.seconds ?? labelled.window ?? 60));
}

/** A limit that is no number would shut everyone out, or no one. @type {(what: string, v: any) => number} */
const $$amount = (what, v) => (typeof v !== "object" && Number(v) >= 0 ? Number(v) : $$refuse(`Error: the ${what} must be a number, but is ${$$text(v)}`));

/** Counts the requests of each client. @type {(max: number, seconds: number) => Step} */
function $$slidingWindow(max, seconds) {
  /** @type {Map<string, number[]>} */
  const visits = new Map();
  const clientOf = $$clientNamer();
  let sweptAt = performance.now();
  /** @type {Step} */
  const step = (exchange, next) => {
    const now = performance.now();
    const since = now - seconds * 1000;
    if (sweptAt < since) {
      for (const [client, times] of visits) if ((times.at(-1) ?? since) <= since) visits.delete(client);
      sweptAt = now;
    }
    const client = clientOf(exchange);
    const times = visits.get(client) ?? [];
    while (times[0] <= since) times.shift();
    if (times.length < max) {
      times.push(now);
      visits.set(client, times);
      return next();
    }
    const refusal = exchange.fail(429, "Too Many Requests");
    refusal.headers.set("Retry-After", String(Math.max(Math.ceil(((times[0] ?? now) - since) / 1000), 1)));
    return refusal;
  };
  return Object.assign(step, { guards: true });
}

/** @type {(settings: Dict) => void} */
export function $$useRateLimit({ max, window: seconds }) {
  $$app.stages.limit = $$with_rate_limit({ max, seconds });
}

/** @type {(given: any) => Step} */
export function $$with_timeout(given) {
  const ms = $$amount("time of timeout", given?.ms ?? given);
  return (exchange, next) =>
    new Promise((resolve, reject) => {
      const answer = next();
      const timer = setTimeout(() => resolve(exchange.fail(504, "Gateway Timeout")), ms);
      Promise.resolve(answer).then(resolve, reject).finally(() => clearTimeout(timer));
    });
}

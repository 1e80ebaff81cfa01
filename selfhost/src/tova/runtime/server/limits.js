// Limits on how often and for how long a client may ask.
import { $$app } from "./app.js";
import { $$clientNamer } from "./clients.js";

/** A sliding window for each client. @type {(max?: number, seconds?: number) => Step} */
export function $$with_rate_limit(max = 100, seconds = 60) {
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
  $$app.stages.limit = $$with_rate_limit(max ?? undefined, seconds ?? undefined);
}

/** @type {(ms: number) => Step} */
export const $$with_timeout = (ms) => (exchange, next) =>
  new Promise((resolve, reject) => {
    const answer = next();
    const timer = setTimeout(() => resolve(exchange.fail(504, "Gateway Timeout")), ms);
    Promise.resolve(answer).then(resolve, reject).finally(() => clearTimeout(timer));
  });

// Calls and events between named servers.
import * as $$asyncHooks from "node:async_hooks";
import { $sleep } from "../library/functions.js";
import { $$resultOf } from "../library/outcomes.js";
import { $$messageOf } from "../library/values.js";
import { $$app, $$portVariable } from "./app.js";
import { $$sameSecret } from "./auth.js";
import { $$isInternal } from "./clients.js";
import { $$attempt } from "./log.js";
import { $$route } from "./routes.js";

/** The request on whose behalf a call is made. @type {import("node:async_hooks").AsyncLocalStorage<Exchange>} */
const $$currentExchange = new $$asyncHooks.AsyncLocalStorage();

/** Another server, behind a circuit breaker. */
class $$Peer {
  /** @type {Dict} */
  settings = { threshold: 5, reset_timeout: 30000, timeout: 10000 };
  #failures = 0;
  #openUntil = 0;
  /** @param {string} name */
  constructor(name) { this.name = name; }

  /** @param {string} f @param {Dict} payload @param {Dict} [headers] */
  async #post(f, payload, headers) {
    const variable = $$portVariable(this.name);
    if (this.settings.url == null && !process.env[variable]) throw new Error(`${variable} is not set`);
    const base = this.settings.url ?? `http://localhost:${process.env[variable]}`;
    const exchange = $$currentExchange.getStore();
    const credentials = exchange?.request.headers.get("authorization");
    const response = await fetch(`${base.replace(/\/$/, "")}/rpc/${encodeURIComponent(f)}`, {
      method: "POST",
      headers: { "Content-Type": "application/json", ...(exchange && { "X-Request-Id": exchange.id }), ...(credentials && { Authorization: credentials }), ...headers },
      body: JSON.stringify(payload),
      signal: AbortSignal.timeout(this.settings.timeout),
    });
    return { status: response.status, text: await response.text() };
  }

  /** A 4xx is the caller's own fault: it is not tried again, and says nothing of the server's health. @param {string} f @param {Dict} payload @param {Dict} [headers] */
  async call(f, payload, headers) {
    if (Date.now() < this.#openUntil) throw new Error(`Circuit breaker OPEN for ${this.name}`);
    let answer = { status: 599, text: "" };
    for (let attempt = 0; attempt < 3 && answer.status >= 500; attempt++) {
      if (attempt > 0) await $sleep(100 * attempt);
      answer = await this.#post(f, payload, headers).catch((thrown) => ({ status: 599, text: $$messageOf(thrown) }));
    }
    this.#failures = answer.status >= 500 ? this.#failures + 1 : 0;
    if (this.#failures >= this.settings.threshold) this.#openUntil = Date.now() + this.settings.reset_timeout;
    if (answer.status >= 300) throw new Error(`RPC call to '${this.name}.${f}' failed: ${answer.status === 599 ? "" : `${answer.status} `}${answer.text}`);
    return $$resultOf(answer.text);
  }
}

/** @type {Map<string, $$Peer>} */
const $$peers = new Map();

/** @type {(name: string) => $$Peer} */
export function $$peer(name) {
  const peer = $$peers.get(name) ?? new $$Peer(name);
  $$peers.set(name, peer);
  return peer;
}

/** Names the other servers. @type {(names: string[]) => void} */
export function $$usePeers(names) {
  names.forEach($$peer);
  $$app.within = (exchange, run) => $$currentExchange.run(exchange, run);
}

/** Another server as a value, whose members are its functions. @type {(name: string) => Dict} */
export const $$peerObject = (name) =>
  new Proxy({}, { get: (_, f) => (typeof f === "symbol" || f === "then" ? undefined : (/** @type {List} */ ...args) => $$peer(name).call(f, { __args: args })) });

/** @type {(name: string, url: string, settings: Dict) => void} */
export function $$discover(name, url, settings) {
  $$usePeers([name]);
  Object.assign($$peer(name).settings, settings, { url });
}

/** @type {{event: string, f: Fn}[]} */
const $$subscriptions = [];

/** @type {(event: string, data: any) => Promise<any>} */
const $$deliver = (event, data) =>
  Promise.all($$subscriptions.filter((each) => each.event === event).map(({ f }) => $$attempt(`The subscriber of "${event}"`, f, data)));

/** @type {(event: string, f: Fn) => void} */
export function $$subscribe(event, f) {
  $$subscriptions.push({ event, f });
}

/** Takes the events of servers that know TOVA_PEER_SECRET; without one, of those on this network. */
export function $$receiveEvents() {
  /** @type {Step} */
  const receive = async (exchange) => {
    const secret = process.env.TOVA_PEER_SECRET;
    const known = secret ? $$sameSecret(secret, exchange.request.headers.get("x-tova-peer") ?? "") : $$isInternal(exchange);
    if (!known) return exchange.fail(401, "Unauthorized", secret ? undefined : ["events from outside need TOVA_PEER_SECRET on both servers"]);
    if (typeof exchange.body?.event !== "string") return exchange.fail(400, "Validation failed", ["event must be a string"]);
    await $$deliver(exchange.body.event, exchange.body.data ?? null);
    return exchange.json({ ok: true });
  };
  $$route("POST", "/rpc/__event", () => null, { hidden: true, steps: [receive] });
}

/** Runs the event's subscribers, here and in the other named servers. Failures are logged. @type {(event: string, data?: any) => Promise<null>} */
export async function $publish(event, data = null) {
  const headers = process.env.TOVA_PEER_SECRET ? { "X-Tova-Peer": process.env.TOVA_PEER_SECRET } : {};
  const others = [...$$peers.values()].filter((peer) => peer.name !== $$app.name);
  const send = (/** @type {$$Peer} */ peer) => $$attempt(`Publishing "${event}" to ${peer.name}`, () => peer.call("__event", { event, data }, headers));
  await Promise.all([$$deliver(event, data), ...others.map(send)]);
  return null;
}

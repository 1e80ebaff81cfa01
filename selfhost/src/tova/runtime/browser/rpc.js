// Calls from the page to its server.
import { $$resultOf, $try_fn } from "../library/outcomes.js";
import { $$keepingOwner, $$shared } from "./reactivity.js";

/** The token also lives here, for a browser may refuse storage. @type {{token?: string | null}} */
const $$credentials = $$shared("credentials", {});

/** The token that `set_auth_token` was given, or nil. @type {() => string | null} */
export function $auth_token() {
  if ($$credentials.token === undefined) $$credentials.token = $try_fn(() => window.localStorage.getItem("tova.token")).value;
  return $$credentials.token ?? null;
}

/** Sends this bearer token with every `server` call, also after a reload; nil forgets it. @type {(token: string | null) => void} */
export function $set_auth_token(token) {
  $$credentials.token = token ?? null;
  $try_fn(() => (token == null ? window.localStorage.removeItem("tova.token") : window.localStorage.setItem("tova.token", token)));
}

/** @type {(name: string, payload: Dict) => Promise<any>} */
async function $$post(name, payload) {
  const token = $auth_token();
  const response = await fetch(`${Reflect.get(window, "__TOVA_RPC_BASE") ?? ""}/rpc/${encodeURIComponent(name)}`, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) },
    body: JSON.stringify(payload),
  });
  const body = await response.text();
  if (!response.ok) throw Object.assign(new Error(`RPC call to '${name}' failed: ${response.status} ${body}`), { status: response.status });
  return $$resultOf(body);
}

/** @type {(name: string, payload: Dict) => Promise<any>} */
export const $$rpc = (name, payload) => $$keepingOwner($$post(name, payload));

/** `server` as a value. @type {Dict} */
export const $$server = new Proxy({}, {
  get: (_, name) => (typeof name === "symbol" || name === "then" ? undefined : (/** @type {List} */ ...args) => $$rpc(name, { __args: args })),
});

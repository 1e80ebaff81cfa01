// Credentials: tokens, API keys, roles and passwords.
import * as $$crypto from "node:crypto";
import { $$isObject, $$isPlain } from "../library/values.js";
import { $$app, $$hook, $$refuse } from "./app.js";

/** The `auth` block is evaluated at its first use, for it may name the server's own bindings. @type {{evaluate: () => Dict, settings: Dict | null, secret: string | null}} */
const $$auth = { evaluate: () => ({}), settings: null, secret: null };

const $$authSettings = () => ($$auth.settings ??= $$auth.evaluate());

/** @type {(given: any, block: string) => string} */
export function $$secretOr(given, block) {
  if (given != null && typeof given !== "string" && typeof given !== "number") $$refuse(`The secret of ${block} must be a string`);
  if (given != null && given !== "") return String(given);
  console.warn(`warning: ${block} has no secret, so a random one is used, and what it signs ends with this process`);
  return $$crypto.randomBytes(32).toString("hex");
}

const $$tokenSecret = () => ($$auth.secret ??= $$secretOr($$authSettings().secret, "auth"));

/** @type {(secret: string, message: string) => string} */
export const $$signature = (secret, message) => $$crypto.createHmac("sha256", secret).update(message).digest("base64url");

/** Takes the same time wherever they differ. @type {(a: string, b: string) => boolean} */
export function $$sameSecret(a, b) {
  const digest = (/** @type {string} */ s) => $$crypto.createHash("sha256").update(s).digest();
  return $$crypto.timingSafeEqual(digest(a), digest(b));
}

/** @type {(span: any) => number} */
function $$secondsOf(span) {
  const [, n, unit] = String(span).match(/^(-?\d+(?:\.\d+)?)\s*([smhd]?)$/) ?? [];
  if (n === undefined) throw new Error(`expires_in must be seconds, or text such as "15m", but is ${span}`);
  return Number(n) * ({ m: 60, h: 3600, d: 86400 }[unit] ?? 1);
}

/** A token signed with HS256, by default under the secret of `auth`. Options: `expires_in`, `exp`. @type {(claims: Dict, secret?: any, options?: any) => string} */
export function $sign_jwt(claims, secret, options) {
  if ($$isPlain(secret)) return $sign_jwt(claims, secret.secret, secret);
  if (options != null && typeof options !== "object") return $sign_jwt(claims, secret, { expires_in: options });
  const iat = Math.floor(Date.now() / 1000);
  const exp = options?.expires_in == null ? (options?.exp ?? claims.exp) : iat + $$secondsOf(options.expires_in);
  if (secret != null && typeof secret !== "string") throw new TypeError("The secret of sign_jwt must be a string");
  const parts = [{ alg: "HS256", typ: "JWT" }, { ...claims, iat, exp: exp ?? undefined }];
  const signed = parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
  return `${signed}.${$$signature(secret || $$tokenSecret(), signed)}`;
}

/** The claims of a token that is well signed and in date; otherwise nil. @type {(token: any, secret?: string) => Dict | null} */
export function $verify_jwt(token, secret) {
  const parts = typeof token === "string" ? token.split(".") : [];
  if (parts.length !== 3 || !$$sameSecret(parts[2], $$signature(secret || $$tokenSecret(), `${parts[0]}.${parts[1]}`))) return null;
  try {
    const [header, claims] = parts.slice(0, 2).map((part) => JSON.parse(Buffer.from(part, "base64url").toString()));
    const { exp = Infinity, nbf = 0 } = claims;
    const now = Date.now() / 1000;
    const current = typeof exp === "number" && typeof nbf === "number" && nbf <= now && now < exp;
    return header.alg === "HS256" && $$isObject(claims) && current ? claims : null;
  } catch {
    return null;
  }
}

/** `token` is from the query of a WebSocket, which a page cannot give headers. @type {(request: Request, token?: string | null) => Dict | null} */
function $$identify(request, token) {
  const { type, keys, header } = $$authSettings();
  if (type !== "api_key") return $verify_jwt(request.headers.get("authorization")?.match(/^Bearer +(\S+)$/i)?.[1] ?? token);
  const key = request.headers.get(header ?? "X-API-Key") ?? token;
  const known = typeof key === "string" && key !== "" && [keys].flat().some((each) => typeof each !== "object" && each !== undefined && $$sameSecret(String(each), key));
  return known ? { authenticated: true } : null;
}

/** @type {(evaluate: () => Dict) => void} */
export function $$useAuth(evaluate) {
  $$auth.evaluate = evaluate;
  Object.assign($$app, { identify: $$identify, authenticates: true });
  $$hook("prepare", () => {
    const type = $$authSettings().type ?? "jwt";
    if (type === "jwt") $$tokenSecret();
    else if (type !== "api_key") $$refuse(`The type of auth must be "jwt" or "api_key", but is "${type}"`);
  });
}

/** @type {(admits: (user: Dict) => boolean) => Step} */
function $$requiring(admits) {
  /** @type {Step} */
  const step = (exchange, next) => {
    if (!exchange.user) return exchange.fail(401, "Unauthorized");
    return admits(exchange.user) ? next() : exchange.fail(403, "Forbidden");
  };
  return Object.assign(step, { guards: true, admits: (/** @type {Exchange} */ { user }) => user !== null && admits(user) });
}

/** @type {() => Step} */
export const $$with_auth = () => $$requiring(() => true);

/** @type {(...roles: List) => Step} */
export const $$with_role = (...roles) => $$requiring((user) => user.role != null && roles.flat().includes(user.role));

/** @type {(password: string, salt: Uint8Array, rounds: number) => string} */
const $$stretched = (password, salt, rounds) => $$crypto.pbkdf2Sync(password, salt, rounds, 32, "sha256").toString("hex");

/** A salted hash to store in place of the password. @type {(password: string) => string} */
export function $hash_password(password) {
  if (typeof password !== "string") throw new TypeError("hash_password needs a string");
  const salt = $$crypto.randomBytes(16);
  return `pbkdf2:100000:${salt.toString("hex")}:${$$stretched(password, salt, 100000)}`;
}

/** Whether `stored` is a hash of the password. @type {(password: any, stored: any) => boolean} */
export function $verify_password(password, stored) {
  const found = typeof stored === "string" && stored.match(/^pbkdf2:([1-9]\d{0,6}):((?:[0-9a-f]{2})+):([0-9a-f]{64})$/i);
  if (!found || typeof password !== "string") return false;
  return $$sameSecret($$stretched(password, Buffer.from(found[2], "hex"), Number(found[1])), found[3].toLowerCase());
}

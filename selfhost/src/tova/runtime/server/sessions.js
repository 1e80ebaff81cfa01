// Sessions, named by a signed cookie. One is stored, and its cookie sent, once it holds something.
import { $$every } from "../library/data.js";
import { $$parseWire } from "../library/outcomes.js";
import { $$put } from "../library/values.js";
import { $$app, $$hook } from "./app.js";
import { $$own } from "./arguments.js";
import { $$sameSecret, $$secretOr, $$signature } from "./auth.js";
import { $$cookiesOf } from "./exchange.js";
import { $$attempt } from "./log.js";
import { $set_cookie, $with_headers } from "./responses.js";

/** @type {() => Record<string, Fn>} */
function $$sessionsInMemory() {
  const rows = new Map();
  return {
    load: (id) => rows.get(id),
    create: (id, data, at) => rows.set(id, { data, created_at: at }),
    update: (id, data) => rows.has(id) && (rows.get(id).data = data),
    remove: (id) => rows.delete(id),
    expire: (before) => rows.forEach((row, id) => row.created_at < before && rows.delete(id)),
  };
}

/** @type {(db: Dict) => Promise<Record<string, Fn>>} */
async function $$sessionsInTable(db) {
  await db.exec("CREATE TABLE IF NOT EXISTS __sessions (id VARCHAR(64) PRIMARY KEY, data TEXT NOT NULL, created_at BIGINT NOT NULL)");
  return {
    load: (id) => db.get("SELECT data, created_at FROM __sessions WHERE id = ?", id),
    create: (id, data, at) => db.run("INSERT INTO __sessions (id, data, created_at) VALUES (?, ?, ?)", id, data, at),
    update: (id, data) => db.run("UPDATE __sessions SET data = ? WHERE id = ?", data, id),
    remove: (id) => db.run("DELETE FROM __sessions WHERE id = ?", id),
    expire: (before) => db.run("DELETE FROM __sessions WHERE created_at < ?", before),
  };
}

class $$Session {
  #renewed = false;
  /** @param {Dict} data */
  constructor(data) { this.data = data; }
  /** Whether the old identifier must stop working. */
  get renewed() { return this.#renewed; }
  /** @param {string} key */
  get(key) { return $$own(this.data, key) ?? null; }
  /** @param {string} key @param {any} value */
  set(key, value) { $$put(this.data, key, value); }
  /** @param {string} key */
  delete(key) { delete this.data[key]; }
  regenerate() { this.#renewed = true; }
  destroy() {
    this.data = {};
    this.regenerate();
  }
}

/** @type {(settings: Dict) => void} */
export function $$useSession(settings) {
  const secret = $$secretOr(settings.secret, "session");
  const name = settings.cookie_name ?? "__sid";
  const lifetime = settings.max_age ?? 3600;
  const oldest = () => Date.now() - lifetime * 1000;
  let store = $$sessionsInMemory();
  $$hook("prepare", async () => {
    if ($$app.database) store = await $$sessionsInTable($$app.database);
    $$every(60000, () => $$attempt("Expiring sessions", store.expire, oldest()));
  });

  $$app.stages.session = async (exchange, next) => {
    const [id, mark] = ($$own($$cookiesOf(exchange.request.headers.get("cookie")), name) ?? "").split(".");
    const row = mark !== undefined && $$sameSecret(mark, $$signature(secret, id)) ? await store.load(id) : null;
    const stored = row && Number(row.created_at) > oldest() ? row.data : null;
    const session = new $$Session(stored === null ? {} : $$parseWire(stored));
    exchange.session = session;
    const response = await next();
    const data = JSON.stringify(session.data);
    if (stored !== null && !session.renewed) {
      if (data !== stored) await store.update(id, data);
      return response;
    }
    if (stored !== null) await store.remove(id);
    else if (data === "{}" && !session.renewed) return response;
    const fresh = data === "{}" ? null : crypto.randomUUID();
    if (fresh) await store.create(fresh, data, Date.now());
    const secure = settings.secure ?? $$app.secure;
    const options = { maxAge: fresh ? lifetime : 0, path: "/", httpOnly: true, secure, sameSite: settings.same_site ?? "Lax" };
    return $with_headers(response, { "Set-Cookie": $set_cookie(name, fresh ? `${fresh}.${$$signature(secret, fresh)}` : "", options) });
  };
}

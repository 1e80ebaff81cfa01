// The supervisor of `tova dev`: it builds, runs the servers, and tells open pages what happened.
import * as $$fs from "node:fs";
import * as $$path from "node:path";
import { $sleep } from "../library/functions.js";
import { $try_fn } from "../library/outcomes.js";
import { $escape_html } from "../library/strings.js";
import { $$portVariable, $$refuse } from "../server/app.js";
import { $$loadPages, $$reloadScript } from "../server/pages.js";

/** What changes whenever a source below `path` does. @type {(path: string) => string} */
function $$fingerprint(path) {
  return $try_fn(() => {
    const stat = $$fs.statSync(path);
    if (!stat.isDirectory()) return `${path} ${stat.size} ${stat.mtimeMs}\n`;
    const entries = $$fs.readdirSync(path, { withFileTypes: true }).filter(({ name }) => name[0] !== "." && name !== "node_modules");
    return entries.filter((entry) => entry.isDirectory() || entry.name.endsWith(".tova")).map(({ name }) => $$fingerprint($$path.join(path, name))).join("");
  }).value ?? "";
}

/** Passes a child's complaints on, and gives the last of them. @type {(stream: any) => Promise<string>} */
async function $$relayed(stream) {
  const decoder = new TextDecoder();
  let text = "";
  for await (const chunk of stream) {
    process.stderr.write(chunk);
    text = (text + decoder.decode(chunk, { stream: true })).slice(-20000);
  }
  return text;
}

class $$Supervisor {
  /** Counts the builds that pages may have come from. */
  #build = 0;
  /** Why the last build or start failed. @type {string | null} */
  #failure = null;
  /** @type {Set<ReadableStreamDefaultController>} */
  #listeners = new Set();
  /** @type {any[]} */
  #children = [];
  /** Holds the first port while no server does. @type {any} */
  #standIn = null;
  #hostname = process.env.HOST || undefined;

  /** @param {Dict} plan */
  constructor(plan) {
    this.plan = plan;
    const serve = (/** @type {number} */ port) => Bun.serve({ port, hostname: this.#hostname, idleTimeout: 0, fetch: (request) => this.#subscribe(request) });
    const events = (plan.port + 100 <= 65535 && $try_fn(() => serve(plan.port + 100)).value) || serve(0);
    process.env.TOVA_DEV_RELOAD_PORT = String(events.port);
  }

  /** Errors quote the sources, so only pages of this host may read them. @param {Request} request */
  #subscribe(request) {
    const address = new URL(request.url);
    const origin = request.headers.get("origin") ?? address.origin;
    if (address.pathname !== "/__tova_reload" || URL.parse(origin)?.hostname !== address.hostname) return new Response(null, { status: 404 });
    /** @type {ReadableStreamDefaultController} */
    let listener;
    const body = new ReadableStream({
      start: (controller) => {
        this.#listeners.add((listener = controller));
        const isOld = Number(address.searchParams.get("build") ?? this.#build) < this.#build;
        listener.enqueue(`retry: 500\n\n${isOld || this.#failure !== null ? this.#news() : ""}`);
      },
      cancel: () => void this.#listeners.delete(listener),
    });
    return new Response(body, { headers: { "Content-Type": "text/event-stream", "Cache-Control": "no-cache", "Access-Control-Allow-Origin": origin } });
  }

  #news() { return this.#failure === null ? "data: reload\n\n" : `event: failure\ndata: ${JSON.stringify(this.#failure)}\n\n`; }

  /** @param {string | null} failure */
  #announce(failure) {
    this.#failure = failure;
    for (const listener of this.#listeners) listener.enqueue(this.#news());
  }

  /** @param {(request: Request) => Response} fetch */
  #holdPort(fetch) {
    this.#standIn?.stop(true);
    const started = $try_fn(() => Bun.serve({ port: this.plan.port, hostname: this.#hostname, reusePort: false, fetch }));
    this.#standIn = started.value ?? $$refuse(`Error: port ${this.plan.port} is in use; choose another with --port`);
  }

  /** @param {string} reason @param {boolean} portIsFree */
  #fail(reason, portIsFree) {
    const page = () => `<!DOCTYPE html><meta charset="utf-8"><body><pre id="tova-error">${$escape_html(this.#failure)}</pre>${$$reloadScript(process.env.TOVA_DEV_RELOAD_PORT ?? "")}</body>`;
    if (portIsFree) this.#holdPort(() => new Response(page(), { status: 500, headers: { "Content-Type": "text/html; charset=utf-8" } }));
    this.#announce(reason);
  }

  async stop() {
    const children = this.#children;
    this.#children = [];
    this.#standIn?.stop(true);
    this.#standIn = null;
    for (const child of children) child.kill("SIGTERM");
    await Promise.all(children.map((child) => child.exited));
  }

  /** Gives whether it has come up. @param {string} file @param {Dict} variables @param {boolean} isFirst @returns {Promise<boolean>} */
  #start(file, variables, isFirst) {
    return new Promise((resolve) => {
      const env = { ...process.env, TOVA_SCRIPT: undefined, ...variables };
      const child = Bun.spawn([process.execPath, "run", "--no-install", file], { env, stdout: "inherit", stderr: "pipe", ipc: () => resolve(true) });
      this.#children.push(child);
      Promise.all([$$relayed(child.stderr), child.exited]).then(([complaints, status]) => {
        if (this.#children.includes(child)) this.#fail(`${$$path.basename(file)} stopped with status ${status}\n\n${complaints}`, isFirst);
        resolve(false);
      });
    });
  }

  async rebuild() {
    const result = $$path.join(this.plan.directory, "plan.json");
    const compiler = Bun.spawn(this.plan.command, { env: { ...process.env, TOVA_DEV_PLAN: result }, stdout: "inherit", stderr: "pipe" });
    const complaints = await $$relayed(compiler.stderr);
    if ((await compiler.exited) !== 0) return this.#fail(complaints, this.#children.length === 0 && !this.#standIn);
    /** @type {{servers: Dict[], pages: Record<string, string>}} */
    const { servers, pages } = JSON.parse($$fs.readFileSync(result, "utf8"));
    await this.stop();
    this.#failure = null;
    process.env.TOVA_DEV_BUILD = String(++this.#build);
    const ports = Object.fromEntries(servers.flatMap(({ name }, i) => (name === null ? [] : [[$$portVariable(name), String(this.plan.port + i)]])));
    const started = servers.map(({ file }, i) => this.#start(file, { ...ports, PORT: String(this.plan.port + i), TOVA_DEV_PAGE: i === 0 ? pages["/"] : undefined }, i === 0));
    if (servers.length === 0) {
      const serve = await $$loadPages(pages);
      this.#holdPort((request) => serve({ method: request.method, path: new URL(request.url).pathname, request }) ?? new Response("Not Found", { status: 404 }));
    }
    if (!(await Promise.all(started)).every(Boolean)) return;
    console.log(`${this.#build === 1 ? "Ready" : "Rebuilt"}: http://localhost:${this.plan.port}/`);
    this.#announce(null);
  }
}

/** @type {(plan: Dict) => Promise<never>} */
export async function $$develop(plan) {
  const supervisor = new $$Supervisor(plan);
  const quit = () => supervisor.stop().then(() => process.exit(0));
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, quit);
  for (let seen = null, parent = process.ppid; ; await $sleep(150)) {
    if (process.ppid !== parent) await quit();
    const current = $$fingerprint(plan.root) + $$fingerprint("tova.toml");
    if (current !== seen) await supervisor.rebuild();
    seen = current;
  }
}

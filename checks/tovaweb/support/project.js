// Temporary Tova projects, and the processes that they start. Everything listens on loopback only.
import { afterAll } from "bun:test";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

export const TOVA = process.env.TOVA_TEST_BINARY ?? resolve(import.meta.dir, "../../../build/bin/tova");

const cleanups = [];

/** Runs `f` when the file's tests have ended, the last one given first. */
export const atEnd = (f) => void cleanups.unshift(f);

afterAll(async () => {
  for (const f of cleanups.splice(0)) await f();
});

/** Polls until `f` gives something true, and gives that. */
export async function until(f, what = f) {
  for (const deadline = Date.now() + 60000; Date.now() < deadline; await Bun.sleep(20)) {
    const found = await f();
    if (found) return found;
  }
  throw new Error(`Waited in vain for ${typeof what === "function" && what !== f ? what() : what}`);
}

/** The first of `count` consecutive free ports. They lie below those that the system hands out. */
export function freePort(count = 1) {
  for (;;) {
    const first = 20000 + Math.floor(Math.random() * 10000);
    try {
      for (let i = 0; i < count; i++) Bun.listen({ hostname: "127.0.0.1", port: first + i, socket: { data() {} } }).stop(true);
      return first;
    } catch (thrown) {
      if (thrown.code !== "EADDRINUSE") throw thrown;
    }
  }
}

export class Running {
  output = "";

  constructor(command, options) {
    this.child = Bun.spawn(command, { ...options, stdout: "pipe", stderr: "pipe" });
    const collect = async (stream) => {
      for await (const chunk of stream) this.output += Buffer.from(chunk).toString();
    };
    this.ended = Promise.all([collect(this.child.stdout), collect(this.child.stderr)]).then(() => this.child.exited);
    atEnd(() => this.stop());
  }

  /** Waits until the output matches. */
  async prints(pattern) {
    let over = false;
    this.ended.then(() => (over = true));
    await until(() => over || pattern.test(this.output), () => `${pattern} in:\n${this.output}`);
    if (!pattern.test(this.output)) throw new Error(`It ended without ${pattern}:\n${this.output}`);
    return this.output.match(pattern);
  }

  /** Waits for the banner. */
  async ready() {
    const [, scheme, port] = await this.prints(/running on (https?):\/\/localhost:(\d+)\//);
    return Object.assign(this, { port, url: `${scheme}://127.0.0.1:${port}` });
  }

  stop(signal = "SIGTERM") {
    this.child.kill(signal);
    return this.ended;
  }

  /** `{status, headers, text, data}`; the option `json` is sent as such. */
  async ask(method, path, { json, headers, ...options } = {}) {
    const typed = json === undefined ? {} : { "Content-Type": "application/json" };
    const response = await fetch(this.url + path, { method, redirect: "manual", body: JSON.stringify(json), headers: { ...typed, ...headers }, ...options });
    const text = await response.text();
    const isJson = text !== "" && response.headers.get("content-type")?.includes("json") && options.decompress !== false;
    return { status: response.status, headers: response.headers, text, data: isJson ? JSON.parse(text) : undefined };
  }

  get(path, headers) { return this.ask("GET", path, { headers }); }

  post(path, json, headers) { return this.ask("POST", path, { json, headers }); }

  /** The result of a remote call that must succeed. */
  async call(name, ...args) {
    const answer = await this.post(`/rpc/${name}`, { __args: args });
    if (answer.status !== 200) throw new Error(`${name} gave ${answer.status} ${answer.text}\n${this.output}`);
    return answer.data.result;
  }

  /** Sends bytes that `fetch` would tidy up, and gives the whole answer. */
  async raw(target, rest = "\r\n") {
    let answer = "";
    const request = `${target} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n${rest}`;
    const socket = await Bun.connect({ hostname: "127.0.0.1", port: Number(this.port), socket: { data: (_, bytes) => void (answer += bytes) } });
    socket.write(request);
    await until(() => /\r\n\r\n/.test(answer));
    socket.end();
    return answer;
  }

  /** An open WebSocket with the list `heard`, or null if it is refused. */
  socket(path = "/", headers = {}) {
    const ws = Object.assign(new WebSocket(this.url.replace("http", "ws") + path, { headers }), { heard: [] });
    ws.onmessage = (event) => ws.heard.push(event.data);
    return new Promise((done) => Object.assign(ws, { onopen: () => done(ws), onclose: () => done(null) }));
  }
}

export class Project {
  directory = mkdtempSync(join(tmpdir(), "tovaweb-"));

  /** `files` is the text of src/app.tova, or the texts by path. */
  constructor(files = {}) {
    atEnd(() => rmSync(this.directory, { recursive: true, force: true }));
    for (const [path, text] of Object.entries(typeof files === "string" ? { "src/app.tova": files } : files)) this.write(path, text);
  }

  static example(name) {
    const project = new Project();
    cpSync(resolve(import.meta.dir, "../../../docs/examples/tova", name), project.directory, { recursive: true });
    return project;
  }

  path(name) { return join(this.directory, name); }

  read(name) { return readFileSync(this.path(name), "utf8"); }

  write(name, text) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    // A watcher must never see half a file.
    writeFileSync(this.path(".writing"), text);
    renameSync(this.path(".writing"), this.path(name));
  }

  spawn(command, variables) {
    const env = { PATH: process.env.PATH, HOME: this.directory, TMPDIR: process.env.TMPDIR, HOST: "127.0.0.1", PORT: "0", ...variables };
    return new Running(command, { cwd: this.directory, env });
  }

  /** The output of a command that must succeed. */
  async tova(...words) {
    const run = this.spawn([TOVA, ...words]);
    if ((await run.ended) !== 0) throw new Error(`tova ${words.join(" ")} failed:\n${run.output}`);
    return run.output;
  }

  /** Starts a built server, without waiting for it. */
  launch(variables, file = "app.server.js") { return this.spawn([process.execPath, "--no-install", `.tova-out/${file}`], variables); }

  async serve(variables, file) {
    await this.tova("build");
    return this.launch(variables, file).ready();
  }
}

export const serve = (files, variables) => new Project(files).serve(variables);

// Headless Chromium, driven over its DevTools protocol.
import { Project, atEnd, until } from "./project.js";

const FLAGS = ["--headless", "--no-sandbox", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update",
  "--disable-dev-shm-usage", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--remote-debugging-port=0"];

async function connect() {
  const profile = new Project();
  const running = profile.spawn([process.env.TOVA_TEST_CHROMIUM ?? "chromium", ...FLAGS, `--user-data-dir=${profile.directory}`, "about:blank"]);
  const socket = new WebSocket((await running.prints(/ws:\/\/\S+(?=\n)/))[0]);
  await new Promise((done) => (socket.onopen = done));
  const waiting = new Map();
  const pages = new Map();
  let count = 0;
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    if (message.id) waiting.get(message.id)(message);
    else pages.get(message.sessionId)?.hear(message);
  };
  const send = (method, params, sessionId) =>
    new Promise((done, fail) => {
      waiting.set(++count, ({ result, error }) => (error ? fail(new Error(`${method}: ${error.message}`)) : done(result)));
      socket.send(JSON.stringify({ id: count, method, params, sessionId }));
    });
  atEnd(() => {
    send("Browser.close").catch(() => {});
    return running.ended;
  });
  return { send, pages };
}

let browser;

export class Page {
  /** Uncaught exceptions, and what went to `console.error`. */
  errors = [];

  /** A page with storage and cookies of its own. */
  static async open(url) {
    const { send, pages } = await (browser ??= connect());
    const { browserContextId } = await send("Target.createBrowserContext");
    const { targetId } = await send("Target.createTarget", { url: "about:blank", browserContextId });
    const { sessionId } = await send("Target.attachToTarget", { targetId, flatten: true });
    const page = Object.assign(new Page(), { send: (method, params) => send(method, params, sessionId) });
    pages.set(sessionId, page);
    await page.send("Runtime.enable");
    await page.send("Emulation.setFocusEmulationEnabled", { enabled: true });
    await page.send("Emulation.setDeviceMetricsOverride", { width: 800, height: 520, deviceScaleFactor: 1, mobile: false });
    await page.visit(url);
    return page;
  }

  hear({ method, params }) {
    if (method === "Runtime.exceptionThrown") this.errors.push(params.exceptionDetails.exception?.description);
    if (method === "Runtime.consoleAPICalled" && params.type === "error") this.errors.push(params.args.map((each) => each.description ?? each.value).join(" "));
  }

  async visit(url) {
    await this.run("window.left = true");
    await this.send("Page.navigate", { url });
    await this.waitFor("!window.left && document.readyState === 'complete'");
  }

  /** The value of some JavaScript, in which `$` and `$$` select elements. */
  async run(code) {
    const { result, exceptionDetails } = await this.send("Runtime.evaluate", { expression: `{${code}}`, awaitPromise: true, returnByValue: true, includeCommandLineAPI: true });
    if (exceptionDetails) throw new Error(`${exceptionDetails.exception?.description}\n${this.errors.join("\n")}`);
    return result.value;
  }

  waitFor(code) { return until(() => this.run(code).catch(() => false), () => `${code}\n${this.errors.join("\n")}`); }

  shows(text) { return this.waitFor(`document.body.innerText.includes(${JSON.stringify(text)})`); }

  texts(selector) { return this.run(`$$(${JSON.stringify(selector)}).map((each) => each.textContent)`); }

  async text(selector) { return (await this.texts(selector))[0]; }

  /** Clicks with the mouse on the first match, or the first with that text. */
  async click(selector, text) {
    const element = `$$(${JSON.stringify(selector)}).find((each) => ${text === undefined} || each.textContent === ${JSON.stringify(text)})`;
    const [x, y] = await this.waitFor(`const e = ${element}; e.scrollIntoView({ block: "nearest" }); const r = e.getBoundingClientRect(); [r.x + r.width / 2, r.y + r.height / 2]`);
    for (const type of ["mousePressed", "mouseReleased"]) await this.send("Input.dispatchMouseEvent", { type, x, y, button: "left", clickCount: 1 });
  }

  /** Replaces a field's text by typing. */
  async type(selector, text) {
    await this.waitFor(`const e = $(${JSON.stringify(selector)}); e.focus(); e.select(); true`);
    await this.send("Input.insertText", { text });
  }

  /** Keeps a picture if TOVA_TEST_SCREENSHOTS names a directory. */
  async screenshot(name) {
    if (!process.env.TOVA_TEST_SCREENSHOTS) return;
    await this.run("Promise.all(document.getAnimations().map((each) => each.finished))");
    const { data } = await this.send("Page.captureScreenshot");
    await Bun.write(`${process.env.TOVA_TEST_SCREENSHOTS}/${name}.png`, Buffer.from(data, "base64"));
  }
}

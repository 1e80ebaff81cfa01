// The application's pages and their scripts. Nothing else of the output directory is ever served.
import * as $$fs from "node:fs";
import * as $$path from "node:path";
import { $$app, $$hook } from "./app.js";
import { $$isCurrent } from "./assets.js";
import { $$decoded } from "./exchange.js";

/** Under `tova dev`: reloads the page after a build, and shows why one failed. @type {(port: string) => string} */
export const $$reloadScript = (port) => `<script>{
const events = new EventSource("//" + location.hostname + ":${Number(port)}/__tova_reload?build=${Number(process.env.TOVA_DEV_BUILD)}");
events.onmessage = () => location.reload();
events.addEventListener("failure", (event) => {
  const box = document.getElementById("tova-error") ?? document.body.appendChild(document.createElement("pre"));
  box.id = "tova-error";
  box.style.cssText = "position:fixed;inset:0;z-index:2147483647;margin:0;padding:2rem;overflow:auto;background:#1c1917f2;color:#fecaca;font:14px/1.5 ui-monospace,monospace";
  box.textContent = JSON.parse(event.data);
});
}</script>`;

/** A script with all that it imports, since only the script itself is served. @type {(path: string, code: string) => Promise<string>} */
async function $$withImports(path, code) {
  if (!globalThis.Bun || new Bun.Transpiler({ loader: "js" }).scanImports(code).length === 0) return code;
  const built = await Bun.build({ entrypoints: [path], target: "browser", throw: false });
  if (built.success) return built.outputs[0].text();
  const problem = `The page's imports cannot be bundled: ${built.logs.map((log) => log.message).join("; ")}`;
  console.error(problem);
  return `throw new Error(${JSON.stringify(problem)});`;
}

/**
 * Reads pages, given by their address, and the scripts that they name.
 * @type {(pages: Record<string, string>) => Promise<(exchange: {method: string, path: string, request: Request}) => Response | null>}
 */
export async function $$loadPages(pages) {
  /** @type {Map<string, {body: string, headers: Record<string, string>}>} */
  const files = new Map();
  const add = (/** @type {string} */ address, /** @type {string} */ body, /** @type {string} */ type) => {
    const caching = /\.[0-9a-f]{12}\./.test(address) ? "public, max-age=31536000, immutable" : "no-cache";
    files.set(address, { body, headers: { "Content-Type": `${type}; charset=utf-8`, "Cache-Control": caching, ETag: `"${globalThis.Bun?.hash(body) ?? body.length}"` } });
  };
  /** Pages with a router, which also answer for the addresses below their own. @type {string[]} */
  const routed = [];
  for (const [address, file] of Object.entries(pages).filter(([, path]) => $$fs.existsSync(path))) {
    let page = $$fs.readFileSync(file, "utf8");
    const name = $$decoded(page.match(/<script type="module" src="\.\/([^"/]+)"/)?.[1] ?? "");
    if (name) {
      const script = $$path.join($$path.dirname(file), name);
      const code = $$fs.readFileSync(script, "utf8").replace(/\/\/# sourceMappingURL=\S+\s*$/, "");
      add(`/${name}`, await $$withImports(script, code), "text/javascript");
      if ($$fs.existsSync(`${script}.map`) && process.env.TOVA_DEV_RELOAD_PORT && files.get(`/${name}`)?.body === code) {
        add(`/${name}`, `${code}//# sourceMappingURL=${encodeURIComponent(name)}.map\n`, "text/javascript");
        add(`/${name}.map`, $$fs.readFileSync(`${script}.map`, "utf8"), "application/json");
      }
    }
    page = page.replace('<script type="module" src="./', '<script type="module" src="/');
    if (process.env.TOVA_DEV_RELOAD_PORT) page = page.replace("</body>", () => `${$$reloadScript(process.env.TOVA_DEV_RELOAD_PORT ?? "")}\n</body>`);
    add(address, page, "text/html");
    if (page.includes(" data-routed")) routed.unshift(address);
  }
  return ({ method, path, request }) => {
    if (method !== "GET" && method !== "HEAD") return null;
    const navigates = request.headers.get("accept")?.includes("text/html");
    const owner = navigates ? routed.find((address) => address === "/" || path.startsWith(`${address}/`)) : undefined;
    const file = files.get(path === "/index.html" ? "/" : ($$decoded(path) ?? path)) ?? files.get(owner ?? "");
    if (!file) return null;
    const current = $$isCurrent(request, file.headers.ETag);
    return new Response(current ? null : file.body, { status: current ? 304 : 200, headers: file.headers });
  };
}

/** Serves the pages that lie beside the server's file. Under `tova dev`, TOVA_DEV_PAGE may name one from elsewhere. @type {(pages: Record<string, string>) => void} */
export function $$usePages(pages) {
  $$hook("prepare", async () => {
    const directory = $$path.dirname(decodeURIComponent(new URL(import.meta.url).pathname));
    const files = Object.fromEntries(Object.entries(pages).map(([address, name]) => [address, $$path.join(directory, name)]));
    if (process.env.TOVA_DEV_PAGE) files["/"] ??= process.env.TOVA_DEV_PAGE;
    $$app.fallbacks.pages.push(await $$loadPages(files));
  });
}

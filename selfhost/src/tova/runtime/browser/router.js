// The router, over the browser's history.
import { $$propsWithout } from "./components.js";
import { $$h, $$instance } from "./dom.js";
import { $$computed, $$shared, $$state, $onCleanup, $untrack } from "./reactivity.js";

const $$router = $$shared("router", {
  /** @type {Dict | null} */
  routes: null,
  current: $$state({ path: "/", pathname: "/", params: {}, query: {}, component: null }),
  /** @type {Set<Fn>} */
  listeners: new Set(),
});

/** The parameters, if the path fits the pattern. @type {(pattern: string, path: string) => Dict | null} */
function $$matchPath(pattern, path) {
  const decode = (/** @type {string} */ s) => new URLSearchParams(`v=${s.replace(/[+&]/g, encodeURIComponent)}`).get("v");
  const parts = path.split("/").filter(Boolean).map(decode);
  /** @type {Dict} */
  const params = {};
  for (const segment of pattern.split("/").filter(Boolean)) {
    if (segment[0] === "*") return { ...params, [segment.slice(1) || "*"]: parts.join("/") };
    const part = parts.shift();
    if (segment[0] !== ":" ? part !== segment : part === undefined && !segment.endsWith("?")) return null;
    if (segment[0] === ":" && part !== undefined) params[segment.replace(/^:|\?$/g, "")] = part;
  }
  return parts.length === 0 ? params : null;
}

function $$matchAddress() {
  const { pathname, search } = window.location;
  const routes = $$router.routes ?? {};
  const query = Object.fromEntries(new URLSearchParams(search));
  const path = Object.keys(routes).find((pattern) => pattern !== "404" && pattern !== "*" && $$matchPath(pattern, pathname));
  const found = path === undefined ? { path: pathname, params: {}, component: routes["404"] ?? routes["*"] ?? null } : { path, params: $$matchPath(path, pathname), component: routes[path] };
  const route = { ...found, pathname, query };
  $$router.current.value = route;
  for (const f of [...$$router.listeners]) $untrack(() => f(path === undefined ? null : route));
}

/** Follows a plain click on a link of this origin. @type {(event: any) => void} */
function $$followLink(event) {
  const link = event.target.closest?.("a[href]");
  if (!link || event.defaultPrevented || event.button !== 0 || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
  const { origin, pathname, search } = window.location;
  if (link.origin !== origin || (link.target && link.target !== "_self") || link.hasAttribute("download") || link.rel === "external") return;
  if (link.getAttribute("href").includes("#") && link.pathname === pathname && link.search === search) return;
  event.preventDefault();
  $navigate(link.href);
}

/** Gives each pattern its component, and matches the current address. "404" or "*" is the fallback. @type {(routes: Dict) => void} */
export function $defineRoutes(routes) {
  if (!$$router.routes) {
    window.addEventListener("popstate", $$matchAddress);
    document.addEventListener("click", $$followLink);
  }
  $$router.routes = routes;
  $$matchAddress();
}

/** Goes to a path of this application. With `replace`, it takes the place of the current entry. @type {(path: string, options?: Dict) => void} */
export function $navigate(path, options) {
  window.history[options?.replace ? "replaceState" : "pushState"](null, "", path);
  $$matchAddress();
}

/** Shows the matched component, with the path's parameters as props. @type {() => Fn} */
export function $Router() {
  const pathname = $$computed(() => $$router.current.value.pathname);
  const component = $$computed(() => $$router.current.value.component);
  return () => {
    const [, page] = [pathname.value, component.value];
    return typeof page === "function" ? $$instance(page, page.name, $$router.current.current.params) : page;
  };
}

/** An `a` that navigates without loading a page. @type {(props: Dict) => any} */
export function $Link(props) {
  const others = $$propsWithout(props, "children", "to", "href", "onClick");
  const click = (/** @type {Event} */ event) => {
    props.onClick?.(event);
    $$followLink(event);
  };
  return $$h("a", { href: () => props.href ?? props.to, "on:click": click, "...": () => ({ ...others }) }, () => props.children);
}

/** Navigates to `to` when it is shown. @type {(props: Dict) => null} */
export function $Redirect(props) {
  const { to } = props;
  queueMicrotask(() => $navigate(to, { replace: true }));
  return null;
}

/** A getter for `{path, pathname, params, query, component}`; `path` is the matched pattern. @type {() => Fn} */
export const $getCurrentRoute = () => () => $$router.current.value;

/** A getter for the matched pattern. @type {() => Fn} */
export const $getPath = () => () => $$router.current.value.path;

/** A getter for the path's parameters. @type {() => Fn} */
export const $getParams = () => () => $$router.current.value.params;

/** A getter for the query. @type {() => Fn} */
export const $getQuery = () => () => $$router.current.value.query;

/** Calls `f` with the match, or nil, after each change; gives a function that stops that. @type {(f: Fn) => Fn} */
export function $onRouteChange(f) {
  const stop = () => void $$router.listeners.delete(f);
  $$router.listeners.add(f);
  $onCleanup(stop);
  return stop;
}

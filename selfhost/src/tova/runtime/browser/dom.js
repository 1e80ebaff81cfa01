// From markup to DOM nodes.
//
// JSX gives a description, which is built where it is placed: so it has the context and the
// namespace of that place. There is no diffing. Each live attribute, hole, condition and list is a
// computation of its own, and an empty text node marks where it ends.
import { $$items, $$pairs } from "../library/operators.js";
import { $$text, $$truthy } from "../library/values.js";
import { $$applyAttribute, $$exits } from "./attributes.js";
import { $$Owner, $$Signal, $$bind, $$computed, $$now, $$shared, $batch, $untrack } from "./reactivity.js";

/** On a description: the method `(parent, before)` that builds it, and gives its element if it is just one. @type {any} */
export const $$BUILD = Symbol.for("tova.build");

/** While hydrating: for each element, its former children that nobody has adopted yet. @type {{spare: Map<Node, Element[]> | null}} */
const $$hydration = $$shared("hydration", { spare: null });

/** Builds text, a description, a function giving those, a DOM node, or a list of them. @type {(view: any, parent: any, before: Node | null) => Element | null} */
export function $$build(view, parent, before) {
  if (view == null) return null;
  if (view[$$BUILD]) return view[$$BUILD](parent, before);
  if (typeof view === "function") $$hole(view, parent, before);
  else if (view instanceof Promise) $$hole($$settled(view), parent, before);
  else if (!Array.isArray(view)) parent.insertBefore(typeof view.cloneNode === "function" ? view : document.createTextNode($$text(view)), before);
  else if (view.length === 1) return $$build(view[0], parent, before);
  else for (const each of view) $$build(each, parent, before);
  return null;
}

/** A live view of what a component that waits will give. @type {(promise: Promise<any>) => Fn} */
function $$settled(promise) {
  const outcome = new $$Signal(() => null);
  promise.then((view) => (outcome.value = () => view), (thrown) => (outcome.value = () => { throw thrown; }));
  return () => outcome.value();
}

/** @type {(parent: any, before: Node | null) => Text} */
export const $$marker = (parent, before) => parent.insertBefore(document.createTextNode(""), before);

/** @type {(element: Element) => void} */
function $$offerChildren(element) {
  $$hydration.spare?.set(element, [...element.children]);
  element.replaceChildren();
}

/** @type {(tag: string, parent: any) => Element} */
function $$createElement(tag, parent) {
  const spare = $$hydration.spare?.get(parent);
  const at = spare?.findIndex((element) => element.localName === tag) ?? -1;
  if (spare && at >= 0) {
    const [adopted] = spare.splice(at, 1);
    $$offerChildren(adopted);
    return adopted;
  }
  const svg = "http://www.w3.org/2000/svg";
  const inSvg = tag === "svg" || (parent.namespaceURI === svg && parent.localName !== "foreignObject");
  return inSvg ? document.createElementNS(svg, tag) : document.createElement(tag);
}

class $$Element {
  /** @param {string} tag @param {Dict | null} attributes @param {List} children */
  constructor(tag, attributes, children) {
    this.tag = tag;
    this.attributes = attributes;
    this.children = children;
  }

  /** @param {any} parent @param {Node | null} before */
  [$$BUILD](parent, before) {
    const { attributes, children } = this;
    const element = $$createElement(this.tag, parent);
    // The value of a `select` needs its options, so the children come first.
    for (let i = 0; i < children.length; i++) $$build(children[i], element, null);
    for (const name in attributes) $$applyAttribute(element, name, attributes[name], attributes);
    return parent.insertBefore(element, before);
  }
}

/** @type {(tag: string, attributes: Dict | null, ...children: List) => $$Element} */
export const $$h = (tag, attributes, ...children) => new $$Element(tag, attributes, children);

/** A description from a function of its place. @type {(build: (parent: any, before: Node | null) => any) => Dict} */
export const $$placed = (build) => ({ [$$BUILD]: build });

/** Removes the nodes from `first` up to `end`, which stays. One with a transition goes when that has played. @type {(first: any, end: Node | null) => void} */
export function $$removeRange(first, end) {
  for (let node = first; node && node !== end; ) {
    const leaving = node;
    node = node.nextSibling;
    const exit = $$exits.get(leaving);
    if (exit) exit().then(() => leaving.remove());
    else leaving.remove();
  }
}

/** `{e}`. Text is shown by the marker itself. @type {(read: Fn, parent: any, before: Node | null) => void} */
function $$hole(read, parent, before) {
  const end = $$marker(parent, before);
  /** @type {Text | null} */
  let start = null;
  $$bind(() => {
    if (start) $$removeRange(start.nextSibling, end);
    const view = read();
    const isText = view == null || (typeof view !== "object" && typeof view !== "function");
    const text = isText && view != null ? String(view) : "";
    if (end.data !== text) end.data = text;
    if (isText) return;
    start ??= $$marker(end.parentNode, end);
    $untrack(() => $$build(view, end.parentNode, end));
  });
}

/** `if`, `elif` and `else` in markup; a branch stays for as long as `choose` gives its index. @type {(choose: () => number, ...branches: Fn[]) => Dict} */
export const $$branch = (choose, ...branches) =>
  $$placed((parent, before) => {
    const chosen = $$computed(choose);
    $$hole(() => $untrack(branches[chosen.value] ?? (() => null)), parent, before);
    return null;
  });

/** One element of a `for`, with its nodes and its variables. */
class $$Row extends $$Owner {
  /** @type {any} */
  first = null;
  /** @type {any} */
  last = null;
  /** Its index before this update. */
  place = -1;

  /** @param {$$Owner} list @param {any} key @param {any} a @param {any} b */
  constructor(list, key, a, b) {
    super(list, true);
    this.key = key;
    this.a = new $$Signal(a);
    this.b = new $$Signal(b);
  }

  /** @param {Fn} body @param {any} parent @param {any} before */
  build(body, parent, before) {
    const previous = before.previousSibling;
    this.first = this.last = this.guard(() => $$build(body(this.a, this.b), parent, before));
    if (this.first) return;
    this.first = $$marker(parent, previous.nextSibling);
    this.last = $$marker(parent, before);
  }

  /** Moves without losing focus or other state, where the browser can. @param {any} parent @param {Node} before */
  move(parent, before) {
    const focused = /** @type {any} */ (document.activeElement);
    for (let node = this.first, next; node; node = next) {
      next = node === this.last ? null : node.nextSibling;
      if (parent.moveBefore && parent.isConnected) parent.moveBefore(node, before);
      else parent.insertBefore(node, before);
    }
    if (focused !== document.activeElement) focused?.focus({ preventScroll: true });
  }

  remove() {
    this.dispose();
    $$removeRange(this.first, this.last.nextSibling);
  }
}

/** Marks with 1 the most rows that are in order already, and so need not move. @type {(rows: $$Row[]) => Uint8Array} */
function $$longestRun(rows) {
  /** For each length, the index at which the best run of that length ends. @type {number[]} */
  const ends = [];
  const previous = new Array(rows.length);
  rows.forEach((row, i) => {
    if (row.place < 0) return;
    let low = 0;
    let high = ends.length;
    if (high > 0 && rows[ends[high - 1]].place < row.place) low = high;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (rows[ends[middle]].place < row.place) low = middle + 1;
      else high = middle;
    }
    previous[i] = low > 0 ? ends[low - 1] : -1;
    ends[low] = i;
  });
  const run = new Uint8Array(rows.length);
  for (let i = ends.at(-1) ?? -1; i >= 0; i = previous[i]) run[i] = 1;
  return run;
}

/** Puts rows in order before `end`, and builds the new ones from first to last. @type {(rows: $$Row[], body: Fn, end: Text) => void} */
function $$arrange(rows, body, end) {
  const parent = end.parentNode;
  const stays = $$longestRun(rows);
  let ahead = 0;
  rows.forEach((row, i) => {
    if (stays[i]) return;
    for (ahead = Math.max(ahead, i); ahead < rows.length && !stays[ahead]; ) ahead++;
    const before = rows[ahead]?.first ?? end;
    if (row.place < 0) row.build(body, parent, before);
    else row.move(parent, before);
  });
  rows.forEach((row, i) => (row.place = i));
}

/**
 * `for` in markup. `body`, `key` and `when` get the loop's variables as cells. Without a key, rows are matched by
 * position. Options: `pairs` for two variables, `key`, `when`.
 * @type {(source: Fn, body: Fn, options?: Dict) => Dict}
 */
export const $$each = (source, body, { pairs, key: keyOf, when } = {}) =>
  $$placed((parent, before) => {
    $$marker(parent, before);
    const end = $$marker(parent, before);
    /** @type {$$Row[]} */
    let rows = [];
    $$now.owner?.onDispose(() => rows.forEach((row) => row.dispose()));
    $$bind(() => {
      const list = /** @type {$$Owner} */ ($$now.owner);
      const [a, b] = [{ value: null }, { value: null }];
      const wanted = [];
      for (const item of (pairs ? $$pairs : $$items)(source() ?? [])) {
        a.value = pairs ? item[0] : item;
        b.value = pairs ? item[1] : null;
        if (!when || $$truthy(when(a, b))) wanted.push(keyOf ? keyOf(a, b) : wanted.length, a.value, b.value);
      }
      rows = $$reconcile(rows, wanted, list);
      $$arrange(rows, body, end);
    });
    return null;
  });

/** Keeps the rows whose keys are still wanted. `wanted` holds a key and two values for each row. @type {(old: $$Row[], wanted: List, list: $$Owner) => $$Row[]} */
function $$reconcile(old, wanted, list) {
  /** @type {$$Row[]} */
  const rows = new Array(wanted.length / 3);
  /** The rows that are not at their old place. @type {Map<any, $$Row>} */
  const displaced = new Map();
  old.forEach((row, i) => {
    if (i < rows.length && row.key === wanted[3 * i]) rows[i] = row;
    else if (displaced.has(row.key)) row.remove();
    else displaced.set(row.key, row);
  });
  for (let i = 0; i < rows.length; i++) {
    const key = wanted[3 * i];
    if (!rows[i]) {
      rows[i] = displaced.get(key) ?? new $$Row(list, key, wanted[3 * i + 1], wanted[3 * i + 2]);
      displaced.delete(key);
    }
    rows[i].a.value = wanted[3 * i + 1];
    rows[i].b.value = wanted[3 * i + 2];
  }
  for (const row of displaced.values()) row.remove();
  return rows;
}

/** Cells for the names of a pattern, which `read` gives as a list. @type {(count: number, read: Fn) => Cell[]} */
export const $$parts = (count, read) => Array.from({ length: count }, (_, i) => ({ get value() { return read()[i]; } }));

/** A component's parameter. @type {(props: Dict | undefined, name: string, fallback?: Fn) => Cell} */
export function $$prop(props, name, fallback) {
  const preset = fallback && $$computed(fallback);
  return {
    get value() {
      const v = props?.[name];
      return v === undefined ? (preset?.value ?? null) : v;
    },
    set value(v) {
      const write = Object.getOwnPropertyDescriptor(props ?? {}, name)?.set;
      if (!write) throw new Error(`The prop '${name}' cannot be written; pass it as bind:${name}={...}`);
      write(v);
    },
  };
}

/** Live props, from a function for each. That under "..." gives those that were spread, and a bound one has `[read, write]`. @type {(readers: Dict) => Dict} */
export function $$props({ "...": spread, ...readers }) {
  const props = {};
  for (const name in readers) {
    const reader = readers[name];
    const access = typeof reader === "function" ? { get: reader } : { get: reader[0], set: reader[1] };
    Object.defineProperty(props, name, Object.assign(access, { enumerable: true, configurable: true }));
  }
  if (!spread) return props;
  return new Proxy(props, {
    get: (own, name) => (Object.hasOwn(own, name) ? Reflect.get(own, name) : spread()[name]),
    ownKeys: (own) => [...new Set([...Object.keys(spread()), ...Object.keys(own)])],
    getOwnPropertyDescriptor: (own, name) => Object.getOwnPropertyDescriptor(own, name) ?? Object.getOwnPropertyDescriptor({ ...spread() }, name),
  });
}

/** An instance of a component. @type {(component: any, name: string, props: Dict) => Dict} */
export const $$instance = (component, name, props) =>
  $$placed((parent, before) => {
    if (typeof component !== "function") throw new TypeError(`<${name}> is not a component`);
    const owner = new $$Owner($$now.owner);
    owner.component = name;
    const element = owner.guard(() => $$build(component(props), parent, before));
    element?.setAttribute("data-tova-component", name);
    return element ?? null;
  });

/** @type {Set<string>} */
const $$sheets = new Set();

/** Adds a component's scoped CSS to the head, once. @type {(scope: string, css: string) => void} */
export function $$style(scope, css) {
  if ($$sheets.has(scope)) return;
  $$sheets.add(scope);
  const sheet = document.head.appendChild(document.createElement("style"));
  sheet.setAttribute("data-tova-style", scope);
  sheet.textContent = css;
}

/** @type {(component: any, target: Element) => Fn} */
function $$renderInto(component, target) {
  const root = new $$Owner(null);
  const view = typeof component === "function" ? $$instance(component, component.name.replace(/\$.*/, ""), {}) : component;
  $$offerChildren(target);
  $batch(() => root.guard(() => $$build(view, target, null)));
  return () => {
    root.dispose();
    target.replaceChildren();
  };
}

/** Shows a component in place of an element's content, and gives a function that removes it. @type {(component: any, element: Element) => Fn} */
export const $mount = (component, element) => $$renderInto(component, element);

/** Like `mount`, but keeps the elements that are there already; then fires `tova:hydrated`. @type {(component: any, element: Element) => Fn} */
export function $hydrate(component, element) {
  const startedAt = performance.now();
  $$hydration.spare = new Map();
  const dispose = $$renderInto(component, element);
  $$hydration.spare = null;
  element.dispatchEvent(new CustomEvent("tova:hydrated", { bubbles: true, detail: { duration: performance.now() - startedAt } }));
  return dispose;
}

/** Shows `App` once the document has loaded. @type {(app: Fn) => void} */
export function $$start(app) {
  if (document.readyState === "loading") return document.addEventListener("DOMContentLoaded", () => $$start(app));
  const target = document.getElementById("app");
  (target?.children.length ? $hydrate : $mount)(app, target ?? document.body);
}

// Attributes, listeners and directives of an element. In the attributes that the compiler writes,
// a function is a live value, except under `on:`, `bind:` and `ref`.
import { $$isObject, $$text, $$truthy } from "../library/values.js";
import { $$bind, $$changeInPlace, $$computed, $$shared, $untrack } from "./reactivity.js";

/** For each element with a transition, what plays it backwards. @type {WeakMap<Node, () => Promise<any>>} */
export const $$exits = $$shared("exits", new WeakMap());

/** `class` with the names of `class:name` whose conditions hold. @type {(base: any, toggles?: Dict) => string} */
export function $$classes(base, toggles) {
  let names = base == null || base === false ? "" : typeof base === "object" ? $$classList(base) : String(base);
  for (const name in toggles) if ($$truthy(toggles[name])) names += names === "" ? name : ` ${name}`;
  return names;
}

/** @type {(v: Dict) => string} */
const $$classList = (v) => (Array.isArray(v) ? v.map((each) => $$classes(each)).filter(Boolean).join(" ") : $$classes("", v));

/** Text, an object of properties, or a list of both. @type {(element: any, v: any) => void} */
function $$setStyle(element, v) {
  const parts = [v].flat();
  const text = parts.find((part) => typeof part === "string");
  if (text === undefined) element.removeAttribute("style");
  else element.setAttribute("style", text);
  for (const [name, value] of parts.filter($$isObject).flatMap(Object.entries)) {
    const property = name.startsWith("--") ? name : name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (value != null && value !== false) element.style.setProperty(property, $$text(value));
  }
}

/** @type {(element: any, name: string, v: any) => void} */
function $$setAttribute(element, name, v) {
  switch (name) {
    case "style":
      return $$setStyle(element, v);
    case "innerHTML":
      return void (element.innerHTML = v ?? "");
    case "dangerouslySetInnerHTML":
      return void (element.innerHTML = v?.__html ?? "");
    case "value":
      if (typeof element.value !== "string" || element.localName === "option") break;
      return void (element.value !== $$text(v ?? "") && (element.value = $$text(v ?? "")));
    case "checked": case "disabled": case "readOnly": case "hidden": case "selected": case "muted":
      if (name in element) return void (element[name] = $$truthy(v));
      break;
    case "class":
      if (typeof v === "object") v = $$classes(v);
      if (v === "") v = null;
  }
  if (typeof v === "boolean" && /^(aria-|data-|draggable$|spellcheck$|contenteditable$)/i.test(name)) v = String(v);
  if (v == null || v === false) element.removeAttribute(name);
  else element.setAttribute(name, v === true ? "" : $$text(v));
}

/** A value that the program computed stays data: it becomes no script. @type {(element: any, name: string, v: any) => void} */
function $$setComputed(element, name, v) {
  const isLink = name === "href" || name === "src" || name === "action" || name === "formaction" || name === "xlink:href";
  const runs = isLink && v != null && /^javascript:(?!void\(0\);?$|;?$)/i.test($$text(v).replace(/[^!-\uffff]/g, ""));
  $$setAttribute(element, name, runs ? null : v);
}

/** @type {(element: any, event: string, f: Fn) => void} */
function $$addListener(element, event, f) {
  element.addEventListener(event, (/** @type {Event} */ happened) => $untrack(() => f?.(happened)));
}

/** The keys that a listener's modifiers may name. @type {Dict} */
const $$KEYS = {
  enter: "Enter", escape: "Escape", esc: "Escape", tab: "Tab", space: " ", backspace: "Backspace", delete: "Delete",
  up: "ArrowUp", down: "ArrowDown", left: "ArrowLeft", right: "ArrowRight",
};

/** `on:submit.prevent`, `on:keydown.ctrl.enter`. Other words after a dot are part of the event's name. @type {(element: any, spelled: string, f: any) => void} */
function $$addModifiedListener(element, spelled, f) {
  const held = ["ctrl", "shift", "alt", "meta"];
  const words = spelled.replace("preventDefault", "prevent").replace("stopPropagation", "stop").split(/[.|]/);
  const known = ["prevent", "stop", "self", "once", "capture", "passive", ...held, ...Object.keys($$KEYS)];
  const modifiers = words.splice(Math.max(words.findLastIndex((word) => !known.includes(word)), 0) + 1);
  const has = (/** @type {string} */ word) => modifiers.includes(word);
  const keys = modifiers.flatMap((word) => $$KEYS[word] ?? []);
  const options = { capture: has("capture"), passive: has("passive") };
  const listener = (/** @type {any} */ event) => {
    if (has("self") && event.target !== element) return;
    if ((keys.length > 0 && !keys.includes(event.key)) || held.some((word) => has(word) && !event[`${word}Key`])) return;
    if (has("prevent")) event.preventDefault();
    if (has("stop")) event.stopPropagation();
    if (has("once")) element.removeEventListener(event.type, listener, options);
    if (typeof f === "function") $untrack(() => f(event));
  };
  element.addEventListener(words.join("."), listener, options);
}

/** A listener that an expression gives; it is evaluated again only when state that it read has changed. @type {(read: Fn) => Fn} */
export function $$handler(read) {
  const current = $$computed(read);
  return (event) => typeof current.value === "function" && current.value(event);
}

/** The options of a `select` may come later than its value. @type {(element: any, name: string, read: Fn) => void} */
function $$keepSet(element, name, read) {
  /** @type {any} */
  let shown = $$keepSet;
  $$bind(() => {
    const v = read();
    if (v !== shown || name === "value" || name === "checked" || typeof v === "object") $$setComputed(element, name, (shown = v));
  });
  if (name === "value" && element.localName === "select") {
    new window.MutationObserver(() => $$setAttribute(element, name, shown)).observe(element, { childList: true, subtree: true });
  }
}

/** `bind:value`, `bind:checked` and `bind:group`. @type {(element: any, what: string, access: Fn[]) => void} */
function $$bindBothWays(element, what, [read, assign]) {
  const write = (/** @type {any} */ v) => $$changeInPlace(read, () => assign(v));
  if (what !== "group") {
    $$keepSet(element, what, read);
    return $$addListener(element, what === "value" && element.localName !== "select" ? "input" : "change", () => write(element[what]));
  }
  const isOwn = (/** @type {any} */ v) => $$text(v) === element.value;
  const several = element.type === "checkbox";
  $$keepSet(element, "checked", () => (several ? (read() ?? []).some(isOwn) : isOwn(read())));
  $$addListener(element, "change", () => {
    const others = several ? (read() ?? []).filter((/** @type {any} */ v) => !isOwn(v)) : [];
    write(several ? (element.checked ? [...others, element.value] : others) : element.value);
  });
}

/** @type {(element: any, kind: string, options: any) => void} */
function $$transition(element, kind, options) {
  if (!element.animate) return;
  const { x = 0, y = -20, axis = "y", distance = 20, easing = "ease" } = options ?? {};
  /** @type {Dict} */
  const moves = { scale: "scale(0)", slide: `translate${axis === "x" ? "X" : "Y"}(${distance}px)`, fly: `translate(${x}px, ${y}px)` };
  const away = { opacity: 0, ...(moves[kind] && { transform: moves[kind] }) };
  const timing = { duration: options?.duration ?? (kind === "slide" || kind === "fly" ? 300 : 200), easing };
  element.animate([{ ...away, offset: 0 }], timing);
  $$exits.set(element, () => element.animate([away], { ...timing, fill: "forwards" }).finished.catch(() => null));
}

/** `{...o}`; the written attributes win. @type {(element: any, read: Fn, written: Dict) => void} */
function $$spread(element, read, written) {
  /** @type {Dict} */
  let before = {};
  const heard = new Set();
  $$bind(() => {
    const current = read();
    for (const name of Object.keys({ ...before, ...current })) {
      const event = name.match(/^on:?(.+)/i)?.[1].toLowerCase();
      if (name in written || `on:${event}` in written || name === "children" || name === "key") continue;
      if (event === undefined || !(`on${event}` in element || typeof current[name] === "function")) {
        if (current[name] !== before[name]) $$setComputed(element, name === "className" ? "class" : name, current[name]);
      } else if (!heard.has(name)) {
        heard.add(name);
        $$addListener(element, event, (happened) => typeof before[name] === "function" && before[name](happened));
      }
    }
    before = current;
  });
}

/** @type {(element: any, name: string, v: any, all: Dict) => void} */
export function $$applyAttribute(element, name, v, all) {
  if (name.startsWith("on:")) (/[.|]/.test(name) ? $$addModifiedListener : $$addListener)(element, name.slice(3), v);
  else if (name.startsWith("bind:")) $$bindBothWays(element, name.slice(5), v);
  else if (name.startsWith("transition:")) $$transition(element, name.slice(11), typeof v === "function" ? v() : v);
  else if (name === "...") $$spread(element, v, all);
  else if (name === "ref") void (typeof v === "function" ? v(element) : v && (v.current = element));
  else if (typeof v === "function") $$keepSet(element, name, v);
  else $$setAttribute(element, name, v);
}

// What structs and variants are made of, and how values compare.

/** On a prototype: the `name`, `fields` and `derives` of a struct or sum type. @type {any} */
export const $$TYPE = Symbol.for("tova.type");

/** On the library's collections: their size. @type {any} */
export const $$SIZE = Symbol.for("tova.size");

/** Only false and nil are false. @type {(v: any) => boolean} */
export const $$truthy = (v) => v === true || (v !== false && v != null);

/** Takes the place of the function above under `truthiness = "js"`. @type {(v: any) => boolean} */
export const $$jsTruthy = (v) => Boolean(v);

/** @type {(v: any) => boolean} */
export const $$isObject = (v) => typeof v === "object" && v !== null && !Array.isArray(v);

/** An object literal, or parsed JSON. @type {(v: any) => boolean} */
export const $$isPlain = (v) => $$isObject(v) && [Object.prototype, null].includes(Object.getPrototypeOf(v));

/** Sets an own key, even one named `__proto__`. @type {(o: Dict, key: any, value: any) => any} */
export function $$put(o, key, value) {
  if (key !== "__proto__") return (o[key] = value);
  Object.defineProperty(o, key, { value, writable: true, enumerable: true, configurable: true });
  return value;
}

/** Adds methods that no loop over keys sees. @type {(target: Dict, methods: Dict) => void} */
export function $$implement(target, methods) {
  for (const key of Reflect.ownKeys(methods)) {
    Object.defineProperty(target, key, { value: Reflect.get(methods, key), writable: true, configurable: true });
  }
}

/** Adds those of a trait's methods that the type lacks. @type {(target: Dict, methods: Dict) => void} */
export function $$defaults(target, methods) {
  for (const key of Object.keys(methods)) {
    if (!Object.hasOwn(target, key)) $$implement(target, { [key]: methods[key] });
  }
}

/** Compares lists, objects, variants, dates, maps and sets by content. @type {(a: any, b: any) => boolean} */
export function $$sameContent(a, b) {
  if (a === b || (a == null && b == null) || Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (Array.isArray(a) !== Array.isArray(b)) return false;
  if (a[$$TYPE] && b[$$TYPE] && a[$$TYPE].name !== b[$$TYPE].name) return false;
  if (a instanceof Date || b instanceof Date) return a instanceof Date && b instanceof Date && +a === +b;
  if (a instanceof RegExp || a instanceof Error) return String(a) === String(b);
  if (Array.isArray(a)) return a.length === b.length && a.every((item, i) => $$sameContent(item, b[i]));
  if (a instanceof Set) return b instanceof Set && a.size === b.size && [...a].every((item) => b.has(item));
  if (a instanceof Map) {
    return b instanceof Map && a.size === b.size && [...a].every(([k, v]) => b.has(k) && $$sameContent(v, b.get(k)));
  }
  if ($$SIZE in a || $$SIZE in b) return $$SIZE in a && $$SIZE in b && $$sameContent([...a], [...b]);
  const names = Object.keys(a);
  return names.length === Object.keys(b).length && names.every((k) => Object.hasOwn(b, k) && $$sameContent(a[k], b[k]));
}

/** The operator `==`. A bare variant equals its copy that came as JSON. @type {(a: any, b: any) => boolean} */
export function $$equal(a, b) {
  if (a === b) return true;
  if (a == null || b == null) return a == null && b == null;
  if (typeof a !== "object" || typeof b !== "object") return false;
  if (a[$$TYPE]?.equates && b[$$TYPE]) return $$sameContent(a, b);
  if (a.__tag === undefined || a.__tag !== b.__tag) return false;
  if (a[$$TYPE] && b[$$TYPE]) return a[$$TYPE].name === b[$$TYPE].name && Object.keys(a).length === 1;
  return Object.keys(a).length === 1 && Object.keys(b).length === 1;
}

/** A value as interpolation writes it. @type {(v: any) => string} */
export function $$text(v) {
  if (typeof v === "string") return v;
  if (v == null) return "null";
  if (typeof v !== "object") return String(v);
  if (Array.isArray(v)) return v.map((item) => (item == null ? "" : $$text(item))).join(",");
  if (typeof v.toString === "function" && v.toString !== Object.prototype.toString) return v.toString();
  if (typeof v.__tag === "string") {
    const payloads = Object.keys(v).filter((key) => key !== "__tag");
    return payloads.length === 0 ? v.__tag : `${v.__tag}(${payloads.map((key) => $$text(v[key])).join(", ")})`;
  }
  if (v[$$TYPE]) return $$structText(v[$$TYPE], v);
  if (v instanceof Map) return JSON.stringify(Object.fromEntries(v));
  return v instanceof Set ? $$text([...v]) : JSON.stringify(v);
}

/** @type {(type: Dict, v: Dict) => string} */
const $$structText = (type, v) =>
  `${type.name}(${type.fields.map((/** @type {string} */ f) => `${f}: ${JSON.stringify(v[f] ?? null)}`).join(", ")})`;

/** The program's structs and variants by `$$shapeOf`; null where several have one shape. All modules share it. @type {Map<string, any>} */
export const $$shapes = (/** @type {any} */ (globalThis)[Symbol.for("tova.shapes")] ??= new Map());

/** @type {(tag: string, keys: string[]) => string} */
export const $$shapeOf = (tag, keys) => JSON.stringify([tag, ...keys.toSorted()]);

/** @type {(shape: string, type: Dict) => void} */
const $$noteShape = (shape, type) => void $$shapes.set(shape, $$shapes.has(shape) ? null : type);

/** Names a type and gives it what it derives. @type {(type: Dict, about: Dict, derives: string[], rebuild: Fn) => void} */
function $$register(type, about, derives, rebuild) {
  const facts = { ...about, rebuild, equates: derives.includes("Eq"), shows: derives.includes("Show") };
  // Bun gives every instance room for each value on its own prototype, so these stand one level higher.
  Object.setPrototypeOf(type.prototype, Object.defineProperty({}, $$TYPE, { value: facts }));
  $$implement(type.prototype, {
    // As keys, all variants would otherwise be the same "[object Object]".
    [Symbol.toPrimitive]() {
      return $$text(this);
    },
  });
  if (facts.equates) type.__eq = $$sameContent;
  if (facts.shows) type.__show = $$text;
  if (!derives.includes("JSON")) return;
  type.toJSON = (/** @type {any} */ v) => JSON.stringify(v);
  type.from_json = type.fromJSON = (/** @type {any} */ json) => facts.rebuild(typeof json === "string" ? JSON.parse(json) : json);
  $$implement(type.prototype, {
    to_json() {
      return JSON.stringify(this);
    },
  });
}

/** @type {(type: any, name: string, fields: string[], derives?: string[]) => any} */
export function $$struct(type, name, fields, derives = []) {
  $$register(type, { name, fields }, derives, (data) => new type(...fields.map((field) => data[field] ?? null)));
  if (fields.length > 0) $$noteShape($$shapeOf("", fields), type);
  return type;
}

/** A sum type, with a value or a constructor for each variant. @type {(name: string, variants: Record<string, string[]>, derives?: string[]) => Dict} */
export function $$sum(name, variants, derives = []) {
  /** @type {Dict} */
  const type = { prototype: {} };
  for (const [tag, fields] of Object.entries(variants)) {
    const make = (/** @type {List} */ ...payloads) => {
      const variant = Object.create(type.prototype);
      variant.__tag = tag;
      for (let i = 0; i < fields.length; i++) variant[fields[i]] = payloads[i];
      return Object.freeze(variant);
    };
    type[tag] = fields.length === 0 ? make() : make;
    $$noteShape($$shapeOf(tag, ["__tag", ...fields]), type);
  }
  $$register(type, { name, variants }, derives, (data) => {
    if (!Object.hasOwn(variants, data.__tag)) throw new Error(`'${data.__tag}' is no variant of ${name}`);
    const fields = variants[data.__tag];
    return fields.length === 0 ? type[data.__tag] : type[data.__tag](...fields.map((field) => data[field] ?? null));
  });
  return type;
}

/** Lets a class be called without `new`. @type {(type: new (...args: any[]) => any) => any} */
export const $$callable = (type) => new Proxy(type, { apply: (_type, _self, args) => new type(...args) });

/** What was thrown, as text. @type {(thrown: any) => string} */
export const $$messageOf = (thrown) => thrown?.message ?? $$text(thrown);

/** Stands for one of the host's modules in a browser. @type {(name: string) => any} */
export function $$hostOnly(name) {
  return new Proxy({}, {
    get() {
      throw new Error(`This function needs ${name}, which a browser lacks; call it in a server block`);
    },
  });
}

// Lazy sequences, dictionaries, queues and channels.
import { $$items } from "./operators.js";
import { $None, $Some } from "./outcomes.js";
import { $$SIZE, $$callable, $$text, $$truthy } from "./values.js";

class $$Seq {
  #start;
  /** @param {() => Iterator<any>} start begins a run */
  constructor(start) { this.#start = start; }
  [Symbol.iterator]() { return this.#start(); }
  /** @param {(source: Iterable<any>) => Iterator<any>} stage @returns {$$Seq} */
  #then(stage) { return new $$Seq(() => stage(this)); }
  /** @param {Fn} f */
  map(f) { return this.#then(function* (xs) { for (const x of xs) yield f(x); }); }
  /** @param {Fn} f */
  filter(f) { return this.#then(function* (xs) { for (const x of xs) if ($$truthy(f(x))) yield x; }); }
  /** @param {Fn} f */
  flat_map(f) {
    return this.#then(function* (xs) {
      for (const x of xs) {
        const inner = f(x);
        yield* typeof inner === "object" && inner?.[Symbol.iterator] ? inner : [inner];
      }
    });
  }
  /** @param {number} n */
  take(n) {
    return this.#then(function* (xs) {
      let left = n;
      if (left <= 0) return;
      for (const x of xs) {
        yield x;
        if (--left <= 0) return;
      }
    });
  }
  /** @param {number} n */
  drop(n) {
    return this.#then(function* (xs) {
      let left = n;
      for (const x of xs) if (left-- <= 0) yield x;
    });
  }
  enumerate() {
    return this.#then(function* (xs) {
      let i = 0;
      for (const x of xs) yield [i++, x];
    });
  }
  /** @param {Iterable<any>} other */
  zip(other) {
    return this.#then(function* (xs) {
      const partners = other[Symbol.iterator]();
      for (const x of xs) {
        const partner = partners.next();
        if (partner.done) return;
        yield [x, partner.value];
      }
    });
  }
  collect() { return [...this]; }
  toArray() { return [...this]; }
  toJSON() { return [...this]; }
  /** @param {Fn} f @param {any} acc */
  reduce(f, acc) {
    for (const x of this) acc = acc === undefined ? x : f(acc, x);
    return acc;
  }
  count() { return this.reduce((n) => n + 1, 0); }
  /** @param {Fn} f */
  forEach(f) { for (const x of this) f(x); }
  first() {
    for (const x of this) return $Some(x);
    return $None;
  }
  /** @param {Fn} f */
  find(f) { return this.filter(f).first(); }
  /** @param {Fn} f */
  any(f) { return this.find(f) !== $None; }
  /** @param {Fn} f */
  all(f) { return !this.any((x) => !$$truthy(f(x))); }
}

/** A lazy sequence over anything that can be looped over. @type {(source: any) => any} */
export const $iter = (source) => new $$Seq(() => $$items(source)[Symbol.iterator]());

/** The class of what `iter` gives. */
export const $Seq = $$callable($$Seq);

/** What the three dictionaries share. */
class $$Keyed {
  /** @param {string} name @param {Map<any, any>} map */
  constructor(name, map) {
    this._name = name;
    this._map = map;
  }
  get length() { return this._map.size; }
  get [$$SIZE]() { return this._map.size; }
  /** @param {any} key */
  has(key) { return this._map.has(key); }
  keys() { return [...this._map.keys()]; }
  values() { return [...this._map.values()]; }
  entries() { return [...this._map]; }
  [Symbol.iterator]() { return this._map[Symbol.iterator](); }
  toJSON() { return Object.fromEntries(this._map); }
  toString() { return `${this._name}(${JSON.stringify(this)})`; }
}

class $$OrderedDict extends $$Keyed {
  /** @param {any} [pairs] */
  constructor(pairs) { super("OrderedDict", new Map($$items(pairs ?? []))); }
  /** @param {any} key */
  get(key) { return this._map.get(key) ?? null; }
  /** @param {any} key @param {any} value */
  set(key, value) { return new $$OrderedDict([...this._map, [key, value]]); }
  /** @param {any} key */
  delete(key) {
    const copy = new $$OrderedDict(this._map);
    copy._map.delete(key);
    return copy;
  }
}

/** A dictionary in order of insertion; `set` and `delete` give a new one. @type {(pairs?: List) => any} */
export const $OrderedDict = $$callable($$OrderedDict);

class $$DefaultDict extends $$Keyed {
  #make;
  /** @param {Fn} make */
  constructor(make) {
    super("DefaultDict", new Map());
    this.#make = make;
  }
  /** @param {any} key */
  get(key) {
    if (!this._map.has(key)) this._map.set(key, this.#make());
    return this._map.get(key);
  }
  /** @param {any} key @param {any} value */
  set(key, value) {
    this._map.set(key, value);
    return this;
  }
  /** @param {any} key */
  delete(key) {
    this._map.delete(key);
    return this;
  }
}

/** A dictionary that stores `f()` for a key that it lacks. @type {(f: Fn) => any} */
export const $DefaultDict = $$callable($$DefaultDict);

class $$Counter extends $$Keyed {
  /** @param {Iterable<any>} [xs] */
  constructor(xs) {
    super("Counter", new Map());
    for (const x of xs ?? []) this._map.set(x, this.count(x) + 1);
  }
  /** @param {any} x */
  count(x) { return this._map.get(x) ?? 0; }
  total() { return this.values().reduce((a, b) => a + b, 0); }
  /** @param {number} [n] */
  most_common(n) { return this.entries().sort((a, b) => b[1] - a[1]).slice(0, n ?? undefined); }
}

/** How often each element occurs. @type {(xs?: List) => any} */
export const $Counter = $$callable($$Counter);

/** A window on a list that versions share, so that a queue costs constant time a step. */
class $$Deque {
  #items;
  #from = 0;
  #to;
  /** @param {Iterable<any>} [xs] */
  constructor(xs) {
    this.#items = [...(xs ?? [])];
    this.#to = this.#items.length;
  }
  /** @param {number} from @param {number} to */
  #window(from, to) {
    if ((to - from) * 4 < this.#items.length) return new $$Deque(this.#items.slice(from, to));
    const view = new $$Deque();
    view.#items = this.#items;
    view.#from = from;
    view.#to = to;
    return view;
  }
  get length() { return this.#to - this.#from; }
  get [$$SIZE]() { return this.length; }
  /** @param {any} v */
  push_back(v) {
    if (this.#to < this.#items.length) return new $$Deque([...this, v]);
    return this.#window(this.#from, this.#items.push(v));
  }
  /** @param {any} v */
  push_front(v) { return new $$Deque([v, ...this]); }
  pop_back() { return this.length === 0 ? [null, this] : [this.peek_back(), this.#window(this.#from, this.#to - 1)]; }
  pop_front() { return this.length === 0 ? [null, this] : [this.peek_front(), this.#window(this.#from + 1, this.#to)]; }
  peek_front() { return this.length === 0 ? null : this.#items[this.#from]; }
  peek_back() { return this.length === 0 ? null : this.#items[this.#to - 1]; }
  toArray() { return this.#items.slice(this.#from, this.#to); }
  toJSON() { return this.toArray(); }
  toString() { return `Deque(${this.toArray().map($$text).join(", ")})`; }
  [Symbol.iterator]() { return this.toArray().values(); }
}

/** A queue with two ends; each change gives a new one. @type {(xs?: List) => any} */
export const $Deque = $$callable($$Deque);

class $$Channel {
  #capacity;
  #closed = false;
  /** Values in order; those beyond the capacity have a sender waiting. @type {{value: any, release: Fn}[]} */
  #queue = [];
  /** @type {Fn[]} */
  #receivers = [];
  /** @param {number} [capacity] */
  constructor(capacity) { this.#capacity = capacity ?? 0; }
  /** @param {any} value */
  async send(value) {
    if (this.#closed) throw new Error("Cannot send on closed channel");
    const receiver = this.#receivers.shift();
    if (receiver) return void receiver($Some(value));
    return new Promise((release) => {
      if (this.#queue.push({ value, release }) <= this.#capacity) release(null);
    });
  }
  async receive() {
    this.#queue[this.#capacity]?.release(null);
    const next = this.#queue.shift();
    if (next) return $Some(next.value);
    return this.#closed ? $None : new Promise((resolve) => void this.#receivers.push(resolve));
  }
  close() {
    this.#closed = true;
    for (const receiver of this.#receivers.splice(0)) receiver($None);
  }
  async *[Symbol.asyncIterator]() {
    for (let next; (next = await this.receive()) !== $None; ) yield next.value;
  }
}

/** Passes values between asynchronous functions. @type {(capacity?: number) => any} */
export const $Channel = $$callable($$Channel);

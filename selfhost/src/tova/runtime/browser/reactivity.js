// Signals, computed values and effects.
//
// A write marks its readers stale, and theirs doubtful, and queues the effects among them. Each
// queued effect then asks its sources, top down, whether anything really changed. So nothing
// runs twice for one write, and nothing sees an old value.

/** One value for all modules of a page, each of which has its own copy of this code. @type {<T>(name: string, initial: T) => T} */
export const $$shared = (name, initial) => (/** @type {any} */ (globalThis)[Symbol.for(`tova.${name}`)] ??= initial);

/** `owner` disposes what is created now; `reader` depends on what is read now. */
export const $$now = $$shared("now", {
  /** @type {$$Owner | null} */
  owner: null,
  /** @type {$$Computation | null} */
  reader: null,
  /** How many batches are open. */
  holds: 0,
  /** @type {$$Computation[]} */
  queue: [],
});

const $$FRESH = 0;

const $$DOUBTFUL = 1;

const $$STALE = 2;

/** A component, a branch or a row: what is created inside ends with it. */
export class $$Owner {
  /** @type {$$Owner[] | null} */
  children = null;
  /** @type {Fn[] | null} */
  cleanups = null;
  /** @type {Map<any, any> | null} */
  context = null;
  /** An error boundary's handler. @type {Fn | null} */
  onError = null;
  /** The name of a component. @type {string | null} */
  component = null;
  disposed = false;
  state = $$FRESH;

  /** @param {$$Owner | null} parent @param {boolean} [detached] whether its creator disposes it by hand */
  constructor(parent, detached) {
    this.parent = parent;
    if (!parent || detached) return;
    // Code that waited may go on after its component has left the page.
    if (parent.disposed) this.disposed = true;
    else (parent.children ??= []).push(this);
  }

  /** Calls `f` as this owner, depending on nothing. @param {Fn} f @param {$$Computation | null} [reader] */
  run(f, reader = null) {
    const { owner: outerOwner, reader: outerReader } = $$now;
    $$now.owner = this;
    $$now.reader = reader;
    try {
      return f();
    } finally {
      $$now.owner = outerOwner;
      $$now.reader = outerReader;
    }
  }

  /** @param {Fn} f */
  onDispose(f) {
    if (this.disposed) this.guard(f);
    else (this.cleanups ??= []).push(f);
  }

  /** Like `run`, but an exception goes to the nearest boundary. @param {Fn} f */
  guard(f) {
    try {
      return this.run(f);
    } catch (thrown) {
      return this.report(thrown);
    }
  }

  /** @param {any} thrown */
  report(thrown) {
    console.error(thrown);
    const componentStack = [];
    for (let /** @type {$$Owner | null} */ owner = this; owner; owner = owner.parent) {
      if (owner.onError) return void owner.onError(thrown, componentStack);
      if (owner.component) componentStack.push(owner.component);
    }
  }

  /** Ends what was created inside. */
  clear() {
    const { children, cleanups } = this;
    this.children = this.cleanups = null;
    if (children) for (const child of children) child.dispose();
    if (cleanups) for (const f of cleanups) this.guard(f);
  }

  dispose() {
    this.disposed = true;
    this.clear();
  }

  /** Brings a computation up to date; other owners always are. */
  update() {}
}

/** @type {(source: {readers: Set<$$Computation> | null}) => void} */
function $$track(source) {
  const { reader } = $$now;
  if (reader === null || source.readers?.has(reader)) return;
  (source.readers ??= new Set()).add(reader);
  reader.sources.push(source);
}

export class $$Signal {
  /** @type {Set<$$Computation> | null} */
  readers = null;
  /** @param {any} initial */
  constructor(initial) { this.current = initial; }
  get value() {
    $$track(this);
    return this.current;
  }
  set value(v) {
    if (v === this.current) return;
    this.current = v;
    if (this.readers) for (const reader of this.readers) reader.mark($$STALE);
    if ($$now.holds === 0) $$flush();
  }
}

/** A function that runs again when what it read has changed. */
export class $$Computation extends $$Owner {
  /** @type {any[]} */
  sources = [];
  /** @type {Set<$$Computation> | null} */
  readers = null;
  state = $$STALE;

  /** @param {Fn} f */
  constructor(f) {
    super($$now.owner);
    this.f = f;
  }

  /** @param {number} state */
  mark(state) {
    const wasFresh = this.state === $$FRESH;
    if (this.state < state) this.state = state;
    if (wasFresh) this.notify();
  }

  notify() { $$now.queue.push(this); }

  update() {
    for (let i = 0; this.state === $$DOUBTFUL && i < this.sources.length; i++) this.sources[i].update?.();
    const stale = this.state === $$STALE;
    this.state = $$FRESH;
    if (!stale || this.disposed) return;
    this.#forget();
    this.clear();
    this.execute();
  }

  execute() {
    try {
      this.run(this.f, this);
    } catch (thrown) {
      this.report(thrown);
    }
  }

  #forget() {
    for (const source of this.sources) source.readers.delete(this);
    this.sources.length = 0;
  }

  dispose() {
    this.#forget();
    super.dispose();
  }
}

class $$Computed extends $$Computation {
  /** @type {any} */
  #current;
  /** What the function threw, which every reader gets. @type {List | null} */
  #failure = null;

  notify() { if (this.readers) for (const reader of this.readers) reader.mark($$DOUBTFUL); }

  execute() {
    const [before, failed] = [this.#current, this.#failure];
    try {
      this.#failure = null;
      this.#current = this.run(this.f, this);
    } catch (thrown) {
      this.#failure = [thrown];
    }
    const changed = before !== this.#current || failed !== this.#failure;
    if (changed && this.readers) for (const reader of this.readers) if (reader.state === $$DOUBTFUL) reader.state = $$STALE;
  }

  get value() {
    if (this.disposed) return $untrack(this.f);
    if (this.state !== $$FRESH) this.update();
    $$track(this);
    if (this.#failure) throw this.#failure[0];
    return this.#current;
  }
}

/** An owner above may be about to remove the effect, so those go first. @type {(owner: $$Owner) => void} */
function $$updateFromTop(owner) {
  if (owner.parent) $$updateFromTop(owner.parent);
  if (owner.state !== $$FRESH) owner.update();
}

function $$flush() {
  $$now.holds++;
  for (let round = 0; $$now.queue.length > 0; round++) {
    const effects = $$now.queue;
    $$now.queue = [];
    if (round === 100) {
      console.error("Tova: effects keep changing each other's state; stopped after 100 rounds");
      for (const effect of effects) effect.state = $$FRESH;
      break;
    }
    for (const effect of effects) $$updateFromTop(effect);
  }
  $$now.holds--;
}

/** Calls `f`, and holds effects back until it ends. @type {(f: Fn) => any} */
export function $batch(f) {
  $$now.holds++;
  try {
    return f();
  } finally {
    if (--$$now.holds === 0) $$flush();
  }
}

/** Calls `f` without depending on what it reads. @type {(f: Fn) => any} */
export function $untrack(f) {
  const { reader } = $$now;
  $$now.reader = null;
  try {
    return f();
  } finally {
    $$now.reader = reader;
  }
}

/** Lets the code that awaits the promise go on under the present owner. @type {(promise: Promise<any>) => Promise<any>} */
export function $$keepingOwner(promise) {
  const { owner } = $$now;
  if (!owner) return promise;
  return new Promise((resolve, reject) => {
    // Settling queues that code as a microtask, directly between these two.
    const resume = (/** @type {Fn} */ settle) => (/** @type {any} */ outcome) => {
      queueMicrotask(() => ($$now.owner = owner));
      settle(outcome);
      queueMicrotask(() => ($$now.owner = null));
    };
    promise.then(resume(resolve), resume(reject));
  });
}

/** Calls `change`, which may alter an object in place, and tells all who read the objects that `read` does. @type {(read: Fn, change: Fn) => void} */
export function $$changeInPlace(read, change) {
  const probe = new $$Computation(read);
  probe.update();
  const holders = probe.sources.filter((source) => typeof source.value === "object");
  probe.dispose();
  $batch(() => {
    change();
    for (const holder of holders) for (const reader of holder.readers) reader.mark($$STALE);
  });
}

/** @type {(initial: any) => $$Signal} */
export const $$state = (initial) => new $$Signal(initial);

/** @type {(f: Fn) => Cell} */
export const $$computed = (f) => new $$Computed(f);

/** The result of `f`, now and again after one of the values that `sources` lists has changed. @type {(sources: () => List, f: Fn) => Cell} */
export function $$following(sources, f) {
  /** @type {List | null} */
  let seen = null;
  const inputs = new $$Computed(() => {
    const current = sources();
    return seen?.every((v, i) => v === current[i]) ? seen : (seen = current);
  });
  const cell = new $$Computed(() => inputs.value && $untrack(f));
  $untrack(() => cell.value);
  return cell;
}

/** Keeps a part of the page up to date. One that reads no state leaves nothing behind. @type {(f: Fn) => void} */
export function $$bind(f) {
  const binding = new $$Computation(f);
  binding.state = $$FRESH;
  binding.execute();
  if (binding.sources.length === 0 && !binding.children && !binding.cleanups && binding.parent?.children?.at(-1) === binding) binding.parent.children.pop();
}

/** Runs `f` now and whenever what it read changes. A function that it returns is its clean-up. @type {(f: Fn) => {dispose: Fn}} */
export function $createEffect(f) {
  const effect = new $$Computation(() => {
    const keep = (/** @type {any} */ result) => typeof result === "function" && effect.onDispose(result);
    const result = f();
    if (result instanceof Promise) result.then(keep, (thrown) => effect.report(thrown));
    else keep(result);
  });
  $batch(() => effect.update());
  return { dispose: () => effect.dispose() };
}

/** `[get, set]`; `set` takes a value, or a function of the old one. @type {(initial: any) => Fn[]} */
export function $createSignal(initial) {
  const signal = new $$Signal(initial);
  return [() => signal.value, (v) => void (signal.value = typeof v === "function" ? v(signal.current) : v)];
}

/** A getter for the cached result of `f`. @type {(f: Fn) => Fn} */
export function $createComputed(f) {
  const computed = new $$Computed(f);
  return () => computed.value;
}

/** The same as `createComputed`. @type {(f: Fn) => Fn} */
export const $createMemo = (f) => $createComputed(f);

/** Calls `f(new, old)` when `source()` changes, and gives a function that stops that. Option: `immediate`. @type {(source: Fn, f: Fn, options?: Dict) => Fn} */
export function $watch(source, f, options) {
  /** @type {List | null} */
  let seen = null;
  const effect = $createEffect(() => {
    const [before, v] = [seen, source()];
    seen = [v];
    if (before ? before[0] !== v : options?.immediate) $untrack(() => f(v, before ? before[0] : null));
  });
  return effect.dispose;
}

/** Calls `f(dispose)`; the effects made inside last until `dispose` is called. @type {(f: Fn) => any} */
export function $createRoot(f) {
  const root = new $$Owner($$now.owner, true);
  return root.run(() => f(() => root.dispose()));
}

/** Inside an effect: calls `f` before its next run, and when it stops. @type {(f: Fn) => void} */
export function $onCleanup(f) {
  $$now.owner?.onDispose(f);
}

/** @type {() => $$Owner | null} */
function $$currentComponent() {
  let { owner } = $$now;
  while (owner?.parent && owner.component === null) owner = owner.parent;
  return owner;
}

/** Calls `f` once the component is in the page. A function that it returns runs at unmount. @type {(f: Fn) => void} */
export function $onMount(f) {
  const owner = $$currentComponent() ?? new $$Owner(null);
  const keep = (/** @type {any} */ result) => typeof result === "function" && owner.onDispose(result);
  queueMicrotask(() => {
    const result = owner.disposed ? null : owner.guard(f);
    if (result instanceof Promise) result.then(keep, (thrown) => owner.report(thrown));
    else keep(result);
  });
}

/** Calls `f` when the component leaves the page. @type {(f: Fn) => void} */
export function $onUnmount(f) {
  $$currentComponent()?.onDispose(f);
}

/** A box for `ref={...}`, with the element in `current`. @type {(initial?: any) => Dict} */
export const $createRef = (initial = null) => ({ current: initial });

/** A key for `provide` and `inject`. @type {(fallback?: any) => Dict} */
export const $createContext = (fallback = null) => ({ fallback });

/** Gives the components below this one a value. Outside a component, it gives it to all. @type {(context: Dict, v: any) => void} */
export function $provide(context, v) {
  const owner = $$currentComponent();
  if (owner) (owner.context ??= new Map()).set(context, v);
  else context.fallback = v;
}

/** The value of the nearest `provide` above, or the context's default. @type {(context: Dict) => any} */
export function $inject(context) {
  for (let { owner } = $$now; owner; owner = owner.parent) if (owner.context?.has(context)) return owner.context.get(context);
  return context.fallback;
}

/** The object of a `store`. @type {(cells: Record<string, Cell>, functions: Dict) => Dict} */
export function $$store(cells, functions) {
  for (const [name, cell] of Object.entries(cells)) {
    Object.defineProperty(functions, name, { enumerable: true, get: () => cell.value, set(v) { cell.value = v; } });
  }
  return functions;
}

// The built-in components.
import { $$messageOf } from "../library/values.js";
import { $$build, $$h, $$instance, $$marker, $$placed, $$props, $$removeRange } from "./dom.js";
import { $$Owner, $$computed, $$now, $$state, $batch, $onCleanup, $onMount, $untrack } from "./reactivity.js";

/** The props but some, still live. @type {(props: Dict, ...names: string[]) => Dict} */
export const $$propsWithout = (props, ...names) =>
  $$props(Object.fromEntries(Object.keys(props).filter((name) => !names.includes(name)).map((name) => [name, () => props[name]])));

/** Shows `fallback` after an exception below it. Also `onError`, `onReset`, `retry`. @type {(props: Dict) => any} */
export function $ErrorBoundary(props) {
  const failure = $$state(null);
  const attempt = $$state(0);
  const reset = () => {
    props.onReset?.();
    $batch(() => {
      failure.value = null;
      attempt.value++;
    });
  };
  const fail = (/** @type {any} */ error, /** @type {string[]} */ componentStack) => {
    if (failure.current) return;
    const facts = { error, reset, retryCount: attempt.current, errorId: Math.random().toString(36).slice(2, 10), componentStack };
    props.onError?.(facts);
    if (attempt.current < (props.retry ?? 0)) attempt.value = attempt.current + 1;
    else failure.value = facts;
  };
  return () => {
    const [facts, tried] = [failure.value, attempt.value];
    if (facts) return typeof props.fallback === "function" ? $$instance(props.fallback, "Fallback", facts) : props.fallback;
    return $$placed((parent, before) => {
      const owner = new $$Owner($$now.owner);
      owner.onError = (error, stack) => tried === attempt.current && $untrack(() => fail(error, stack));
      return owner.guard(() => $$build(props.children, parent, before));
    });
  };
}

/** A ready-made `fallback`: the message, and a button to try again. @type {(props: Dict) => any} */
export const $ErrorInfo = (props) =>
  $$h("div", { role: "alert", style: "padding:1rem;border:1px solid #fca5a5;border-radius:.5rem;background:#fef2f2;color:#991b1b" },
    $$h("strong", null, "Something went wrong"),
    $$h("p", null, () => $$messageOf(props.error)),
    props.reset && $$h("button", { "on:click": () => props.reset() }, "Try again"));

/** `{error, run, reset}`: `run(f)` keeps what `f` or its effects throw, for the getter `error`. @type {(options?: Dict) => Dict} */
export function $createErrorBoundary(options) {
  const failure = $$state(null);
  return {
    error: () => failure.value,
    run(/** @type {Fn} */ f) {
      const owner = new $$Owner($$now.owner);
      owner.onError = (error, componentStack) => {
        failure.value = error;
        options?.onError?.({ error, componentStack });
      };
      return owner.guard(f) ?? null;
    },
    reset() {
      failure.value = null;
      options?.onReset?.();
    },
  };
}

/** Shows whichever component the prop `component` now is, with the other props. @type {(props: Dict) => any} */
export function $Dynamic(props) {
  const chosen = $$computed(() => props.component);
  const others = $$propsWithout(props, "component");
  return () => {
    const component = chosen.value;
    if (typeof component === "string") return $$h(component, { "...": () => ({ ...others }) }, () => props.children);
    return typeof component === "function" ? $$instance(component, component.name, others) : (component || null);
  };
}

/** Shows its children in the element that `target` is or selects. @type {(props: Dict) => null} */
export function $Portal(props) {
  const show = () => {
    const { target = "body" } = props;
    const parent = typeof target === "string" ? document.querySelector(target) : target;
    if (!parent) return false;
    const [start, end] = [$$marker(parent, null), $$marker(parent, null)];
    $onCleanup(() => $$removeRange(start, end.nextSibling));
    $$build(props.children, parent, end);
    return true;
  };
  // The target may be part of the markup that is being built.
  if (!show()) $onMount(() => $batch(show) || console.error(`Portal: nothing matches ${props.target}`));
  return null;
}

/** A component that shows its `fallback` prop until the module that `load` imports has come. @type {(load: Fn) => Fn} */
export function $lazy(load) {
  const loaded = $$state(null);
  /** @type {Promise<any> | undefined} */
  let loading;
  return (props) => {
    loading ??= Promise.resolve(load()).then((module) => (loaded.value = { component: module.default ?? module }), (error) => (loaded.value = { error }));
    return () => {
      const outcome = loaded.value;
      if (outcome && "error" in outcome) throw outcome.error;
      return outcome ? $$instance(outcome.component, outcome.component.name, props) : props.fallback;
    };
  };
}

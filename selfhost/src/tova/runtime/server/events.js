// Server-sent events.
import { $$app } from "./app.js";
import { $$attempt } from "./log.js";

/** @type {(v: any) => string} */
export const $$messageText = (v) => (typeof v === "string" ? v : JSON.stringify(v ?? null));

/** A stream that `produce(send, close)` feeds. `send.closed` tells when it has ended, and a function that `produce` returns runs then. @type {(produce: Fn, encode: (v: any) => string) => Response} */
export function $$eventStream(produce, encode) {
  /** @type {ReadableStreamDefaultController} */
  let output;
  /** @type {any} */
  const send = (/** @type {any} */ v, /** @type {any} */ event) => {
    if (send.closed) return;
    // A client that has stopped reading must not fill the memory.
    if ((output.desiredSize ?? 0) < -100000) return close();
    const name = event == null ? "" : `event: ${String(event).replace(/[\r\n]/g, " ")}\n`;
    output.enqueue(new TextEncoder().encode(`${name}data: ${encode(v).replace(/\r\n?|\n/g, "\ndata: ")}\n\n`));
  };
  const cancel = () => {
    send.closed = true;
    $$app.connections.delete(close);
    for (const leave of send.leaving.splice(0)) leave();
  };
  const close = () => {
    if (send.closed) return;
    cancel();
    output.close();
  };
  Object.assign(send, { closed: false, leaving: [] });
  const body = new ReadableStream({ start: (controller) => void (output = controller), cancel });
  $$app.connections.add(close);
  const start = async () => {
    const result = await produce(send, close);
    if (typeof result !== "function") return;
    const cleanUp = () => $$attempt("The end of an event stream", result);
    if (send.closed) cleanUp();
    else send.leaving.push(cleanUp);
  };
  $$attempt("An event stream", start).then((succeeded) => succeeded || close());
  return new Response(body, { headers: { "Content-Type": "text/event-stream", "Cache-Control": "no-cache" } });
}

/** An event stream, fed by `f(send, close)`; values other than strings go as JSON. @type {(f: Fn) => Response} */
export const $sse = (f) => $$eventStream(f, $$messageText);

/** The items of a generator as events, each taken when the client is ready for it. @type {(items: any) => Response} */
export function $$generatorStream(items) {
  const end = () => items.return();
  $$app.connections.add(end);
  const body = new ReadableStream({
    async pull(output) {
      let next = { done: true, value: null };
      await $$attempt("An event stream", async () => (next = await items.next()));
      if (!next.done) return output.enqueue(new TextEncoder().encode(`data: ${$$messageText(next.value).replace(/\r\n?|\n/g, "\ndata: ")}\n\n`));
      $$app.connections.delete(end);
      output.close();
    },
    cancel() {
      $$app.connections.delete(end);
      end();
    },
  });
  return new Response(body, { headers: { "Content-Type": "text/event-stream", "Cache-Control": "no-cache" } });
}

/** @type {Map<string, Dict>} */
const $$channels = new Map();

/** The group of event streams of that name: `subscribe(send)`, `unsubscribe(send)`, `send(v, event?)`, `count`. @type {(name: string) => Dict} */
export function $sse_channel(name) {
  /** @type {Set<any>} */
  const members = new Set();
  const channel = $$channels.get(name) ?? {
    subscribe(/** @type {any} */ send) {
      if (send.closed) return;
      members.add(send);
      send.leaving?.push(() => members.delete(send));
    },
    unsubscribe: (/** @type {Fn} */ send) => void members.delete(send),
    send: (/** @type {any} */ v, /** @type {string} */ event) => members.forEach((send) => send(v, event)),
    get count() { return members.size; },
  };
  $$channels.set(name, channel);
  return channel;
}

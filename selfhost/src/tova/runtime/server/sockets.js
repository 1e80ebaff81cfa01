// WebSockets and their rooms.
import { $$app, $$hook } from "./app.js";
import { $$messageText } from "./events.js";
import { $$logFailure } from "./log.js";

/** Each open socket, with the rooms that it is in. @type {Map<any, Set<any>>} */
const $$sockets = new Map();

/** @type {Map<any, Set<any>>} */
const $$rooms = new Map();

/** @type {(ws: any, room: any) => void} */
export function $$joinRoom(ws, room) {
  if ($$sockets.get(ws)?.add(room)) $$rooms.set(room, ($$rooms.get(room) ?? new Set()).add(ws));
}

/** Takes a WebSocket out of a room. @type {(ws: any, room: any) => void} */
export function $leave(ws, room) {
  $$sockets.get(ws)?.delete(room);
  $$rooms.get(room)?.delete(ws);
  if ($$rooms.get(room)?.size === 0) $$rooms.delete(room);
}

/** @type {(receivers: Iterable<any>, v: any, except: any) => void} */
function $$sendToAll(receivers, v, except) {
  const message = v instanceof Uint8Array ? v : $$messageText(v);
  for (const ws of receivers) if (ws !== except) ws.send(message);
}

/** Sends to every open WebSocket; values other than strings go as JSON. @type {(v: any, except?: any) => void} */
export const $broadcast = (v, except) => $$sendToAll($$sockets.keys(), v, except);

/** Sends to the WebSockets in a room. @type {(room: any, v: any, except?: any) => void} */
export const $broadcast_to = (room, v, except) => $$sendToAll($$rooms.get(room) ?? [], v, except);

/** The `ws` block: its handlers by name, and `auth`. @type {(settings: Dict) => void} */
export function $$useSockets(settings) {
  const call = async (/** @type {string} */ handler, /** @type {any} */ ws, /** @type {List} */ ...args) => {
    try {
      await settings[handler]?.(ws, ...args);
    } catch (thrown) {
      $$logFailure(`The WebSocket's ${handler} failed`, thrown, { rid: ws.data.rid });
      if (handler !== "on_error") await call("on_error", ws, thrown);
    }
  };
  $$app.options.websocket = {
    maxPayloadLength: $$app.maxBody,
    open(/** @type {any} */ ws) {
      $$sockets.set(ws, new Set());
      call("on_open", ws);
    },
    message: (/** @type {any} */ ws, /** @type {any} */ message) => void call("on_message", ws, message),
    close(/** @type {any} */ ws, /** @type {number} */ code, /** @type {string} */ reason) {
      for (const room of $$sockets.get(ws) ?? []) $leave(ws, room);
      $$sockets.delete(ws);
      call("on_close", ws, code, reason);
    },
  };
  $$app.stages.upgrade = (exchange, next) => {
    const { request, server } = exchange;
    if (!server || request.headers.get("upgrade")?.toLowerCase() !== "websocket") return next();
    const user = $$app.identify(request, exchange.query.token);
    if (!user && (settings.auth ?? $$app.authenticates) !== false) return exchange.fail(401, "Unauthorized");
    const upgraded = server.upgrade(request, { data: { rid: exchange.id, user } });
    return upgraded ? new Response(null, { status: 101 }) : exchange.fail(400, "Bad Request");
  };
  $$hook("draining", () => [...$$sockets.keys()].forEach((ws) => ws.close(1001, "Server shutting down")));
}

// Library names that mean something more in a server block.
import { $stream } from "../library/data.js";
import { $join } from "../library/strings.js";
import { $$eventStream } from "./events.js";
import { $$joinRoom } from "./sockets.js";

/** Puts a WebSocket into a room; on lists and tables, the library's `join`. @type {(ws: any, room?: any, options?: Dict) => any} */
export const $server_join = (ws, room, options) => (typeof ws.send === "function" ? $$joinRoom(ws, room) : $join(ws, room, options));

/** An event stream of JSON, fed by `f(send, close)`; of a path, the library's `stream`. @type {(f: any, options?: Dict) => any} */
export const $server_stream = (f, options) => (typeof f === "function" ? $$eventStream(f, (v) => JSON.stringify(v ?? null)) : $stream(f, options));

// Where a request comes from. Anyone can write X-Forwarded-For, so only TRUST_PROXY makes it count.
import { $$refuse } from "./app.js";

/** Loopback and private networks. */
const $$NEARBY = /^(::1$|f[cd][0-9a-f]{2}:|(::ffff:)?(127\.|10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.))/;

/** @type {(exchange: Exchange) => string} */
const $$peerAddress = ({ request, server }) => (server ? (server.requestIP(request)?.address ?? "unknown") : "127.0.0.1");

/** Whether a program on this network sent it, and neither a page nor a proxy on behalf of someone else. @type {(exchange: Exchange) => boolean} */
export const $$isInternal = (exchange) =>
  $$NEARBY.test($$peerAddress(exchange)) && !["origin", "forwarded", "x-forwarded-for", "x-real-ip"].some((name) => exchange.request.headers.has(name));

/** An address without its port. One IPv6 client has a whole /64 to choose from. @type {(address: string) => string} */
function $$networkOf(address) {
  const four = address.match(/^(?:\[?::ffff:)?(\d+\.\d+\.\d+\.\d+)\]?(?::\d+)?$/i);
  if (four || !address.includes(":")) return four?.[1] ?? address;
  const [head, tail = []] = address.replace(/^\[|\].*$/g, "").split("::").map((half) => half.split(":").filter((group) => group !== ""));
  const groups = [...head, ...Array(Math.max(8 - head.length - tail.length, 0)).fill("0"), ...tail];
  return groups.slice(0, 4).map((group) => parseInt(group, 16)).join(":");
}

/** What names the client of a request: its peer, or the peer of the outermost trusted proxy. @type {() => (exchange: Exchange) => string} */
export function $$clientNamer() {
  const setting = process.env.TRUST_PROXY || "0";
  if (!/^\d+$/.test(setting)) $$refuse(`Error: TRUST_PROXY must be the number of proxies in front of the server, but is ${setting}`);
  const proxies = Number(setting);
  let advised = !!process.env.TRUST_PROXY;
  return (exchange) => {
    const peer = $$peerAddress(exchange);
    const forwarded = exchange.request.headers.get("x-forwarded-for");
    if (forwarded !== null && !advised && $$NEARBY.test(peer)) {
      advised = true;
      console.warn("warning: a rate limit ignored X-Forwarded-For; behind a proxy, set TRUST_PROXY=1, or all clients share one count");
    }
    return $$networkOf((proxies > 0 && forwarded?.split(",").at(-proxies)?.trim()) || peer);
  };
}

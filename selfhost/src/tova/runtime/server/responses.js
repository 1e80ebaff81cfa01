// Functions that make a Response.
import { $$text } from "../library/values.js";

/** JSON can carry half a surrogate pair, which `encodeURIComponent` refuses. @type {(s: string) => string} */
const $$percentCoded = (s) => encodeURIComponent(s.replace(/\p{Cs}/gu, "\ufffd"));

/** A list gives one header for each element. What a header cannot hold is percent-coded. @type {(headers: Headers, added?: Dict | null) => Headers} */
function $$setHeaders(headers, added) {
  for (const [name, value] of added instanceof Headers ? added : Object.entries(added ?? {})) {
    if (name.toLowerCase() !== "set-cookie") headers.delete(name);
    for (const one of [value].flat()) if (one != null) headers.append(name, $$text(one).replace(/[^\t -~\xa0-\xff]+/g, $$percentCoded));
  }
  return headers;
}

/** @type {(body: any, status: number, type: string, headers?: Dict) => Response} */
const $$response = (body, status, type, headers) =>
  [204, 205, 304].includes(status)
    ? new Response(null, { status, headers: $$setHeaders(new Headers(), headers) })
    : new Response(body, { status, headers: $$setHeaders(new Headers({ "Content-Type": type }), headers) });

/** A JSON response. With a Content-Type of its own, text and bytes are sent as they are. @type {(status: number, body?: any, headers?: Dict) => Response} */
export function $respond(status, body, headers) {
  const typed = Object.keys(headers ?? {}).some((name) => name.toLowerCase() === "content-type");
  const verbatim = typed && (typeof body === "string" || body instanceof Uint8Array || body instanceof Blob);
  return $$response(verbatim ? body : JSON.stringify(body ?? null), status, "application/json", headers);
}

/** An HTML response. @type {(s: string, status?: number, headers?: Dict) => Response} */
export const $html = (s, status, headers) => $$response($$text(s), status ?? 200, "text/html; charset=utf-8", headers);

/** A plain-text response. @type {(s: string, status?: number, headers?: Dict) => Response} */
export const $text = (s, status, headers) => $$response($$text(s), status ?? 200, "text/plain; charset=utf-8", headers);

/** A response that sends the client elsewhere. @type {(url: string, status?: number) => Response} */
export const $redirect = (url, status) =>
  new Response(null, { status: status ?? 302, headers: { Location: $$text(url).replace(/[^!-~]+/g, $$percentCoded) } });

/** A copy of the response with these headers. @type {(response: any, headers: Dict) => Response} */
export function $with_headers(response, headers) {
  const old = response instanceof Response ? response : $respond(200, response);
  const kept = $$setHeaders(new Headers(old.headers), headers);
  return new Response(old.body, { status: old.status, statusText: old.statusText, headers: kept });
}

/** A copy of the response with an ETag. @type {(response: any, tag: any) => Response} */
export const $etag = (response, tag) => $with_headers(response, { ETag: `"${$$text(tag).replace(/[^!#-~]+/g, $$percentCoded)}"` });

/** A copy that may be cached. Options: `private`, `stale_while_revalidate`, `no_cache`, `no_store`. @type {(response: any, seconds: number, options?: Dict) => Response} */
export function $cache_control(response, seconds, options) {
  let rule = `${options?.private ? "private" : "public"}, max-age=${Number(seconds)}`;
  if (options?.stale_while_revalidate) rule += `, stale-while-revalidate=${Number(options.stale_while_revalidate)}`;
  return $with_headers(response, { "Cache-Control": options?.no_store ? "no-store" : options?.no_cache ? "no-cache" : rule });
}

/** The text of a Set-Cookie header. Options: `maxAge`, `path`, `domain`, `httpOnly`, `secure`, `sameSite`. @type {(name: string, value: any, options?: Dict) => string} */
export function $set_cookie(name, value, options) {
  const { max_age, http_only, same_site, maxAge = max_age, path, domain, httpOnly = http_only, secure, sameSite = same_site } = options ?? {};
  const parts = [`${$$text(name).replace(/[^\w!#$&'*+.^`|~-]+/g, $$percentCoded)}=${$$percentCoded($$text(value))}`];
  const add = (/** @type {string} */ attribute, /** @type {any} */ v) => v != null && parts.push(`${attribute}=${$$text(v).replace(/[^!-:<-~]+/g, $$percentCoded)}`);
  add("Max-Age", maxAge);
  add("Path", path);
  add("Domain", domain);
  if (httpOnly) parts.push("HttpOnly");
  if (secure) parts.push("Secure");
  add("SameSite", sameSite);
  return parts.join("; ");
}

/** The data in the form that the request's Accept asks for. Options: `html`, `xml`, `status`. @type {(req: any, data: any, options?: Dict) => Response} */
export function $negotiate(req, data, options) {
  const { html, xml, status = 200 } = options ?? {};
  const made = (/** @type {any} */ form) => $$text(typeof form === "function" ? form(data) : form);
  const vary = { Vary: "Accept" };
  /** @type {string[]} */
  const offers = (req.headers.get?.("accept") ?? req.headers.accept ?? "").split(",");
  const weight = (/** @type {string} */ offer) => Number(offer.match(/;\s*q=([\d.]+)/)?.[1] ?? 1);
  for (const offer of offers.filter((each) => weight(each) > 0).sort((a, b) => weight(b) - weight(a))) {
    const type = offer.split(";")[0].trim().toLowerCase();
    if (type === "application/json") break;
    if (type === "text/html" && html != null) return $html(made(html), status, vary);
    if (/^(application|text)\/xml$/.test(type) && xml != null) return $$response(made(xml), status, "application/xml", vary);
    if (type === "text/plain") return $text(JSON.stringify(data ?? null, null, 2), status, vary);
  }
  return $respond(status, data, vary);
}

// Which other origins may read the server's answers.

export const $$cors = {
  /** @type {string[] | null} null without a `cors` block */
  origins: null,
  /** @type {Record<string, string>} */
  headers: {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Allow-Methods": "GET, POST, PUT, DELETE, PATCH, OPTIONS",
    "Access-Control-Allow-Headers": "Content-Type, Authorization",
  },
};

/** @type {(settings: Dict) => void} */
export function $$useCors({ origins, methods, headers, credentials, max_age }) {
  $$cors.origins = [origins ?? "*"].flat();
  delete $$cors.headers["Access-Control-Allow-Origin"];
  if (methods != null) $$cors.headers["Access-Control-Allow-Methods"] = [methods].flat().join(", ");
  if (headers != null) $$cors.headers["Access-Control-Allow-Headers"] = [headers].flat().join(", ");
  if (credentials === true) $$cors.headers["Access-Control-Allow-Credentials"] = "true";
  if (credentials === true && $$cors.origins.includes("*")) console.warn('warning: cors gives credentials only to origins that it lists by name, not to "*"');
  if (max_age != null) $$cors.headers["Access-Control-Max-Age"] = String(max_age);
}

/** Adds what the handler has not set itself. @type {(request: Request, headers: Headers) => void} */
export function $$addCors(request, headers) {
  const granted = { ...$$cors.headers };
  if ($$cors.origins) {
    const origin = request.headers.get("origin");
    headers.append("Vary", "Origin");
    if (origin === null || !$$cors.origins.includes(origin)) {
      if (!$$cors.origins.includes("*")) return;
      // Otherwise any site could read what a visitor's cookies unlock.
      delete granted["Access-Control-Allow-Credentials"];
    }
    granted["Access-Control-Allow-Origin"] = origin ?? "*";
  }
  for (const name in granted) if (!headers.has(name)) headers.set(name, granted[name]);
}

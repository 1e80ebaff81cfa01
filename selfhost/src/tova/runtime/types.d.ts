// Tova values have no static type at run time, so these say only what shape a function expects.
type List = any[];
type Dict = Record<string, any>;
type Fn = (...args: any[]) => any;
/** A Result or an Option. */
type Outcome = { __tag: string; value?: any; error?: any };
/** A value that is read, and maybe written, through `value`. */
type Cell = { value: any };
/** A function of a table's row, or the name of a column. */
type Column = string | (Fn & { column?: string; negated?: string });
/** A Date, or milliseconds since 1970. */
type Moment = Date | number;
/** A value, or a promise of it. The server stays synchronous for as long as its handlers do. */
type Soon<T> = T | Promise<T>;
/** One request on its way through the server. */
type Exchange = import("./server/exchange.js").$$Exchange;
/** Something around a handler: it answers by itself, or calls `next`. */
type Step = ((exchange: Exchange, next: () => Soon<Response>) => Soon<Response>) & {
  /** It protects the handler, so it stands before the RPC endpoint too. */
  guards?: boolean;
  /** For `auth` and `role`: whether these credentials pass. */
  admits?: (exchange: Exchange) => boolean;
};
/** A parameter of a server function. A pattern has no name. Types are spelled "Int", "[Int]", "Int?" or "Any". */
type Parameter = { name?: string; type?: string; optional?: boolean; rest?: boolean };

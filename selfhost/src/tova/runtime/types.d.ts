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

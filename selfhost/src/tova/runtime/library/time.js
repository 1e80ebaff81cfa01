// Dates, in local time unless a format says otherwise.
import { $Err, $Ok } from "./outcomes.js";

/** Milliseconds since 1970. @type {() => number} */
export const $now = () => Date.now();

/** The time as ISO text. @type {() => string} */
export const $now_iso = () => new Date().toISOString();

/** A Result of the Date that the text names. @type {(s: string) => Outcome} */
export const $date_parse = (s) => (s == null || Number.isNaN(+new Date(s)) ? $Err(`Invalid date: ${s}`) : $Ok(new Date(s)));

/** A Date from `year`, `month` (from 1), `day`, `hour`, `minute` and `second`. @type {(parts: Dict) => Date} */
export const $date_from = (parts) =>
  new Date(parts.year ?? 1970, (parts.month ?? 1) - 1, parts.day ?? 1, parts.hour ?? 0, parts.minute ?? 0, parts.second ?? 0);

/** The year, month, day, hour, minute, second or weekday. @type {(d: Moment, part: string) => number | null} */
export function $date_part(d, part) {
  const date = new Date(d);
  switch (part) {
    case "year": return date.getFullYear();
    case "month": return date.getMonth() + 1;
    case "day": return date.getDate();
    case "hour": return date.getHours();
    case "minute": return date.getMinutes();
    case "second": return date.getSeconds();
    case "weekday": return date.getDay();
    default: return null;
  }
}

/** As "iso", "date", "time", "datetime" or a pattern of YYYY MM DD HH mm ss. @type {(d: Moment, format: string) => string} */
export function $date_format(d, format = "iso") {
  if (format === "iso") return new Date(d).toISOString();
  if (format === "date") return new Date(d).toISOString().slice(0, 10);
  /** @type {Dict} */
  const parts = { YYYY: "year", MM: "month", DD: "day", HH: "hour", mm: "minute", ss: "second" };
  const pattern = format === "time" ? "HH:mm:ss" : format === "datetime" ? "YYYY-MM-DD HH:mm:ss" : format;
  return pattern.replace(/YYYY|MM|DD|HH|mm|ss/g, (field) => String($date_part(d, parts[field])).padStart(field.length, "0"));
}

/** The milliseconds of each unit of fixed length. @type {Dict} */
export const $$UNITS = { seconds: 1000, minutes: 60000, hours: 3600000, days: 86400000 };

/** @type {(unit: string) => string} */
export const $$plural = (unit) => (unit?.endsWith("s") ? unit : `${unit}s`);

/** A Date `n` years, months, days, hours, minutes or seconds later. @type {(d: Moment, n: number, unit: string) => Date} */
export function $date_add(d, n, unit) {
  const date = new Date(d);
  const units = $$plural(unit);
  if (units === "years") date.setFullYear(date.getFullYear() + n);
  else if (units === "months") date.setMonth(date.getMonth() + n);
  else if (units === "days") date.setDate(date.getDate() + n);
  else date.setTime(date.getTime() + n * ($$UNITS[units] ?? 1));
  return date;
}

/** How many whole units `b` lies after `a`. @type {(a: Moment, b: Moment, unit: string) => number} */
export function $date_diff(a, b, unit) {
  const [from, to] = [new Date(a), new Date(b)];
  const years = to.getFullYear() - from.getFullYear();
  const units = $$plural(unit);
  if (units === "years") return years;
  if (units === "months") return years * 12 + to.getMonth() - from.getMonth();
  return Math.floor((+to - +from) / ($$UNITS[units] ?? 1));
}

/** Text such as "3 hours ago". @type {(d: Moment) => string} */
export function $time_ago(d) {
  const seconds = Math.floor((Date.now() - +new Date(d)) / 1000);
  const lengths = { year: 31104000, month: 2592000, day: 86400, hour: 3600, minute: 60 };
  const [unit, length] = Object.entries(lengths).find(([, size]) => seconds >= size) ?? ["second", 1];
  const n = Math.floor(seconds / length);
  return `${n} ${unit}${n === 1 ? "" : "s"} ago`;
}

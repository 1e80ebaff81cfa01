// Files and paths.
import * as $$fs from "node:fs";
import * as $$path from "node:path";
import { $$quoteRegex } from "./formats.js";
import { $try_fn } from "./outcomes.js";
import { $$text } from "./values.js";

/** Ok of `path` once `change` has run, or Err. @type {(path: string, change: Fn) => Outcome} */
const $$changed = (path, change) =>
  $try_fn(() => {
    change();
    return path;
  });

/** @type {(path: string, followLinks?: boolean) => import("node:fs").Stats | undefined} */
const $$statOf = (path, followLinks = true) => $try_fn(() => (followLinks ? $$fs.statSync(path) : $$fs.lstatSync(path))).value;

/** A Result of the file's text. @type {(path: string, encoding?: BufferEncoding) => Outcome} */
export const $read_text = (path, encoding) => $try_fn(() => $$fs.readFileSync(path, encoding ?? "utf8"));

/** A Result of the file's bytes. @type {(path: string) => Outcome} */
export const $read_bytes = (path) => $try_fn(() => $$fs.readFileSync(path));

/** Writes a file, or with `append` adds to it; a Result of the path. @type {(path: string, s: any, options?: Dict) => Outcome} */
export const $write_text = (path, s, options) =>
  $$changed(path, () => $$fs.writeFileSync(path, s instanceof Uint8Array ? s : $$text(s), { flag: options?.append ? "a" : "w" }));

/** Whether anything is at the path. @type {(path: string) => boolean} */
export const $exists = (path) => $$fs.existsSync(path);

/** Whether the path leads to a file. @type {(path: string) => boolean} */
export const $is_file = (path) => $$statOf(path)?.isFile() ?? false;

/** Whether the path leads to a directory. @type {(path: string) => boolean} */
export const $is_dir = (path) => $$statOf(path)?.isDirectory() ?? false;

/** Whether the path is a symbolic link. @type {(path: string) => boolean} */
export const $is_symlink = (path) => $$statOf(path, false)?.isSymbolicLink() ?? false;

/** The names in a directory, sorted; with `full`, joined to it. @type {(dir?: any, options?: Dict) => string[]} */
export function $ls(dir, options) {
  if (dir == null || dir.full !== undefined) return $ls(".", options ?? dir);
  return $$fs.readdirSync(dir).sort().map((name) => (options?.full ? $$path.join(dir, name) : name));
}

/** The patterns that `{a,b}` stands for. @type {(pattern: string) => string[]} */
function $$alternatives(pattern) {
  const [, before, choices, after] = pattern.match(/^(.*?)\{([^{}]*)\}(.*)$/s) ?? [];
  return choices === undefined ? [pattern] : choices.split(",").flatMap((choice) => $$alternatives(before + choice + after));
}

/** @type {(root: string, at: string, steps: string[]) => string[]} */
function $$globBelow(root, at, steps) {
  const place = $$path.resolve(root, at);
  if (steps.length === 0) return $is_file(place) ? [at] : [];
  const [step, ...rest] = steps;
  const below = (/** @type {string} */ name) => (at === "" || at.endsWith("/") ? at + name : `${at}/${name}`);
  if (!/[*?]/.test(step)) return $$globBelow(root, below(step), rest);
  const names = $is_dir(place) ? $ls(place).filter((name) => !name.startsWith(".") || step.startsWith(".")) : [];
  if (step === "**") {
    const real = names.filter((name) => !$is_symlink($$path.join(place, name)));
    return [...$$globBelow(root, at, rest.length > 0 ? rest : ["*"]), ...real.flatMap((name) => $$globBelow(root, below(name), steps))];
  }
  const wanted = new RegExp(`^${$$quoteRegex(step).replace(/(\\\*)+/g, ".*").replaceAll("\\?", ".")}$`, "s");
  return names.filter((name) => wanted.test(name)).flatMap((name) => $$globBelow(root, below(name), rest));
}

/** The files that match a pattern with `*`, `**`, `?` and `{a,b}`. Option: `cwd`. @type {(pattern: string, options?: Dict) => string[]} */
export function $glob_files(pattern, options) {
  const search = (/** @type {string} */ one) => $$globBelow(options?.cwd ?? ".", one.startsWith("/") ? "/" : "", one.split("/").filter(Boolean));
  return [...new Set($$alternatives(pattern).flatMap(search))].sort();
}

/** Makes a directory and its parents. @type {(dir: string) => Outcome} */
export const $mkdir = (dir) => $$changed(dir, () => $$fs.mkdirSync(dir, { recursive: true }));

/** Removes a path. Options: `recursive`, `force`. @type {(path: string, options?: Dict) => Outcome} */
export const $rm = (path, options) => $$changed(path, () => $$fs.rmSync(path, { recursive: !!options?.recursive, force: !!options?.force }));

/** Copies a file, or with `recursive` a directory. @type {(from: string, to: string, options?: Dict) => Outcome} */
export const $cp = (from, to, options) =>
  $$changed(to, () => (options?.recursive ? $$fs.cpSync(from, to, { recursive: true }) : $$fs.copyFileSync(from, to)));

/** Moves a file or directory. @type {(from: string, to: string) => Outcome} */
export const $mv = (from, to) => $$changed(to, () => $$fs.renameSync(from, to));

/** Changes the working directory. @type {(dir: string) => Outcome} */
export const $chdir = (dir) => $$changed(dir, () => process.chdir(dir));

/** A Result of `{size, mode, mtime, atime, isDir, isFile, isSymlink}`. @type {(path: string) => Outcome} */
export const $file_stat = (path) =>
  $try_fn(() => {
    const stat = $$fs.statSync(path);
    const times = { mtime: stat.mtime.toISOString(), atime: stat.atime.toISOString() };
    return { size: stat.size, mode: stat.mode, ...times, isDir: stat.isDirectory(), isFile: stat.isFile(), isSymlink: $is_symlink(path) };
  });

/** A Result of the file's length in bytes. @type {(path: string) => Outcome} */
export const $file_size = (path) => $try_fn(() => $$fs.statSync(path).size);

/** Makes `path` a link to `target`. @type {(target: string, path: string) => Outcome} */
export const $symlink = (target, path) => $$changed(path, () => $$fs.symlinkSync(target, path));

/** A Result of a link's target. @type {(path: string) => Outcome} */
export const $readlink = (path) => $try_fn(() => $$fs.readlinkSync(path));

/** The parts as one clean path. @type {(...parts: string[]) => string} */
export const $path_join = (...parts) => $$path.join(...parts);

/** All but the last part. @type {(path: string) => string} */
export const $path_dirname = (path) => $$path.dirname(path);

/** The last part, without `extension`. @type {(path: string, extension?: any) => string} */
export const $path_basename = (path, extension) => $$path.basename(path, typeof extension === "string" ? extension : undefined);

/** The extension, with its dot. @type {(path: string) => string} */
export const $path_ext = (path) => $$path.extname(path);

/** The path from the root. @type {(path: string) => string} */
export const $path_resolve = (path) => $$path.resolve(path);

/** The way from one path to another. @type {(from: string, to: string) => string} */
export const $path_relative = (from, to) => $$path.relative(from, to);

/** The path of the running script. @type {() => string} */
export const $script_path = () => $$path.resolve(process.env.TOVA_SCRIPT ?? process.argv[1]);

/** The directory of the running script. @type {() => string} */
export const $script_dir = () => $$path.dirname($script_path());

/** All of the standard input. @type {() => string} */
export const $read_stdin = () => $try_fn(() => $$fs.readFileSync(0, "utf8")).value ?? "";

/** The lines of the standard input that are not empty. @type {() => string[]} */
export const $read_lines = () => $read_stdin().split(/\r?\n/).filter(Boolean);

// node drive.mjs LOADER MODULE ARGUMENTS... runs a browser build once for each
// list of comma-separated arguments.
import { readFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";

const [loader, module, ...runs] = process.argv.slice(2);
const imports = WebAssembly.Module.imports(await WebAssembly.compile(await readFile(module)));
if (imports.length > 0) throw new Error(`the module imports ${imports.map((each) => each.name)}`);
const { instantiateTya } = await import(pathToFileURL(loader));
const write = (text) => process.stdout.write(text);
const tya = await instantiateTya({ output: write, error: (text) => write(`error: ${text}`) });
for (const run of runs) write(`status ${tya.run(run.split(",").filter(Boolean))}\n`);

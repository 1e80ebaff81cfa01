// node memory.mjs LOADER ARGUMENT... runs a browser build, and then prints the
// size of its memory in MiB.
import { pathToFileURL } from "node:url";

const [loader, ...words] = process.argv.slice(2);
const { instantiateTya } = await import(pathToFileURL(loader));
const tya = await instantiateTya({ output: (text) => process.stdout.write(text) });
process.exitCode = tya.run(words);
console.log(Math.ceil(tya.instance.exports.memory.buffer.byteLength / 2 ** 20));

// Prints the TextMate scopes at each `LINE COLUMN` of a file.
// usage: node scopes.mjs TOOLS GRAMMAR FILE PROBE...
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const [tools, grammarPath, file, ...probes] = process.argv.slice(2);
const require = createRequire(`${tools}/`);
const textmate = require("vscode-textmate");
const oniguruma = require("vscode-oniguruma");

await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
const raw = textmate.parseRawGrammar(readFileSync(grammarPath, "utf8"), grammarPath);
const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar: async () => raw });
const grammar = await registry.loadGrammar(raw.scopeName);

let state = textmate.INITIAL;
const lines = readFileSync(file, "utf8").split("\n").map((line) => {
  const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
  state = ruleStack;
  return tokens;
});
for (const [line, column] of probes.map((probe) => probe.split(" ").map(Number))) {
  console.log(lines[line - 1].find((token) => token.endIndex >= column).scopes.at(-1));
}

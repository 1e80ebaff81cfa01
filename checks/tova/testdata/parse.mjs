// Parses modules as `node --check` does, many in one process, and prints the first that it refuses.
import { readFileSync } from "node:fs";
import { SourceTextModule } from "node:vm";

for (const path of process.argv.slice(2)) {
  try {
    new SourceTextModule(readFileSync(path, "utf8"));
  } catch (problem) {
    console.log(`${path}: ${problem.message}`);
    break;
  }
}

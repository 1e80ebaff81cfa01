// `make lint-js` runs a copy of this below build/, from the repository's root.
import { readFileSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

const runtime = "selfhost/src/tova/runtime";

// The compiler keeps users' top-level names away from exactly these.
const hostNames = readFileSync(`${runtime}/globals.txt`, "utf8").trim().split(/\s+/);

export default [
  { ignores: ["build/**", "**/.tova-out/**", "**/node_modules/**"] },
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {
    ignores: [`${runtime}/**`],
    languageOptions: { globals: { ...globals.node, ...globals.browser, Bun: "readonly" } },
  },
  {
    files: [`${runtime}/**/*.js`],
    languageOptions: { globals: Object.fromEntries(hostNames.map((name) => [name, "readonly"])) },
    rules: {
      "no-restricted-globals": ["error", ...Object.keys(globals.es2025).filter((name) => !hostNames.includes(name))],
      "no-restricted-syntax": [
        "error",
        {
          selector: [":matches(Program, ExportNamedDeclaration) > :matches(FunctionDeclaration, ClassDeclaration)[id.name!=/^\\$/]",
            ":matches(Program, ExportNamedDeclaration) > VariableDeclaration > VariableDeclarator[id.name!=/^\\$/]"].join(", "),
          message: "The linker knows only top-level names that start with $.",
        },
      ],
    },
  },
];

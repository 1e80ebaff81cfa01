// Activates the extension against stand-ins for VS Code, and prints what it starts.
const Module = require("node:module");

const standIns = {
  vscode: {
    commands: { registerCommand: (name) => console.log("command", name) },
    workspace: {
      createFileSystemWatcher: () => ({}),
      getConfiguration: (section) => ({ get: (_key, fallback) => (section === "tau" ? "/opt/tau" : fallback) }),
      onDidOpenTextDocument: () => ({}),
      textDocuments: ["tya", "json", "tya", "tau", "tova"].map((languageId) => ({ languageId })),
    },
  },
  "vscode-languageclient/node": {
    LanguageClient: class {
      constructor(_id, _name, server) {
        this.start = async () => console.log("start", server.command, ...server.args);
      }
    },
  },
};
const load = Module._load;
Module._load = (name, ...rest) => standIns[name] ?? load(name, ...rest);
require(process.argv[2]).activate({ subscriptions: [] });

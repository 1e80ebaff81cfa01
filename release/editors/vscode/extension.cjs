// Starts a language's server when its first file is opened.
const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const LANGUAGES = ["tya", "tau", "tova"];

/** @type {Map<string, InstanceType<typeof LanguageClient>>} */
const clients = new Map();

/** @param {string} language */
function programOf(language) {
  return vscode.workspace.getConfiguration(language).get("path", language);
}

/** @param {vscode.TextDocument} document */
async function serve({ languageId: language }) {
  if (!LANGUAGES.includes(language) || clients.has(language)) return;
  const command = programOf(language);
  const client = new LanguageClient(language, language, { command, args: ["lsp"] }, {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language })),
    synchronize: { fileEvents: vscode.workspace.createFileSystemWatcher(`**/{*.${language},${language}.toml}`) },
  });
  clients.set(language, client);
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot start ${command}. Put it on PATH or set ${language}.path, then reload the window.`);
  }
}

/**
 * The command of the lens that `tya lsp` puts on a test class.
 * @param {string} address the file's URI
 * @param {string} className
 */
function runTests(address, className) {
  const file = vscode.Uri.parse(address);
  const folder = vscode.workspace.getWorkspaceFolder(file);
  const execution = new vscode.ProcessExecution(programOf("tya"), ["test", file.fsPath, "--filter", `${className}.`], {
    cwd: folder?.uri.fsPath ?? path.dirname(file.fsPath),
  });
  const scope = folder ?? vscode.TaskScope.Workspace;
  return vscode.tasks.executeTask(new vscode.Task({ type: "process" }, scope, className, "tya", execution));
}

/** @param {vscode.ExtensionContext} context */
exports.activate = async (context) => {
  context.subscriptions.push(
    vscode.workspace.onDidOpenTextDocument(serve),
    vscode.commands.registerCommand("tya.test", runTests),
  );
  await Promise.all(vscode.workspace.textDocuments.map(serve));
};

exports.deactivate = () => Promise.all([...clients.values()].filter((each) => each.isRunning()).map((each) => each.stop()));

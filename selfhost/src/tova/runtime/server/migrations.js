// The commands `tova migrate:*`, over the files of migrations/.
import * as $$fs from "node:fs";
import * as $$path from "node:path";
import { $$messageOf } from "../library/values.js";
import { $$refuse, $$then } from "./app.js";
import { $$appliedMigrations, $$driver, $$execUnlessBlank, $$quoted, $db } from "./database.js";

/** @type {() => Promise<Dict[]>} */
function $$migrationFiles() {
  const files = $$fs.existsSync("migrations") ? $$fs.readdirSync("migrations").filter((file) => file.endsWith(".js")).sort() : [];
  return Promise.all(files.map(async (file) => ({ ...(await import($$path.resolve("migrations", file))), name: file.slice(0, -3) })));
}

/** @type {(rows: Dict[], migrations: Dict[]) => Promise<void>} */
async function $$undoMigrations(rows, migrations) {
  if (rows.length === 0) console.log("No migrations to roll back.");
  for (const { name } of rows.toReversed()) {
    const migration = migrations.find((each) => each.name === name) ?? $$refuse(`Error: migrations/${name}.js is missing, so it cannot be rolled back`);
    await $db.transaction(() => $$then($$execUnlessBlank(migration.down), () => $db.run("DELETE FROM __migrations WHERE name = ?", name)));
    console.log(`Rolled back: ${name}`);
  }
}

async function $$dropTables() {
  const { tables, drop } = $$driver();
  /** @type {Dict[]} */
  const rows = await $db.query(tables);
  if (rows.length > 0) await $db.exec(drop(rows.map(({ name }) => $$quoted(name))));
  console.log(`Dropped ${rows.length} table(s).`);
}

/** @type {(action: string) => Promise<void>} */
export async function $$migrateCommand(action) {
  try {
    const migrations = await $$migrationFiles();
    if (action === "fresh") await $$dropTables();
    const applied = await $$appliedMigrations();
    const appliedAt = new Map(applied.map((row) => [row.name, row.applied_at]));
    if (action === "status") {
      if (migrations.length === 0) console.log("No migrations found.");
      for (const { name } of migrations) console.log(appliedAt.has(name) ? `applied  ${name} (${appliedAt.get(name)})` : `pending  ${name}`);
    } else if (action === "down" || action === "reset") {
      await $$undoMigrations(action === "down" ? applied.slice(-1) : applied, migrations);
    } else if (migrations.every(({ name }) => appliedAt.has(name))) {
      console.log("All migrations are up to date.");
    } else {
      await $db.migrate(migrations);
    }
    await $db.close();
  } catch (thrown) {
    $$refuse(`Error: ${$$messageOf(thrown)}`);
  }
}

/** @type {(plan: Dict) => void} */
export function $$createMigration({ name }) {
  const path = `migrations/${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}_${name}.js`;
  const statement = (/** @type {string} */ direction, /** @type {string} */ purpose) => `export const ${direction} = \`\n  -- ${purpose}\n\`;\n`;
  $$fs.mkdirSync("migrations", { recursive: true });
  if ($$fs.existsSync(path)) $$refuse(`Error: ${path} already exists`);
  $$fs.writeFileSync(path, `${statement("up", "The SQL that makes the change.")}\n${statement("down", "The SQL that undoes it.")}`);
  console.log(`Created migration: ${path}`);
}

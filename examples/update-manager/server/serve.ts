// The command behind `npm run example`. It runs from dist.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { createDemo } from "./demo.ts";
import { startServer } from "./server.ts";

const usage = `Usage: npm run example [-- --repo LOCATION… --installed PATH --port NUMBER]

With neither --repo nor --installed, it shows a demo.`;

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** npm runs scripts at the root, and says where the user was. */
function located(location: string): string {
  return /^(https?|file):/i.test(location) ? location : resolve(process.env.INIT_CWD ?? "", location);
}

async function serve(): Promise<void> {
  const { values } = parseArgs({
    options: {
      repo: { type: "string", multiple: true },
      installed: { type: "string" },
      port: { type: "string", default: "0" },
      help: { type: "boolean", short: "h" },
    },
  });
  const { repo, installed, port, help } = values;
  if (help) return console.log(usage);
  if (!/^\d+$/.test(port)) throw new Error("--port needs a whole number");
  const sources =
    repo || installed
      ? { repositories: (repo ?? []).map(located), installed: installed && located(installed) }
      : await createDemo(beside("../demo"), beside("demo"));
  const { url } = await startServer(sources, beside("public"), Number(port));
  console.log(`The update manager is at ${url} until you press Ctrl+C.`);
}

await serve().catch((error: Error) => {
  console.error(`error: ${error.message}\n\n${usage}`);
  process.exitCode = 2;
});

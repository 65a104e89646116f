// Real bundles, and a real framework to boot them in.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { jarBytes } from "./bundle-jar.ts";
import { checkout, debianBundles, peers } from "./outside.ts";
import { peer } from "./peer.ts";

const { unzipSync } = createRequire(join(checkout, "packages/metadata/package.json"))("fflate");

export const [framework, configurator, common] = ["osgi", "equinox.simpleconfigurator", "equinox.common"].map(
  (name) => `org.eclipse.${name}`,
);

export async function boot(folder, ...options) {
  const [report] = await peer("equinox-boot", [...options, folder]);
  return { ...report, labels: report.bundles.map(({ id, version }) => `${id}/${version}`).sort() };
}

export function debianJar(id) {
  return join(
    debianBundles,
    readdirSync(debianBundles).find((name) => name.startsWith(`${id}_`)),
  );
}

export function copyDebian(folder, ids) {
  mkdirSync(folder, { recursive: true });
  for (const id of ids) copyFileSync(debianJar(id), join(folder, `${id}.jar`));
  return folder;
}

/** Writes one of Debian's bundles again, with a qualifier that makes it newer. */
export function writeNewer(folder, id) {
  const files = unzipSync(readFileSync(debianJar(id)));
  const manifest = Buffer.from(files["META-INF/MANIFEST.MF"])
    .toString()
    .replace(/^(Bundle-Version: \d+\.\d+\.\d+)\S*/m, "$1.v2");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${id}.v2.jar`), jarBytes({ ...files, "META-INF/MANIFEST.MF": manifest }));
}

/** Boots an installation, which stays up with its console open until `quit`, or the end of the test. */
export async function keepRunning(folder) {
  const child = spawn(join(peers, "equinox-boot"), ["--stay", "--console", "0", folder], {
    stdio: ["pipe", "pipe", "ignore"],
  });
  const closed = once(child, "close");
  const quit = () => {
    child.stdin.end();
    return closed;
  };
  onTestFinished(quit);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const answer = async () => JSON.parse((await lines.next()).value);
  const first = await answer();
  const status = () => {
    child.stdin.write("status\n");
    return answer();
  };
  return { address: `127.0.0.1:${first.console}`, status, quit };
}

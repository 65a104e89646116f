import { randomBytes } from "node:crypto";
import { cpSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Provenance } from "@wadkit/metadata";
import { zipSync } from "fflate";
import { openGpg } from "../testing/gpg.ts";
import { openJarsigner } from "../testing/jarsigner.ts";
import { writeP2Site } from "../testing/p2-site.ts";
import { type Run, race, scratchFolder, wad } from "./measure.ts";
import { check, cost, heading, row } from "./table.ts";

const ids = Array.from({ length: 200 }, (_, at) => `bundle${at}`);

/** Installs 200 bundles, unsigned and then under --trust with each kind of signature. */
export async function signatures(): Promise<void> {
  const gpg = openGpg();
  const sites = await signedSites(gpg).finally(gpg.close);
  const install = ([, folder, key]: Site): Promise<Run> => {
    const trust = key === undefined ? [] : ["--trust", key];
    return wad([
      "apply",
      "--into",
      scratchFolder(),
      "--repo",
      folder,
      "--json",
      "--install",
      ...ids,
      ...trust,
    ]);
  };
  const runs = await race(
    3,
    sites.map((site) => () => install(site)),
  );
  heading("Verifying 200 bundles", ["Signatures", "wad apply", "More for each bundle"]);
  for (const [at, [name, , key]] of sites.entries()) {
    const found: Provenance[] = JSON.parse(runs[at].stdout).signatures ?? [];
    const trusted = found.filter(({ signers, site }) => site || signers.some((signer) => signer.trusted));
    check(
      found.length === ids.length && trusted.length === (key ? ids.length : 0),
      `what is trusted with ${name}`,
    );
    row([name, cost(runs[at]), key ? `${((runs[at].ms - runs[0].ms) / ids.length).toFixed(1)} ms` : ""]);
  }
}

type Site = readonly [name: string, folder: string, key?: string];

/** About the size of a bundle of Eclipse's platform: 100 entries in 300 kB. */
function bundle(id: string): Uint8Array {
  const manifest = `Manifest-Version: 1.0\nBundle-ManifestVersion: 2\nBundle-SymbolicName: ${id}\nBundle-Version: 1.0.0\n`;
  const entries = Array.from({ length: 100 }, (_, at) => [
    `a/C${at}.class`,
    Buffer.from(randomBytes(2800).toString("hex")),
  ]);
  return zipSync({ "META-INF/MANIFEST.MF": Buffer.from(manifest), ...Object.fromEntries(entries) });
}

async function signedSites(gpg: ReturnType<typeof openGpg>): Promise<Site[]> {
  const java = openJarsigner(scratchFolder());
  const jars = ids.map(bundle);
  const siteOf = (describe: (at: number) => { jar: Uint8Array }): string =>
    writeP2Site(scratchFolder(), Object.fromEntries(ids.map((id, at) => [id, describe(at)])));
  const key = gpg.key("Benchmark", { algorithm: "rsa4096" });
  const keyFile = java.save(key.armoured());

  const plain = siteOf((at) => ({ jar: jars[at] }));
  const published = scratchFolder();
  cpSync(join(plain, "plugins"), join(published, "plugins"), { recursive: true });
  await wad(["publish", published]);
  key.signFile(join(published, "UPDATE.XML"));

  const root = java.certificate("Root", { algorithm: "rsa", use: "authority" });
  const [signer, clock] = (["code", "time"] as const).map((use) =>
    java.certificate(use, { algorithm: "rsa", use, issuer: root }),
  );
  const authority = createServer(async (request, response) =>
    response
      .setHeader("content-type", "application/timestamp-reply")
      .end(java.stamp(await buffer(request), clock)),
  );
  await new Promise<void>((listening) => authority.listen(0, "127.0.0.1", listening));
  const stamping = ["-tsa", `http://127.0.0.1:${(authority.address() as AddressInfo).port}/`];
  const signed: Uint8Array[] = [];
  for (const jar of jars) signed.push(await java.sign(jar, signer, stamping));
  authority.close();

  return [
    ["None", plain],
    ["One for the site", published, keyFile],
    ["OpenPGP, for each", siteOf((at) => ({ jar: jars[at], "pgp.signatures": key.sign(jars[at]) })), keyFile],
    ["Signed JARs, with time stamps", siteOf((at) => ({ jar: signed[at] })), root.file],
  ];
}

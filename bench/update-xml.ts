import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { writeCwad } from "@wadkit/metadata";
import { loadRepositories } from "@wadkit/metadata/node";
import { race, run, scratchFolder, wad } from "./measure.ts";
import { corpus, linux } from "./peer.ts";
import { check, cost, heading, row } from "./table.ts";

const delay = 50;

export async function updateXml(): Promise<void> {
  heading(`2018-12 as UPDATE.XML, over loopback HTTP with ${delay} ms of delay`, [
    "Layout",
    "Request",
    "Wadkit",
    "Requests",
    "Bytes",
  ]);
  const repository = join(corpus, "p2/2018-12");
  const site = scratchFolder();
  cpSync(repository, join(site, "p2"), { recursive: true });

  const served = { requests: 0, bytes: 0 };
  const server = createServer(({ url = "" }, response) => {
    served.requests++;
    setTimeout(() => {
      try {
        const body = readFileSync(join(site, decodeURIComponent(url)));
        served.bytes += body.length;
        response.end(body);
      } catch {
        response.writeHead(404).end();
      }
    }, delay);
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  await wad(["convert", `${origin}/p2/`, join(site, "nested")]);
  const { units } = await loadRepositories([`${origin}/p2/`]);
  writeFileSync(join(site, "feed.xml"), writeCwad({ id: "urn:wadkit:bench", title: "2018-12", units }));
  for (const id of ["org.junit", "org.eclipse.sdk.ide"]) {
    const plans = new Set<string>();
    for (const [layout, path] of Object.entries({
      "p2, for comparison": "p2/",
      "One feed": "feed.xml",
      Nested: "nested/",
    })) {
      const [result] = await race(3, [
        () => {
          Object.assign(served, { requests: 0, bytes: 0 });
          return wad(["plan", "--repo", `${origin}/${path}`, ...linux, "--install", id, "--json"]);
        },
      ]);
      plans.add(JSON.parse(result.stdout).units.join());
      row([layout, `\`${id}\``, cost(result), served.requests, `${(served.bytes / 1e6).toFixed(1)} MB`]);
    }
    check(plans.size === 1, `${id} from the three layouts`);
  }
  server.close();
}

export async function publishing(): Promise<void> {
  heading("Publishing Debian's Eclipse bundles", ["Bundles", "p2", "Wadkit", "Times faster"]);
  const copy = (): string => {
    const folder = scratchFolder();
    cpSync("/usr/lib/eclipse/plugins", folder, { recursive: true, dereference: true });
    return folder;
  };
  const [p2, ours] = await race(3, [
    () => run("bench/peers/p2-publish", ["--out", scratchFolder(), copy()]),
    () => wad(["publish", copy(), "--json"]),
  ]);
  const count = JSON.parse(ours.stdout).units.length;
  check(count === JSON.parse(p2.stdout).units, "the number of units published");
  row([count, cost(p2), cost(ours), (p2.ms / ours.ms).toFixed(1)]);
}

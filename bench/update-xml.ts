import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeCwad } from "@wadkit/metadata";
import { loadRepositories } from "@wadkit/metadata/node";
import { unzipSync, zipSync } from "fflate";
import { type Run, race, run, scratchFolder, wad } from "./measure.ts";
import { corpus, linux } from "./peer.ts";
import { serve } from "./serving.ts";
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

  const served = await serve(site, delay);
  const { origin } = served;
  const plan = (path: string, id: string, cache?: string): Promise<Run> => {
    Object.assign(served, { requests: 0, bytes: 0 });
    return wad(["plan", "--repo", `${origin}/${path}`, ...linux, "--install", id, "--json"], cache);
  };
  const report = (layout: string, request: string, result: Run): void =>
    row([layout, request, cost(result), served.requests, `${(served.bytes / 1e6).toFixed(2)} MB`]);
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
      const [result] = await race(5, [() => plan(path, id)]);
      plans.add(JSON.parse(result.stdout).units.join());
      report(layout, `\`${id}\``, result);
    }
    check(plans.size === 1, `${id} from the three layouts`);
  }

  const [sdk, cache] = ["org.eclipse.sdk.ide", scratchFolder()];
  for (const [layout, path] of Object.entries({ "p2, for comparison": "p2/", Nested: "nested/" }))
    report(layout, "The SDK again, with nothing new", (await race(5, [() => plan(path, sdk, cache)]))[0]);
  const xml = Buffer.from(unzipSync(readFileSync(join(repository, "content.jar")))["content.xml"]).toString();
  const changed = xml.replace(
    /<unit id='org\.eclipse\.jface' .*?<properties[^>]*>/s,
    "$&<property name='a' value='b'/>",
  );
  rmSync(join(site, "p2/content.jar"));
  writeFileSync(join(site, "p2/content.jar"), zipSync({ "content.xml": Buffer.from(changed) }));
  await wad(["convert", `${origin}/p2/`, join(site, "nested")]);
  report("Nested", "The SDK again, after one unit changed", await plan("nested/", sdk, cache));
  served.close();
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

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { wad } from "../testing/wad.ts";

const foldersIn = (path) =>
  readdirSync(path, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);

it.concurrent.each(foldersIn(import.meta.dirname).filter((name) => !name.startsWith("invalid-")))(
  "%s validates without a finding",
  async (name) => {
    const cwd = join(import.meta.dirname, name);
    const others = foldersIn(cwd).filter((folder) => folder !== "repo" && folder !== "installed");
    const args = ["--repo", "repo", ...others.flatMap((folder) => ["--with-repo", folder])];
    const result = await wad(["validate", ...args, "--json"], { cwd });
    expect(result.json()).toMatchObject({ status: "ok", findings: [], warnings: [] });
    expect(result.json().unitCount).toBeGreaterThan(0);
  },
);

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { wad } from "../testing/wad.ts";

const folders = readdirSync(import.meta.dirname, { withFileTypes: true }).filter((entry) =>
  entry.isDirectory(),
);

describe.each(folders.map(({ name }) => name))("%s", (name) => {
  const cwd = join(import.meta.dirname, name);
  for (const { why, args, code, expect: fields } of JSON.parse(readFileSync(join(cwd, "case.json"), "utf8"))
    .cases) {
    it.concurrent(why, async () => {
      for (const engine of args[0] === "plan" ? [[], ["--engine", "logic-solver"]] : [[]]) {
        const result = await wad([...args, ...engine, "--json"], { cwd });
        expect(result.json()).toMatchObject(fields);
        expect(result.code).toBe(code ?? (["failed", "unsatisfiable"].includes(fields.status) ? 1 : 0));
      }
    });
  }
});

import { expect, it } from "vitest";
import { commandLines } from "./commands.ts";

it("continues a long command between options, never between an option and its value", () => {
  expect(commandLines(["wad", "apply", "--yes", "--into", "my app", "--repo", "a", "b"], 30)).toEqual([
    "  wad apply --yes \\",
    "     --into 'my app' \\",
    "     --repo a b",
  ]);
});

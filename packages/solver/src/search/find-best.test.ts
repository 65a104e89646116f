import { expect, it, vi } from "vitest";
import { BuiltinEngine } from "../sat/builtin-engine.ts";
import { brief, plan } from "../testing/scenario.ts";

it("takes no search for each build of a provider that a later choice makes needless", async () => {
  const builds = Array.from({ length: 40 }, (_, i) => `early ${i + 1}: export p`);
  const text = `${builds.join("\n")}
    app 1: import p; import q
    full 1: export p; x; y
    lean 1: export q; gone
    sound 1: export q; full
    x 1
    y 1`;
  const searches = vi.spyOn(BuiltinEngine.prototype, "grant");
  const { units } = await plan(text, { install: ["app"] });
  expect(brief(units)).toEqual(["app 1", "full 1", "sound 1", "x 1", "y 1"]);
  expect(searches.mock.calls.length).toBeLessThan(5);
});

import { describe, expect, it } from "vitest";
import { createPlanner } from "./planner.ts";
import { brief, plan, unitsOf, world } from "./testing/scenario.ts";

const told = ({ warnings }) => warnings.map(({ code, message }) => `${code}: ${message}`);

describe("a patch", () => {
  const patched = (state = "dropin") => `
    editor 1 awad multi root: core [1,1]
    fix 1 ${state}: patches editor [1,1]; swap core [1.1,1.1]; ~editor [1,1]
    core 1.1 installed
    editor 2 awad multi: core [2,2]
    core 2
  `;

  it("gives the original back when it is removed", async () => {
    const result = await plan(`${patched()}core 1`, { uninstall: ["fix"] });
    expect(brief(result.units)).toEqual(["core 1", "editor 1"]);
  });

  it("is not removed by moving its feature, if the original is not to be had", async () => {
    const { status, remedies } = await plan(patched(), { uninstall: ["fix"] });
    expect([status, remedies[0].args]).toEqual(["unsatisfiable", ["--uninstall", "fix", "--update-all"]]);
  });

  it("allows no downgrade while it stays", async () => {
    const text = `${patched()}core 1\nold 1: core [1,1]`;
    const result = await plan(text, { install: ["old", "fix"] });
    expect(result.status).toBe("unsatisfiable");
  });

  it.each(["dropin", "root"])(
    "drops out when its feature moves on, if it was recorded as %s",
    async (state) => {
      const result = await plan(patched(state), { updateAll: true });
      expect([brief(result.units), result.held]).toEqual([["core 2", "editor 2"], []]);
      expect(told(result)).toEqual([
        "root-removed: the plan also removes the patch fix 1.0.0, which does not fit the new state",
      ]);
    },
  );

  it("does not keep an old feature beside the new one", async () => {
    const text = `
      ide 1 awad root: editor [1,1]
      editor 1 multi installed: core [1,1]
      fix 1 dropin: patches editor [1,1]; swap core [1.1,1.1]; ~editor [1,1]
      core 1.1 multi installed
      ide 2 awad: editor [2,2]
      editor 2 multi`;
    expect(await unitsOf(text, { update: ["ide"] })).toEqual(["editor 2", "ide 2"]);
  });

  it("is updated with the rest where its feature stays", async () => {
    const text = `${patched().replace(/editor 2.*/, "")}fix 2: patches editor [1,1]; swap core [2,2]`;
    expect(await unitsOf(text, { updateAll: true })).toEqual(["core 2", "editor 1", "fix 2"]);
  });

  it("moves an optional part, and moves it back", async () => {
    const text = (before, after) => `
      editor 1 root: +spelling [1,1]
      fix 1 ${after && "dropin"}: patches editor; swap +spelling [1.1,1.1]
      spelling 1 ${before}
      spelling 1.1 ${after}`;
    const result = await plan(text("installed", ""), { install: ["fix"] });
    expect(brief(result.units)).toEqual(["editor 1", "fix 1", "spelling 1.1"]);
    expect([result.roots, result.warnings]).toEqual([
      [{ unit: "editor/1.0.0" }, { unit: "fix/1.0.0", optional: true }],
      [],
    ]);
    expect(await unitsOf(text("", "installed"), { uninstall: ["fix"] })).toEqual(["editor 1", "spelling 1"]);
  });

  it.each(["patches other; swap core [2,2]", "patches editor; swap absent 1", "patches editor; swap core 1"])(
    "is warned of if it changes nothing: %s",
    async (body) => {
      const result = await plan(`editor 1 root: core [1,1]\ncore 1 installed\ncore 2\nfix 1: ${body}`, {
        install: ["fix"],
      });
      expect(told(result)).toEqual(["idle-patch: the patch fix 1.0.0 changes nothing in this plan"]);
    },
  );
});

describe("an update", () => {
  const stepwise = "store 1 root\nstore 2\nstore 3: updates [2,3)";

  it("goes no further than a version's own range allows, and says how to go on", async () => {
    const { units, held } = await plan(stepwise, { updateAll: true });
    expect(brief(units)).toEqual(["store 2"]);
    expect(held).toMatchObject([
      {
        message: "store 3.0.0 can update only [2,3), and not the installed 1.0.0",
        remedies: [{ args: ["--update", "store/3.0.0", "--update-all"] }],
      },
    ]);
    expect(await unitsOf(stepwise, held[0].remedies[0].request)).toEqual(["store 3"]);
  });

  it("does not move a root past that range in passing", async () => {
    expect((await plan(`${stepwise}\napp 1: store 3`, { install: ["app"] })).status).toBe("unsatisfiable");
  });

  const renamed = `
    tools 1 root: app [1,1]; json [1,1]
    app 1 installed: import json
    json 1 installed: export json 1
    tools 2: app [1,1]; json-core
    json-core 2: export json 2`;

  it("drops a library whose successor has another id", async () => {
    expect(await unitsOf(renamed, { update: ["tools"] })).toEqual(["app 1", "json-core 2", "tools 2"]);
  });

  it("keeps it for one who needs just that, or if the other merely arrives", async () => {
    expect(await unitsOf(`${renamed}\nmine 1 root: import json [1,2)`, { update: ["tools"] })).toContain(
      "json 1",
    );
    expect(await unitsOf(renamed, { install: ["json-core"] })).toContain("json 1");
  });

  const product = `
    ide 1 awad p2 root: ui [1,1]
    ui 1 installed: icu; import io
    icu 1 installed
    io 1 installed: export io 1
    ide 2 awad: ui [2,2]
    ui 2: icu; import io
    icu 2
    io2 2: export io 2`;
  const retiring = (text) => {
    const input = world(text);
    return createPlanner({
      ...input,
      units: input.units.filter((unit) => !input.installed.units.includes(unit)),
    });
  };

  it("of everything leaves a product as a fresh install would", async () => {
    const result = await retiring(product).plan({ updateAll: true });
    expect([brief(result.units), result.warnings]).toEqual([["icu 2", "ide 2", "io2 2", "ui 2"], []]);
  });

  it("says why it could not", async () => {
    const result = await retiring(`${product}\nmine 1 root: icu [1,2)`).plan({ updateAll: true });
    expect(told(result)).toEqual([
      "left-over: icu 1.0.0 stays, unlike in a fresh install of ide 2.0.0, since mine 1.0.0 requires icu [1,2)",
    ]);
  });

  it.each([/ide 2.*/, " p2"])(
    "only offers the dependencies of an awad that stays, or is no product: %s",
    async (cut) => {
      const { units, offers } = await retiring(product.replace(cut, "")).plan({ updateAll: true });
      expect([brief(units)[0], offers[0].id]).toEqual(["icu 1", "icu"]);
    },
  );

  it("tells once of all that one cause holds, with remedies that move them all", async () => {
    const text = `
      mail 1 root: net [1,2)\nnews 1 root: net [1,2)\nchat 1 root: net [1,2)\nnet 1 installed
      mail 2: net [2,3)\nnews 2: net [2,3)\nnet 2`;
    const { held } = await plan(text, { updateAll: true });
    expect(held.map(({ id, sameCauseAs }) => [id, sameCauseAs])).toEqual([
      ["mail", undefined],
      ["news", "mail"],
    ]);
    expect(held[0].remedies.map(({ message }) => message)).toEqual(["Uninstall chat 1.0.0"]);
    expect(await unitsOf(text, held[0].remedies[0].request)).toEqual(["mail 2", "net 2", "news 2"]);
  });

  it("is not offered where it would cost an optional part", async () => {
    const text = `
      editor 1 root: guide; +docs
      docs 1 installed: guide [1,1]
      guide 1 installed
      guide 2`;
    expect((await plan(text, { updateAll: true })).offers).toEqual([]);
    const forced = await plan(text, { updateAll: true, with: ["guide"] });
    expect([forced.operations, forced.held.map(({ id }) => id)]).toEqual([[], ["guide"]]);
  });
});

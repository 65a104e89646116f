import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeBundle } from "../../../../testing/bundle-jar.ts";
import { scratchFolder } from "../../../../testing/scratch.ts";
import { wad } from "../../../../testing/wad.ts";

function workplace() {
  const cwd = scratchFolder();
  writeBundle(join(cwd, "site"), "app/1.0.0", {
    "Require-Bundle": "lib",
    "Eclipse-PlatformFilter": "(osgi.os=linux)",
  });
  for (const label of ["lib/1.0.0", "lib/2.0.0"]) writeBundle(join(cwd, "site"), label);
  return { cwd, run: (line) => wad(line.split(" "), { cwd }) };
}

describe("wad mirror", () => {
  it("makes a zip that a plan can be applied from", async () => {
    const { cwd, run } = workplace();
    const made = await run(
      "mirror --repo site --install app --exclude lib/2.0.0 --platform linux/gtk/x86_64 --into a.zip --json",
    );
    expect(made.json()).toMatchObject({
      status: "ok",
      units: ["app/1.0.0", "lib/1.0.0"],
      download: { files: 2 },
      warnings: [],
    });
    expect((await run("apply --repo a.zip --install app --os linux --into app")).code).toBe(0);
    expect(readdirSync(join(cwd, "app/plugins"))).toEqual(["app_1.0.0.jar", "lib_1.0.0.jar"]);
  });

  it("copies only what an installation lacks", async () => {
    const { cwd, run } = workplace();
    writeBundle(join(cwd, "old"), "lib/1.0.0");
    const { stdout } = await run("mirror --repo site --installed old --install app --os linux --into copy");
    expect(stdout).toMatch(/^copy holds 1 unit and 1 file/);
  });

  it("exits with 1 and the cause if a platform has no plan, or a file is wrong", async () => {
    const { cwd, run } = workplace();
    const refused = await run("mirror --repo site --install app --platform win32/win32/x86_64 --into copy");
    expect(refused).toMatchObject({ code: 1, stdout: expect.stringMatching(/win32.*Nothing was copied/s) });
    expect(existsSync(join(cwd, "copy"))).toBe(false);
    await run("publish site");
    writeFileSync(join(cwd, "site/lib_2.0.0.jar"), "altered");
    expect(await run("mirror --repo site --into copy")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/1 of 3 artifacts.*lib\/2.0.0.*checksum/s),
    });
  });
});

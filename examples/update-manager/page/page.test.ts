import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { writeBundle } from "../../../testing/bundle-jar.ts";
import { lacksChromium, launchChromium } from "../../../testing/chromium.ts";
import { corpus, lacksCorpus } from "../../../testing/outside.ts";
import { scratchFolder, writeFiles } from "../../../testing/scratch.ts";
import { wad } from "../../../testing/wad.ts";
import { demo, entry, feed, serve } from "../testing/served.ts";

describe.skipIf(lacksChromium())("the update manager", { tags: ["sweep"] }, () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function open(sources) {
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.goto(await serve(sources));
    await page.getByRole("tablist").waitFor();
    /** The texts of some elements, once every call to the worker is answered. */
    const texts = async (selector) => {
      await page.locator('[aria-busy="true"]').first().waitFor({ state: "detached" });
      return page.locator(selector).allTextContents();
    };
    return {
      page,
      texts,
      rows: () => texts(".heading label"),
      summary: async () => (await texts('[role="status"]'))[0],
      box: (name) => page.getByRole("checkbox", { name }),
      tab: (name) => page.getByRole("tab", { name }).click(),
    };
  }

  async function saved(page, press) {
    const [download] = await Promise.all([page.waitForEvent("download"), press()]);
    const path = join(scratchFolder(), download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  test("opens with the updates ticked, and says why one is held back", async () => {
    const { rows, summary, box, texts } = await open(await demo());
    expect(await rows()).toEqual(["Charts", "Example Studio", "Report Designer", "Version Control"]);
    expect(await summary()).toBe("4 to update on linux/gtk/x86_64. Download: 4.4 MB.");
    expect(await box("Update Report Designer").isChecked()).toBe(false);
    expect((await texts(".row .notice"))[0]).toMatch(/2\.0\.0 is held back.*Invoices 1\.2\.0 \(installed\)/);
  });

  test("shows the release notes of every version that an update passes", async () => {
    const { page, texts } = await open(await demo());
    await page.getByText("Release notes of Charts").click();
    await page.getByText("Legends no longer cover").waitFor();
    expect(await texts(".about dt")).toEqual(["2.1.0", "2.0.1"]);
  });

  test("plans again as updates and optional parts are ticked", async () => {
    const { page, summary, box } = await open(await demo());
    await box("Update Version Control").uncheck();
    await box("Map Charts").check();
    expect(await summary()).toBe("1 to install and 3 to update on linux/gtk/x86_64. Download: 3.79 MB.");
    await box("Map Charts").uncheck();
    expect(await summary()).toMatch(/^3 to update/);
    expect(await page.locator(".offers :focus").count()).toBe(1);
    await page.getByRole("button", { name: "Clear all ticks" }).click();
    expect(await summary()).toMatch(/^Nothing to change/);
  });

  test("offers what suits the channel, the platform and the search", async () => {
    const { page, rows, summary, tab, texts } = await open(await demo());
    await tab("Available");
    await page.getByLabel("Search").fill("TEAMWORK edit");
    expect(await rows()).toEqual([]);
    await page.getByLabel("Channel").selectOption("beta");
    expect(await rows()).toEqual(["Pair Editing"]);
    expect((await texts(".changes li")).join()).toContain("Example Studio 4.1.0 → 5.0.0.beta1");
    await page.getByLabel("Search").fill("scanner");
    expect(await rows()).toEqual([]);
    await page.getByLabel("Platform").selectOption("win32/win32/x86_64");
    expect(await rows()).toEqual(["Document Scanner"]);
    expect(await summary()).toMatch(/1 to uninstall on win32\/win32\/x86_64/);
  });

  test("explains a conflict, and ticks the boxes of the remedy that is clicked", async () => {
    const { page, summary, box, tab, texts } = await open(await demo());
    await box("Update Report Designer").check();
    expect(await summary()).toMatch(/^Cannot install Report Designer 2\.0\.0/);
    expect((await texts(".plan .problems"))[0]).toContain("only one version of com.example.pdf");
    expect(await page.getByRole("button", { name: "Save plan" }).count()).toBe(0);
    await page.getByRole("button", { name: /1\.8\.0 instead/ }).click();
    expect(await summary()).toMatch(/^4 to update/);
    await box("Update Report Designer").check();
    await page.getByRole("button", { name: "Uninstall Invoices 1.2.0" }).click();
    expect(await summary()).toMatch(/^6 to update and 1 to uninstall/);
    expect(await texts(".row .notice")).toEqual([]);
    await tab("Installed");
    expect(await box("Uninstall Invoices").isChecked()).toBe(true);
  });

  test("asks again for a licence that was not there when the others were accepted", async () => {
    const { page, summary, box, tab } = await open(await demo());
    await box("I accept this licence").check();
    await tab("Available");
    await box("Install Database Explorer").check();
    await summary();
    expect(await box("I accept these 2 licences").isChecked()).toBe(false);
    await page.getByRole("button", { name: "Save plan" }).click();
    expect(await page.locator("input:invalid:focus").count()).toBe(1);
  });

  test("saves, by keyboard alone, a plan that wad apply carries out", async () => {
    const sources = await demo();
    const { page, rows, summary, box } = await open(sources);
    const tabTo = async (target) => {
      await summary();
      for (let presses = 0; (await target.and(page.locator(":focus")).count()) === 0; presses++) {
        expect(presses).toBeLessThan(40);
        await page.keyboard.press("Tab");
      }
    };
    await tabTo(page.getByRole("tab", { name: "Updates" }));
    await page.keyboard.press("ArrowRight");
    for (const name of ["Install Markdown Editor", /^Offline Help/, "I accept"]) {
      await tabTo(box(name));
      await page.keyboard.press("Space");
    }
    await tabTo(page.getByRole("button", { name: "Save plan" }));
    const plan = await saved(page, () => page.keyboard.press("Enter"));

    const applied = await wad(["apply", "--plan", plan, "--into", sources.installed, "--json"]);
    expect(applied.code, applied.stdout).toBe(0);
    expect(applied.json().units).toEqual(
      expect.arrayContaining(["com.example.markdown/1.1.0", "com.example.studio.help/4.2.0"]),
    );
    await page.reload();
    await page.getByRole("tablist").waitFor();
    expect(await rows()).toEqual(["Report Designer"]);
  });

  test("installs from a folder of JARs", async () => {
    const jars = join(scratchFolder(), "plug-ins #1 é%");
    writeBundle(jars, "app/1.0.0", { "Require-Bundle": "lib" });
    writeBundle(jars, "lib/2.0.0");
    const { page, summary, box } = await open({ repositories: [jars] });
    await box("Install app").check();
    await summary();
    const plan = await saved(page, () => page.getByRole("button", { name: "Save plan" }).click());
    const applied = await wad(["apply", "--plan", plan, "--into", scratchFolder(), "--json"]);
    expect(applied.json()).toMatchObject({ status: "ok", units: ["app/1.0.0", "lib/2.0.0"] });
  });

  test("lists a renamed unit as an update", async () => {
    const folder = writeFiles(scratchFolder(), {
      "UPDATE.XML": feed(entry("graphs/1", { body: '<u:replaces id="plots"/>' })),
      "installed.xml": feed(entry("plots/3")),
    });
    const { rows, summary } = await open({
      repositories: [folder],
      installed: join(folder, "installed.xml"),
    });
    expect(await rows()).toEqual(["graphs"]);
    expect(await summary()).toMatch(/^1 to install and 1 to uninstall/);
  });

  test("shows the date of a build only where it is the difference", async () => {
    const folder = writeFiles(scratchFolder(), {
      "UPDATE.XML": feed(entry("a/2.0.0.v20240202"), entry("b/1.0.0.v20240202")),
      "installed.xml": feed(entry("a/1.0.0.v20240101"), entry("b/1.0.0.v20240101")),
    });
    const { texts } = await open({ repositories: [folder], installed: join(folder, "installed.xml") });
    expect(await texts(".row .version")).toEqual([" 1.0.0 → 2.0.0", " 1.0.0.v20240101 → 1.0.0.v20240202"]);
  });

  test("shows repository text as text, and links only to the web", async () => {
    const markup = '<img src="x"><i>loud</i>';
    const text = markup.replaceAll("<", "&lt;");
    const about = `<title>${text}</title><summary>${text}</summary>
      <u:release-notes href="javascript:void(0)">${text}</u:release-notes>
      <u:license href="https://example.com/licence">${text}</u:license>`;
    const folder = writeFiles(scratchFolder(), { "UPDATE.XML": feed(entry("app/1", { about })) });
    const { page, rows, box, texts } = await open({ repositories: [folder] });
    await box("Install").check();
    await page.getByText("Details").click();
    await page.getByText("javascript:void(0)").waitFor();
    expect(await rows()).toEqual([markup]);
    expect(await texts("main img, main i")).toEqual([]);
    expect(new Set(await texts('main a:not([href="#plan"])'))).toEqual(
      new Set(["https://example.com/licence"]),
    );
  });

  test("says where a repository has broken", async () => {
    const folder = writeFiles(scratchFolder(), { "UPDATE.XML": feed(entry("app/1")) });
    const { page } = await open({ repositories: [folder] });
    writeFileSync(join(folder, "UPDATE.XML"), feed(entry("app/1")).slice(0, -9));
    await page.reload();
    expect(await page.getByRole("alert").textContent()).toMatch(/UPDATE\.XML:1: .*truncated/);
  });

  test.skipIf(lacksCorpus())(
    "draws little of a whole Eclipse release, and ends on the last request's plan",
    async () => {
      const repository = join(corpus, "p2/2018-12");
      const { page, rows, summary, texts } = await open({ repositories: [repository] });
      expect(await rows()).toHaveLength(40);
      await page.getByRole("button", { name: /Show more \(7,\d+ left\)/ }).click();
      expect(await rows()).toHaveLength(140);
      await page.getByLabel("Search").fill("org.eclipse.jdt feature.group");
      const ids = (await texts(".row .id")).slice(0, 4);
      // Each tick comes a frame after the last, without waiting for its plan.
      await page.locator(".row > input").evaluateAll(async (boxes) => {
        for (const box of boxes.slice(0, 4)) {
          box.click();
          await new Promise(requestAnimationFrame);
        }
      });
      const expected = await wad(["plan", "--repo", repository, "--install", ...ids, "--json"]);
      expect(await summary()).toContain(expected.json().summary);
    },
  );
});

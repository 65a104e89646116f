import { describe, expect, it } from "vitest";
import { parseFilter } from "./filter.ts";
import {
  appliesTo,
  createPlatform,
  formatPlatform,
  literalPlatformFilter,
  platformFilter,
} from "./platform.ts";

describe("createPlatform", () => {
  const installed = { "osgi.os": "linux", "osgi.ws": "motif", "osgi.arch": "x86" };

  it("takes what is left open from its base", () => {
    expect(formatPlatform(createPlatform({ arch: " X86_64 " }, installed))).toBe("linux/motif/x86_64");
  });

  it("chooses the usual window system with another operating system", () => {
    expect(formatPlatform(createPlatform({ os: "MacOSX" }, installed))).toBe("macosx/cocoa/x86");
  });

  it.each([
    ["Windows", "x64", "win32/win32/x86_64"],
    ["darwin", "arm64", "macosx/cocoa/aarch64"],
    ["macOS", "AMD64", "macosx/cocoa/x86_64"],
    ["linux", "i686", "linux/gtk/x86"],
    ["amd64", "windows", "amd64/*/windows"],
  ])("takes %s on %s for %s", (os, arch, expected) =>
    expect(formatPlatform(createPlatform({ os, arch }))).toBe(expected),
  );
});

describe("a platform's filters", () => {
  const swiss = createPlatform({ os: "linux", arch: "x86", nl: "de-ch" });

  it.each([
    [{}, true],
    [{ os: "Win32, LINUX" }, true],
    [{ os: "*", ws: "" }, true],
    [{ os: "linux", arch: "ppc" }, false],
    [{ nl: "de" }, true],
    [{ nl: "de_DE" }, false],
    [{ nl: "d" }, false],
  ])("the lists %j give %s", (lists, expected) =>
    expect(appliesTo(platformFilter(lists), swiss)).toBe(expected),
  );

  it("know aliases, except in Eclipse's own formats", () => {
    const filters = [platformFilter({ arch: "i386" }), literalPlatformFilter({ arch: "i386" })];
    expect(filters.map((filter) => appliesTo(filter, swiss))).toEqual([true, false]);
  });

  it("ignore the case of keys but not of values, and see no inherited property", () => {
    const filters = ["(OSGI.OS=linux)", "(osgi.os=Linux)", "(constructor=*)"];
    expect(filters.map((text) => appliesTo(parseFilter(text), swiss))).toEqual([true, false, false]);
  });
});

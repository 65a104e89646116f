import { expect, it } from "vitest";
import { unresolvedBundles } from "./resolve-bundles.ts";
import { linux, world } from "./testing/scenario.ts";

const unresolved = async (text, more) =>
  Object.fromEntries(await unresolvedBundles({ bundles: world(text).units, platform: linux, ...more }));

it("follows a failure down to its cause", async () => {
  expect(await unresolved("app 1: bundle lib \n lib 1: import p \n other 1: ?bundle lib")).toEqual({
    "app/1.0.0":
      "app 1.0.0 requires lib\n└─ lib 1.0.0 requires package p\n   └─ package p is absent: nothing provides it",
    "lib/1.0.0": "lib 1.0.0 requires package p\n└─ package p is absent: nothing provides it",
  });
});

it("takes the newest singleton, even if that then fails", async () => {
  expect(await unresolved("lib 1 \n lib 2: import p")).toMatchObject({
    "lib/1.0.0": "lib 1.0.0 is a singleton, and the framework takes lib 2.0.0 instead",
    "lib/2.0.0": expect.stringContaining("package p"),
  });
});

it("attaches the newest version of a fragment that resolves", async () => {
  const text = "host 1 \n part 1 multi: host host \n part 2 multi: host host";
  expect(Object.keys(await unresolved(text))).toEqual(["part/1.0.0"]);
  expect(Object.keys(await unresolved(`${text}; import p`))).toEqual(["part/2.0.0"]);
});

it("goes by the Java that an installation ships or describes, unless one is named", async () => {
  for (const id of ["vm", "a.jre.javase"]) {
    const installed = { units: world(`${id} 21 java=21`).units };
    expect(await unresolved("app 1: java 21", { installed })).toEqual({});
    expect(await unresolved("app 1: java 21", { installed, java: 17 })).toHaveProperty(["app/1.0.0"]);
  }
});

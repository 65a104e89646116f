import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { gzipSync as namedGzip, strToU8, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { damagedCopies, runs, valueOrRefusal } from "../../../../../testing/fuzz.ts";
import { nodeCodec } from "../../node/codec.ts";
import { portableCodec } from "./codec.ts";
import { collect } from "./expansion.ts";
import { expandGzip } from "./gzip.ts";
import { expandXz } from "./xz.ts";
import { openZip } from "./zip.ts";

const url = "file:///a";
const text = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
const long = Array.from({ length: 400_000 }, (_, n) => n).join();
const zip64 = Buffer.from(
  "UEsDBC0AAAAAAMAQlF1X7nGS//////////8BABQAYQEAEAAFAAAAAAAAAAUAAAAAAAAAZmlyc3RQSwMELQAAAAAAwBCUXWkRH7b//////////wEAFABiAQAQAAYAAAAAAAAABgAAAAAAAABzZWNvbmRQSwECLQMtAAAAAADAEJRdV+5xkv//////////AQAUAAAAAAAAAAAAgAEAAAAAYQEAEAAFAAAAAAAAAAUAAAAAAAAAUEsBAi0DLQAAAAAAwBCUXWkRH7b//////////wEAHAAAAAAAAAAAAIAB/////2IBABgABgAAAAAAAAAGAAAAAAAAADgAAAAAAAAAUEsGBiwAAAAAAAAALQAtAAAAAAAAAAAAAgAAAAAAAAACAAAAAAAAAI4AAAAAAAAAcQAAAAAAAABQSwYHAAAAAP8AAAAAAAAAAQAAAFBLBQYAAAAAAgACAI4AAABxAAAAAAA=",
  "base64",
);
/** "wad " 100,000 times. */
const xz = Buffer.from(
  "/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj5hp/AINdADuYSLk4ONu+6dGkJGvYx0Fr/oAchYRtsgDde1/jnhX1JmE0gbuet/Ep3NB/R37FYQBTLkiczPG3ApWP4mnuamIFuky/si0h5sjJL0EWI4hN/B6s5mxV9OwB5G/1h9lah+KSBlYZnkSe4tLkRvZU8Ih1LDDbwlBUkSKXBgNfxTdO/AAAAAA4hUwN9sgm/wABnwGAtRgAYkvSvrHEZ/sCAAAAAARZWg==",
  "base64",
);

describe.each([
  ["portable", portableCodec],
  ["Node", nodeCodec],
])("with the %s codec", (_, codec) => {
  const options = { url, codec };
  const contents = async (bytes: Uint8Array, maxBytes?: number): Promise<string[]> => {
    const zip = await openZip(bytes, { ...options, maxBytes });
    return (await Promise.all(zip.entries.map(zip.read))).map(text);
  };

  it("reads stored, deflated, empty and long entries", async () => {
    const zip = zipSync({
      a: [strToU8("one"), { level: 0 }],
      b: strToU8("two"),
      c: strToU8(""),
      d: strToU8(long),
    });
    expect(await contents(zip)).toEqual(["one", "two", "", long]);
  });

  it("reads zip64, and an archive behind a launcher script", async () => {
    expect(await contents(zip64)).toEqual(["first", "second"]);
    expect(await contents(Buffer.concat([strToU8("#!/bin/sh"), zipSync({ a: strToU8("one") })]))).toEqual([
      "one",
    ]);
  });

  it("gives kinds and modes, and finds names in any case", async () => {
    const unix = (mode: number) => [strToU8("x"), { os: 3, attrs: mode << 16 }];
    const zip = await openZip(zipSync({ bin: { Rün: unix(0o104755) }, link: unix(0o120777) }), options);
    expect(zip.entries.map(({ kind, mode }) => [kind, mode])).toEqual([
      ["folder", undefined],
      ["file", 0o755],
      ["link", 0o777],
    ]);
    expect(zip.find("BIN/rün")?.name).toBe("bin/Rün");
  });

  it("stops at the limit on expansion", async () => {
    await expect(contents(zipSync({ a: strToU8(long) }), 1000)).rejects.toMatchObject({ code: "limit" });
    await expect(collect(expandGzip(gzipSync(long), { ...options, maxBytes: 1000 }))).rejects.toMatchObject({
      code: "limit",
    });
  });

  it("expands gzip, with or without a file name", async () => {
    for (const file of [gzipSync(long), namedGzip(strToU8(long), { filename: "a.profile" })]) {
      expect(text(await collect(expandGzip(file, options)))).toBe(long);
    }
  });

  it("gives the right content of a damaged file, or refuses it", async () => {
    const content = long.slice(0, 200);
    const copies = fc.tuple(
      damagedCopies(zipSync({ a: strToU8(content) })),
      damagedCopies(zip64),
      damagedCopies(gzipSync(content)),
    );
    await fc.assert(
      fc.asyncProperty(copies, async ([zip, wide, gzip]) => {
        const read = [
          await valueOrRefusal(() => contents(zip)),
          await valueOrRefusal(() => contents(wide)),
          await valueOrRefusal(async () => text(await collect(expandGzip(gzip, options)))),
        ];
        for (const found of read.flat()) expect([content, "first", "second", undefined]).toContain(found);
      }),
      runs(400, 20060921),
    );
  });
});

describe("xz", () => {
  it("still expands after streams that were cut short or stopped at the limit", async () => {
    await expect(collect(expandXz(xz.subarray(0, 90), { url }))).rejects.toThrow("damaged or cut short");
    await expect(collect(expandXz(xz, { url, maxBytes: 10 }))).rejects.toMatchObject({ code: "limit" });
    expect(text(await collect(expandXz(xz, { url })))).toBe("wad ".repeat(100_000));
  });

  it("gives the right content of a damaged file, or refuses it", async () => {
    await fc.assert(
      fc.asyncProperty(damagedCopies(xz), async (copy) => {
        const bytes = await valueOrRefusal(() => collect(expandXz(copy, { url })));
        expect([400_000, undefined]).toContain(bytes?.length);
      }),
      runs(400, 20060921),
    );
  });
});

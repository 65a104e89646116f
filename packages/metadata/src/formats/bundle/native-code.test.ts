import { expect, it } from "vitest";
import { formatFilter } from "../../model/filter.ts";
import { bundle } from "../jars/testing/contents.ts";

async function filterOf(headers) {
  const { filter } = await bundle("a/1", headers);
  return filter && formatFilter(filter);
}

it.each([
  ["a.dll;osname=Win32;processor=x86-64", "(&(osgi.os=win32)(osgi.arch=x86_64))"],
  ['my lib.dll;b.dll; osname="Windows 10"; osname=WinXP; osversion=5', "(osgi.os=win32)"],
  ['a;osname="Mac OS X",b;osname=MacOSX,c;osname=SunOS', "(|(osgi.os=macosx)(osgi.os=solaris))"],
  ["a;processor=i686;processor=ARM64", "(|(osgi.arch=x86)(osgi.arch=aarch64))"],
  ['a;selection-filter="(&(osgi.ws=gtk)(vendor=us))"', "(osgi.ws=gtk)"],
  ['a;selection-filter="(|(osgi.ws=gtk)(vendor=us))"', undefined],
  ["a;language=de", "(|(|(osgi.nl=de)(osgi.nl=de_*))(!(osgi.nl=*)))"],
  ["a.dll;osname=Win32, *", undefined],
  ["a.dll;osname=Win32,b.so", undefined],
])("Bundle-NativeCode: %s gives the filter %s", async (header, expected) =>
  expect(await filterOf({ "Bundle-NativeCode": header })).toBe(expected),
);

it.each(["", "a.so;osname=Linux,"])("the framework refuses Bundle-NativeCode: %s", (header) =>
  expect(filterOf({ "Bundle-NativeCode": header })).rejects.toThrow("Bundle-NativeCode"),
);

it("holds together with Eclipse-PlatformFilter", async () => {
  const headers = { "Bundle-NativeCode": "a;osname=Linux", "Eclipse-PlatformFilter": "(osgi.ws=gtk)" };
  expect(await filterOf(headers)).toBe("(&(osgi.ws=gtk)(osgi.os=linux))");
});

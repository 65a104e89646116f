// A headless Chromium, from `WAD_CHROMIUM` or the PATH, that talks only to loopback.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { lacks } from "./outside.ts";

const folders = (process.env.PATH ?? "").split(delimiter);
const executablePath =
  process.env.WAD_CHROMIUM ||
  ["chromium", "chromium-browser"]
    .flatMap((name) => folders.map((each) => join(each, name)))
    .find(existsSync);

export const lacksChromium = () =>
  lacks("Chromium", executablePath !== undefined, "put chromium on the PATH, or set WAD_CHROMIUM");

export const launchChromium = () =>
  chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../../../../../testing/scratch.ts";
import { serve } from "../../../../../testing/server.ts";
import { createFetchTransport } from "../../io/fetch-transport.ts";
import type { GetOptions, NodeTransportOptions, Transport } from "../../io/transport.ts";
import { createNodeTransport } from "./transport.ts";

const node = (options: NodeTransportOptions = {}): Transport =>
  createNodeTransport({ environment: {}, ...options });

async function text(transport: Transport, url: string, options?: GetOptions): Promise<string | undefined> {
  const resource = await transport.get(url, options);
  return resource && new TextDecoder().decode(resource.bytes);
}

describe.each([
  ["the Node transport", node],
  ["the fetch transport", createFetchTransport],
])("%s", (_name, create) => {
  it("follows redirects, and gives the final URL", async () => {
    const { url } = await serve((response, request) =>
      request.url === "/a" ? response.writeHead(302, { location: "b/c" }).end() : response.end("x"),
    );
    expect((await create().get(`${url}a`))?.url).toBe(`${url}b/c`);
  });

  it("expands gzip, and reports progress", async () => {
    const { url } = await serve((response) =>
      response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync("packed")),
    );
    const progress: number[] = [];
    expect(await text(create(), url, { onProgress: (bytes) => progress.push(bytes) })).toBe("packed");
    expect(progress.at(-1)).toBeGreaterThan(0);
  });

  it("gives nothing for 404", async () => {
    const { url, requests } = await serve((response) => response.writeHead(404).end("gone"));
    expect([await create().get(url), requests.length]).toEqual([undefined, 1]);
  });

  it("waits as long as a 429 asks, but not for ever", async () => {
    const times: number[] = [];
    const { url } = await serve((response, request, count) => {
      times.push(Date.now());
      if (count === 2) response.end("x");
      else response.writeHead(429, { "retry-after": request.url === "/" ? "1" : "3600" }).end();
    });
    expect(await text(create(), url)).toBe("x");
    expect(times[1] - times[0]).toBeGreaterThan(900);
    await expect(create().get(`${url}later`)).rejects.toThrow("come back in 3600 s");
  });

  it("retries a 5xx a few times", async () => {
    const { url, requests } = await serve((response) =>
      response.writeHead(503, { "retry-after": "0" }).end(),
    );
    await expect(create().get(url)).rejects.toMatchObject({
      code: "io",
      reason: expect.stringContaining("503"),
    });
    expect(requests).toHaveLength(4);
  });

  it("never takes half of a response for all of it", async () => {
    const { url } = await serve((response, request, count) => {
      if (count === 1) request.socket.destroy();
      else if (count === 2)
        response.writeHead(200, { "content-length": 5 }).write("wh", () => request.socket.destroy());
      else response.end("whole");
    });
    expect(await text(create(), url)).toBe("whole");
  });

  it.each(["before", "within"])("gives up on a stall %s the body", async (when) => {
    const { url } = await serve((response) => when === "within" && response.write("x"));
    await expect(create().get(url, { stallSeconds: 0.1 })).rejects.toThrow("sent nothing for 0.1 s");
  });

  it("stops when it is cancelled", async () => {
    const controller = new AbortController();
    const { url } = await serve(() => controller.abort());
    await expect(create().get(url, { signal: controller.signal })).rejects.toMatchObject({ code: "aborted" });
  });

  it("stops reading at the limit", async () => {
    const { url } = await serve((response) => response.write(Buffer.alloc(5000)));
    await expect(create().get(url, { maxBytes: 1000 })).rejects.toMatchObject({ code: "limit" });
  });

  it("keeps credentials within their origin and out of messages", async () => {
    const other = await serve((response) => response.writeHead(401).end());
    const home = await serve((response, request) =>
      response.writeHead(307, { location: request.url === "/" ? "/next" : other.url }).end(),
    );
    const failure = await create()
      .get(home.url.replace("//", "//me:s%40cret@"))
      .catch((error) => error);
    await create({ credentials: [{ origin: home.url, token: "t0ken" }] })
      .get(home.url)
      .catch(() => {});
    const basic = `Basic ${btoa("me:s@cret")}`;
    expect(home.requests.map(({ headers }) => headers.authorization)).toEqual([
      basic,
      basic,
      "Bearer t0ken",
      "Bearer t0ken",
    ]);
    expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
    expect(failure.code).toBe("unauthorized");
    expect(failure.message + JSON.stringify(failure)).not.toContain("cret");
  });
});

describe("the Node transport", () => {
  it("refuses a redirect to a file, and one that never ends", async () => {
    const { url } = await serve((response, request) =>
      response.writeHead(302, { location: request.url === "/" ? "/" : "file:///a.xml" }).end(),
    );
    await expect(node().get(`${url}file`)).rejects.toMatchObject({ code: "refused" });
    await expect(node().get(url)).rejects.toThrow("redirects more than 20 times");
  });

  it("takes credentials from WAD_CREDENTIALS, and never repeats a faulty one", async () => {
    const [a, b] = await Promise.all(
      [1, 2].map(() => serve((response, { headers }) => response.end(headers.authorization))),
    );
    const transport = node({
      environment: { WAD_CREDENTIALS: `${a.url}=t0k== ${b.url}=me:a=b` },
    });
    expect([await text(transport, a.url), await text(transport, b.url)]).toEqual([
      "Bearer t0k==",
      `Basic ${btoa("me:a=b")}`,
    ]);
    const faulty = [
      node({ environment: { WAD_CREDENTIALS: "secret" } }).get(a.url),
      node().get(a.url.replace("//", "//me:secret#1@")),
    ];
    for (const outcome of await Promise.allSettled(faulty)) {
      expect(outcome).toMatchObject({
        reason: { name: "WadkitError", message: expect.not.stringContaining("secret") },
      });
    }
  });

  it("says that it is the proxy that wants credentials", async () => {
    const { url } = await serve((response) => response.writeHead(407).end());
    const site = await serve((response) => response.end());
    await expect(node({ environment: { HTTP_PROXY: url } }).get(site.url)).rejects.toMatchObject({
      code: "unauthorized",
      reason: expect.stringContaining("proxy"),
    });
  });

  it("goes through HTTP_PROXY, except for NO_PROXY", async () => {
    const site = await serve((response) => response.end("direct"));
    const proxy = await serve((response, request) => response.end(`proxied ${request.url}`));
    const HTTP_PROXY = proxy.url.replace("//", "//me:pw@");
    expect(await text(node({ environment: { HTTP_PROXY } }), site.url)).toBe(`proxied ${site.url}`);
    expect(
      await text(node({ environment: { HTTP_PROXY, no_proxy: "example.test, 127.0.0.1" } }), site.url),
    ).toBe("direct");
    expect(proxy.requests.map(({ headers }) => headers["proxy-authorization"])).toEqual([
      `Basic ${btoa("me:pw")}`,
    ]);
  });
});

describe("the cache", () => {
  const filesIn = (cache: string): string[] =>
    readdirSync(join(cache, "http")).map((name) => join(cache, "http", name));

  async function versioned(): Promise<{ url: string; state: { body: string; statuses: number[] } }> {
    const state = { body: "one", statuses: [] as number[] };
    const { url } = await serve((response, { url: path, headers }) => {
      if (path === "/moved") response.writeHead(301, { location: "/" });
      else if (path !== "/") response.writeHead(404);
      else
        response.writeHead(headers["if-none-match"] === `"${state.body}"` ? 304 : 200, {
          etag: `"${state.body}"`,
        });
      state.statuses.push(response.statusCode);
      response.end(state.body);
    });
    return { url, state };
  }

  it("asks whether a copy is current, and sees a change", async () => {
    const [{ url, state }, cache] = [await versioned(), scratchFolder()];
    const read = (): Promise<string | undefined> => text(node({ cache }), url);
    expect([await read(), await read()]).toEqual(["one", "one"]);
    state.body = "two";
    expect([await read(), state.statuses]).toEqual(["two", [200, 304, 200]]);
  });

  it("trusts a date only once its second is over", async () => {
    const date = "Thu, 21 Sep 2006 00:00:00 GMT";
    const { url, requests } = await serve((response, request) =>
      response.writeHead(200, { "last-modified": date, ...(request.url === "/fresh" && { date }) }).end("x"),
    );
    const transport = node({ cache: scratchFolder() });
    for (const path of ["old", "fresh", "old", "fresh"]) await transport.get(url + path);
    expect(requests.slice(2).map(({ headers }) => headers["if-modified-since"])).toEqual([date, undefined]);
  });

  it("serves documents, redirects and absences offline, and holds no credentials", async () => {
    const [{ url, state }, cache] = [await versioned(), scratchFolder()];
    for (const path of ["moved", "absent"])
      await node({ cache }).get(url.replace("//", "//me:secret@") + path);
    const offline = node({ cache, offline: true });
    expect((await offline.get(`${url}moved`))?.url).toBe(url);
    expect(await offline.get(`${url}absent`)).toBeUndefined();
    await expect(offline.get(`${url}never`)).rejects.toThrow("no copy in the cache");
    expect(state.statuses).toHaveLength(3);
    expect(
      filesIn(cache)
        .map((file) => readFileSync(file, "utf8"))
        .join(),
    ).not.toMatch(new RegExp(`secret|${btoa("me:secret")}`));
  });

  it("changes no answer when it is damaged, unwritable or written by many", async () => {
    const [{ url }, cache] = [await versioned(), scratchFolder()];
    const answers = await Promise.all(Array.from({ length: 8 }, () => text(node({ cache }), url)));
    const [file, ...drafts] = filesIn(cache);
    const sound = readFileSync(file, "utf8");
    for (const damaged of ["", sound.slice(0, -1), sound.replace(/one$/, "won")]) {
      writeFileSync(file, damaged);
      await expect(node({ cache, offline: true }).get(url)).rejects.toThrow("no copy");
      answers.push(await text(node({ cache }), url));
    }
    answers.push(await text(node({ cache: file }), url));
    expect([new Set(answers), drafts]).toEqual([new Set(["one"]), []]);
  });
});

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, get } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder, writeFiles } from "../../../testing/scratch.ts";
import { entry, example, feed, serve } from "../testing/served.ts";

const command = join(example, "dist/serve.js");
const site = () =>
  writeFiles(scratchFolder(), { "site/UPDATE.XML": feed(entry("app/1")), "site/notes.txt": "x" });
const documentAt = (url, wanted) => fetch(`${url}document?${new URLSearchParams({ url: wanted })}`);

test("serves the repository's documents and the page, and no other file", async () => {
  const folder = site();
  const url = await serve({ repositories: [join(folder, "site")] });
  const base = pathToFileURL(folder);
  expect(await (await documentAt(url, `${base}/site/UPDATE.XML`)).text()).toBe(feed(entry("app/1")));
  expect((await documentAt(url, `${base}/site/notes.txt`)).status).toBe(404);
  expect((await fetch(url)).status).toBe(200);
  expect((await fetch(`${url}..%2Fserve.js`)).status).toBe(404);
  expect((await fetch(`${url}session`, { method: "POST" })).status).toBe(405);
});

test("answers only to its own name", async () => {
  const url = await serve({ repositories: [join(site(), "site")] });
  const [response] = await once(get(`${url}session`, { headers: { host: "other.example" } }), "response");
  expect(response.resume().statusCode).toBe(403);
});

test("signs in to a remote repository, keeps the password, and fetches nothing on request", async () => {
  const asked = [];
  const remote = createServer(({ url, headers }, response) => {
    asked.push(url);
    response
      .writeHead(headers.authorization === `Basic ${btoa("me:secret")}` ? 200 : 401)
      .end(feed(entry("app/1")));
  });
  await once(remote.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void remote.close());
  const host = `127.0.0.1:${remote.address().port}`;
  const url = await serve({ repositories: [`http://me:secret@${host}/UPDATE.XML`] });
  expect(await (await fetch(`${url}session`)).text()).not.toContain("secret");
  expect((await documentAt(url, `http://${host}/UPDATE.XML`)).status).toBe(200);
  expect((await documentAt(url, `http://${host}/other.xml`)).status).toBe(404);
  expect(asked).toEqual(["/UPDATE.XML"]);
});

test.each([
  ["the demo", [], /dist\/demo\/site\/$/],
  ["a path from where npm was run", ["--repo", "site"], /\/t-\w+\/site\/$/],
])("the command serves %s", async (_, args, repository) => {
  const server = spawn(process.execPath, [command, ...args], { env: { ...process.env, INIT_CWD: site() } });
  onTestFinished(() => void server.kill());
  const [line] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(line);
  expect((await (await fetch(`${url}session`)).json()).repositories[0]).toMatch(repository);
});

test("the command names a repository that cannot be read", async () => {
  const absent = join(scratchFolder(), "absent");
  await expect(promisify(execFile)(process.execPath, [command, "--repo", absent])).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`error: ${absent}`),
  });
});

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { exampleRunner, examplesIn } from "../testing/doc-examples.ts";
import { checkout } from "../testing/outside.ts";
import { copyOfCheckout, scratchFolder, writeFiles } from "../testing/scratch.ts";

const isMarkdown = (name) => name.endsWith(".md");
const pages = [
  ...readdirSync(checkout),
  ...readdirSync(join(checkout, "docs")).map((name) => `docs/${name}`),
];

describe.each(pages.filter(isMarkdown))("%s", (page) => {
  const markdown = readFileSync(join(checkout, page), "utf8");

  // A page's examples run in order in one copy of the checkout, so each sees the files that the last wrote.
  let run: ReturnType<typeof exampleRunner> | undefined;
  for (const example of examplesIn(markdown)) {
    test(`the example at line ${example.line} does what it says`, () => {
      run ??= exampleRunner(copyOfCheckout());
      const { expected, actual } = run(example);
      expect(actual).toBe(expected);
    });
  }

  test("links only to files that exist", () => {
    const prose = markdown.replace(/```[\s\S]*?```|`.*?`/g, "");
    const targets = [...prose.matchAll(/\]\(([^):#]+)(?:#[^)]*)?\)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(checkout, dirname(page), target)))).toEqual([]);
  });
});

test("the examples of every page compile as strict TypeScript", () => {
  const folder = scratchFolder();
  exampleRunner(folder);
  for (const page of pages.filter(isMarkdown)) {
    const examples = examplesIn(readFileSync(join(checkout, page), "utf8")).filter(
      ({ language }) => language === "js",
    );
    for (const { line, text } of examples) writeFiles(folder, { [`${page}.${line}.mts`]: text });
  }
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: "nodenext",
    types: ["node"],
    typeRoots: [join(checkout, "node_modules/@types")],
  };
  writeFiles(folder, { "tsconfig.json": JSON.stringify({ compilerOptions, include: ["**/*.mts"] }) });
  const { stdout, status } = spawnSync(
    process.execPath,
    [join(checkout, "node_modules/typescript/bin/tsc")],
    { cwd: folder, encoding: "utf8" },
  );
  expect([stdout, status]).toEqual(["", 0]);
});

describe("the runner of examples", () => {
  const run = exampleRunner(scratchFolder());
  const passes = (language, text) => {
    const { expected, actual } = run({ language, text });
    return expected === actual;
  };

  test("finds the blocks that can run, also inside a list", () => {
    const markdown = "```sh\na\n```\n\n```js\nb\n```\n\n- item\n  ```console\n  $ c\n  ```\n";
    expect(examplesIn(markdown)).toEqual([
      { language: "js", line: 5, text: "b\n" },
      { language: "console", line: 10, text: "$ c\n" },
    ]);
  });

  test.each([
    ["console", "$ echo a; echo b >&2; echo c\na\nb\nc\n"],
    ["console", "$ seq 1 \\\n  12\n1\n…\n2\n  …\n…2\n\n$ false\n$ echo $?\n1\n"],
    ["console", "$ wad --help\nUsage: wad …\n"],
    ["js", 'import "@wadkit/solver";\nconsole.log(1);\nconsole.log("a (b)"); // a (…)\n'],
  ])("accepts the %s block %j", (language, text) => expect(passes(language, text)).toBe(true));

  test.each([
    ["console", "$ echo abc\na.c\n"],
    ["console", "$ seq 3\n1\n2\n"],
    ["console", "$ seq 3\n…\n4\n"],
    ["console", "$ echo warning >&2\n"],
    ["console", "$ exit\n$ true\n"],
    ["js", "console.log(12); // 1\n"],
    ["js", "throw new Error();\n"],
  ])("rejects the %s block %j", (language, text) => expect(passes(language, text)).toBe(false));
});

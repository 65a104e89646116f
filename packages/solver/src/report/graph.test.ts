import { expect, it } from "vitest";
import { createPlanner } from "../planner.ts";
import { world } from "../testing/scenario.ts";
import { formatGraph } from "./format-graph.ts";

const planner = createPlanner(
  world(
    "app 1 root: old \n old 1 installed \n app 2: base; +help \n base 1 root \n help 1 \n far 1 root \n bad 1: gone",
  ),
);

it("draws what changes, with its neighbours", async () => {
  expect(
    formatGraph(planner.graph(await planner.plan({ update: ["app"] })), "mermaid"),
  ).toMatchInlineSnapshot(`
    "flowchart LR
      n0["app 1.0.0 → 2.0.0"]:::update
      n1["help 1.0.0"]:::install
      n2["base 1.0.0"]:::unchanged
      n3["old 1.0.0"]:::uninstall
      n0 --> n2
      n0 -.-> n1
      classDef update fill:#d6e6fb,color:#000
      classDef install fill:#d3f2d9,color:#000
      classDef unchanged fill:#ffffff,color:#000
      classDef uninstall fill:#e4e4e4,color:#000"
  `);
});

it("draws the causes of a failure", async () => {
  expect(formatGraph(planner.graph(await planner.plan({ install: ["bad"] })), "dot")).toMatchInlineSnapshot(`
    "digraph plan {
      rankdir=LR;
      node [shape=box, style=filled];
      n0 [label="bad 1.0.0 requires gone", fillcolor="#ffffff"];
      n1 [label="gone is absent: no repository has it", fillcolor="#fbd9d6"];
      n0 -> n1;
    }"
  `);
});

it("keeps labels text", () => {
  const graph = { nodes: [{ label: 'a"] --> <b>\\N&amp;', state: "install" }], edges: [] };
  expect(formatGraph(graph, "mermaid")).toContain('n0["a#34;] --#62; #60;b#62;#92;N#38;amp;"]');
  expect(formatGraph(graph, "dot")).toContain('label="a\\"] --> <b>\\\\N&amp;amp;"');
});

import type { Graph, NodeState } from "../types/graph.ts";

const fills: Record<NodeState, string> = {
  install: "#d3f2d9",
  update: "#d6e6fb",
  uninstall: "#e4e4e4",
  unchanged: "#ffffff",
  cause: "#fbd9d6",
};

/** A graph as source for Mermaid or for Graphviz. An optional requirement is a dashed line. */
export function formatGraph(graph: Graph, language: "mermaid" | "dot"): string {
  return (language === "mermaid" ? mermaid(graph) : dot(graph)).join("\n");
}

function mermaid({ nodes, edges }: Graph): string[] {
  // Mermaid reads labels as HTML and Markdown, and has its own spelling for a character reference.
  const escaped = (text: string): string =>
    text.replace(/["#&<>`\\%*$\p{Cc}]/gu, (each) => `#${each.charCodeAt(0)};`);
  const states = [...new Set(nodes.map(({ state }) => state))];
  return [
    "flowchart LR",
    ...nodes.map(({ label, state }, i) => `  n${i}["${escaped(label)}"]:::${state}`),
    ...edges.map(({ from, to, optional }) => `  n${from} ${optional ? "-.->" : "-->"} n${to}`),
    ...states.map((state) => `  classDef ${state} fill:${fills[state]},color:#000`),
  ];
}

function dot({ nodes, edges }: Graph): string[] {
  const escaped = (text: string): string =>
    text
      .replace(/["\\]/g, "\\$&")
      .replaceAll("&", "&amp;")
      .replace(/\p{Cc}/gu, " ");
  return [
    "digraph plan {",
    "  rankdir=LR;",
    "  node [shape=box, style=filled];",
    ...nodes.map(
      ({ label, state }, i) => `  n${i} [label="${escaped(label)}", fillcolor="${fills[state]}"];`,
    ),
    ...edges.map(({ from, to, optional }) => `  n${from} -> n${to}${optional ? " [style=dashed]" : ""};`),
    "}",
  ];
}

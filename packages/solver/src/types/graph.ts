/** A picture of a plan or an answer. */
export interface Graph {
  readonly nodes: readonly { readonly label: string; readonly state: NodeState }[];
  /** `from` and `to` are places in `nodes`. */
  readonly edges: readonly { readonly from: number; readonly to: number; readonly optional: boolean }[];
}

/** What a plan does to a node, or that it is the cause of a failure. */
export type NodeState = "install" | "update" | "uninstall" | "unchanged" | "cause";

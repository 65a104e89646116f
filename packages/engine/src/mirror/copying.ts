import type { importCopying } from "@wadkit/metadata/node/internal";

/** The metadata package's share of mirroring. */
export type Copying = Awaited<ReturnType<typeof importCopying>>;
export type Sources = InstanceType<Copying["Sources"]>;

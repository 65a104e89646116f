/** What a compiled index knows of a unit without decoding it. Each is one bit. */
export const traits = {
  // These four are exact.
  awad: 1,
  singleton: 2,
  partial: 4,
  hidesId: 8,
  // A unit without one of these surely lacks the thing. One with it may have it.
  filter: 16,
  patch: 32,
  replaces: 64,
  channels: 128,
  uses: 256,
  category: 512,
  /** In a cwad this is exact too. */
  licenses: 1024,
  /** Instructions, or a touchpoint other than the usual one. */
  instructions: 2048,
  releaseNotes: 4096,
  /** A requirement whose role is `configures`. */
  configures: 8192,
  packages: 16384,
  /** A requirement whose role is `host`. */
  fragment: 32768,
  /** In a p2 index: requirements in lists other than `<requires>` and `<hostRequirements>`. */
  moreRequirements: 65536,
} as const;

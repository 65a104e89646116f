// A user's program. It is given a copy of this folder to work in.
import * as engine from "@wadkit/engine";
import * as metadata from "@wadkit/metadata";
import * as node from "@wadkit/metadata/node";
import * as solver from "@wadkit/solver";

export async function main(folder: string): Promise<Record<string, unknown>> {
  const mirrors: metadata.Mirror[] = [{ from: "https://updates.example.org/", to: folder }];
  const transport: metadata.Transport = node.createNodeTransport({ offline: false, credentials: [] });
  const loading: node.NodeLoadOptions = { mirrors, transport, limits: { documents: 50 }, followHints: false };
  const { units }: metadata.Repositories = await node.loadRepositories([`${folder}/site`], loading);
  const installed: metadata.Installation = await node.readInstallation(`${folder}/app`, {
    onWarning: () => {},
  });
  const platform: metadata.Platform = metadata.createPlatform(
    { os: "linux", arch: "amd64" },
    node.hostPlatform(),
  );

  // A unit written out in full, as a program with a format of its own would make it.
  const version: metadata.Version = metadata.parseVersion("1.0");
  const own: metadata.Unit = {
    kind: "wad",
    id: "own",
    version,
    singleton: true,
    filter: metadata.parseFilter("(osgi.os=linux)"),
    channels: [],
    provides: [{ namespace: metadata.namespaces.package, name: "own.api", version }],
    requires: [
      {
        namespace: "wad",
        name: "app",
        range: metadata.parseRange("3"),
        necessity: "mandatory",
        greedy: true,
      },
    ],
    replaces: [],
    patch: undefined,
    unsupported: [],
    artifacts: [],
    details: { name: "Own" },
    origin: undefined,
  };
  const reread = await metadata.readUnit(
    metadata.writeUnit(metadata.copyUnit(own, { singleton: false })),
    "file:///own",
  );

  const planner: solver.Planner = solver.createPlanner({ units: [...units, reread], installed, platform });
  const request: solver.Request = { install: ["own"], channel: "stable", optional: "none", java: 17 };
  const plan: solver.Plan = await planner.plan(request, { engine: "builtin", timeLimit: 60_000 });
  const answer: solver.Answer = await planner.why("lib", request);
  const refused = await planner.plan({ install: ["orphan"] });
  const operation: solver.Operation = plan.operations[0];
  const cause: solver.CauseKind = refused.problems[0].kind;

  const inspection: metadata.Inspection = await node.inspectRepositories([`${folder}/site`]);
  const known: solver.KnownFinding[] = [{ rule: "uninstallable", subject: "absent" }];
  const validation: solver.Validation = await solver.validate({ ...inspection, host: platform, known });

  const saved = await metadata.savePlan(plan, { units: [...units, reread], installed });
  const planned: engine.Planned = await metadata.readSavedPlan(JSON.stringify(saved), "file:///plan.json");
  const phases: string[] = [];
  const touchpoint: engine.Touchpoint = {
    id: "own",
    actions: { note: ({ unit }) => void phases.push(unit.id) },
  };
  const outcome: engine.Outcome = await engine.applyPlan(await engine.openProfile(`${folder}/app`), planned, {
    transport,
    touchpoints: [touchpoint],
    onProgress: ({ phase }: engine.Progress) => phases.push(phase),
  });
  const profile: engine.Profile = await engine.openProfile(`${folder}/app`);
  const prediction: engine.Prediction = await engine.predictLaunch(profile, { platform, java: 17 });
  const kit: engine.KitStatus = await engine.kitStatus(profile, "Reports", { platform });
  const removal = await engine.perform(profile, engine.defaultPhases, [{ before: reread }], { dryRun: true });
  const reverted: engine.Reverted = await engine.revert(profile, { to: 1 });
  const publication: node.Publication = await node.publishFolder(`${folder}/kits`, { title: "Kits" });
  const code: metadata.ErrorCode | undefined = await node.readBundle(`${folder}/absent.jar`).then(
    () => undefined,
    (error: unknown) => (error instanceof metadata.WadkitError ? error.code : undefined),
  );

  return {
    operation: [operation.kind, operation.id, operation.from, operation.to],
    arguments: solver.requestArguments(request).join(" "),
    chain: answer.chain,
    graph: solver.formatGraph(planner.graph(plan), "dot").split("\n")[0],
    cause,
    validation: [validation.status, validation.accepted.length],
    levels: metadata
      .startLevels(profile.installation)
      .levels.filter(({ started }) => started)
      .map(({ unit }) => unit),
    applied: [outcome.state, phases.at(-1), prediction.status, kit.status, removal.state],
    reverted: reverted.added,
    published: publication.units.map(metadata.unitLabel),
    code,
  };
}

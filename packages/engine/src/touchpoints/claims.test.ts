import { expect, it } from "vitest";
import { scratchFolder } from "../../../../testing/scratch.ts";
import { openProfile } from "../index.ts";
import { readState } from "../state/state.ts";
import { become, unit } from "../testing/site.ts";

const setter = (id) =>
  unit(`${id}/1.0.0`, {
    configure: `setProgramProperty(propName:p,propValue:${id});addProgramProperty(propName:list,propValue:both);
      addProgramProperty(propName:list,propValue:${id});addJvmArg(jvmArg:-Dboth);setJvm(jvm:${id});
      addProgramArg(programArg:-x);addProgramArg(programArg:${id});setLauncherName(name:${id});
      addRepository(location:https://example.org/,type:0,name:${id})`,
    unconfigure: `setProgramProperty(propName:p,propValue:);removeProgramProperty(propName:list,propValue:both);
      removeProgramProperty(propName:list,propValue:${id});removeJvmArg(jvmArg:-Dboth);setJvm(jvm:null);
      removeProgramArg(programArg:-x);removeProgramArg(programArg:${id});setLauncherName(name:);
      removeRepository(location:https://example.org/,type:0)`,
  });

async function configurationOf(folder) {
  return (await readState(folder, (await openProfile(folder)).state)).configuration;
}

it.each(["a", "b"])(
  "what two units set is as %s has it once the other goes, and goes with both",
  async (id) => {
    const folder = scratchFolder();
    for (const ids of [["a"], ["a", "b"]]) await become(folder, ids.map(setter));
    expect((await configurationOf(folder)).properties).toEqual({ p: "b", list: "both,a,b" });
    await become(folder, [setter(id)]);
    expect(await configurationOf(folder)).toMatchObject({
      properties: { p: id, list: `both,${id}` },
      jvmArguments: ["-Dboth"],
      programArguments: ["-x", id, "-vm", id],
      launcherName: id,
      repositories: [{ name: id }],
    });
    await become(folder, []);
    expect(await configurationOf(folder)).toEqual({
      bundles: [],
      sources: [],
      properties: {},
      jvmArguments: [],
      programArguments: [],
      repositories: [],
    });
  },
);

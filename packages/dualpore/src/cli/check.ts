import { checkCase } from "../case/load.ts";
import { readWithPlugins } from "../disk/plugins.ts";
import { plural } from "../words.ts";
import { print, printWarnings } from "./terminal.ts";

export async function check(path: string, { set, plugin }: { set?: string[]; plugin?: string[] }): Promise<void> {
  const { parsed, options } = await readWithPlugins(path, set, plugin);
  const { mesh, warnings } = await checkCase(parsed, options);
  printWarnings(warnings);
  print(`${path}: no mistakes found (${plural(mesh.cellCount, "cell")} in ${mesh.dim}D)`);
}

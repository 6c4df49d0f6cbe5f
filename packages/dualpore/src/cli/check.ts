import { checkCase } from "../case/load.ts";
import { readCaseFile } from "../disk/read.ts";
import { plural } from "../words.ts";
import { print, printWarnings } from "./terminal.ts";

export async function check(path: string, { set }: { set?: string[] }): Promise<void> {
  const { parsed, options } = readCaseFile(path, set);
  const { mesh, warnings } = await checkCase(parsed, options);
  printWarnings(warnings);
  print(`${path}: no mistakes found (${plural(mesh.cellCount, "cell")} in ${mesh.dim}D)`);
}

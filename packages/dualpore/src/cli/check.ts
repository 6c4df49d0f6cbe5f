import { readCaseFile } from "../node/read.ts";
import { checkCase } from "../run/check.ts";
import { plural } from "../words.ts";
import { print, printWarnings } from "./terminal.ts";

export async function check(path: string, { set }: { set?: string[] }): Promise<void> {
  const { parsed, options } = readCaseFile(path, set);
  const { mesh, warnings } = await checkCase(parsed, options);
  printWarnings(warnings);
  print(`${path}: no mistakes found (${plural(mesh.cellCount, "cell")} in ${mesh.dim}D)`);
}

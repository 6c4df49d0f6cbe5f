import { caseJsonSchema } from "../case/schema.ts";
import { loadPlugins } from "../disk/plugins.ts";
import { print } from "./terminal.ts";

export async function printSchema({ plugin }: { plugin?: string[] }): Promise<void> {
  print(JSON.stringify(caseJsonSchema({ plugins: await loadPlugins(plugin) }), null, 2));
}

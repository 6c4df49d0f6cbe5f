import type { Domain } from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";

/** A boundary that is open to the air. Water leaves where the water table meets it, and none enters. */
export function seepage(name: string, network: NetworkName, facets: Domain): Process {
  return { name, terms: ({ saturation: { floor }, [network]: { heldAt } }) => (floor ? [heldAt(facets, floor)] : []) };
}

import { component, conditional, greaterThan, integral, isZero, lessThan, normal } from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { BoundarySymbols, Process } from "../problem/process.ts";

/** A face looks up if its normal rises by more than this. */
const LEVEL = 1e-6;

/** A boundary through which water leaves a network at a given velocity. */
export function givenVelocity(network: NetworkName, { name, facets, value }: BoundarySymbols): Process {
  return {
    name,
    terms({ mesh, extent, saturation, [network]: { p, q } }) {
      const wetted = saturation.within(p, value);
      if (!saturation.isUpright || isZero(value)) return [integral(facets, q.times(wetted).times(extent))];
      // What enters from above falls through dry rock.
      const falls = greaterThan(component(normal, mesh.dim - 1), LEVEL).times(lessThan(value, 0));
      return [integral(facets, q.times(conditional(falls, value, wetted)).times(extent))];
    },
  };
}

import type { NodalField } from "@dualpore/mesh";
import { withRules } from "../assembly/batches.ts";
import { nodalValues } from "../assembly/interpolate.ts";
import { type Expression, type Operand, partsOf } from "../language/expression.ts";
import { placeholder, replace } from "../language/substitution.ts";
import { known, knownIn, test, trial } from "../language/terminals.ts";
import { inTerm, named, type Term } from "../language/terms.ts";
import { variation } from "../language/variation.ts";
import type { Field } from "../spaces/field.ts";

/** Options of `derivative`. */
export interface DerivativeOptions {
  /** Fields with the values at which the derivative is taken. Those of other fields stay unknown. */
  readonly at?: Iterable<readonly [Field, NodalField]>;
  /** In which the field or the expression moves. Default: as `derivative` says. */
  readonly direction?: Operand;
}

/**
 * The derivative of a form. By a field, that of a residual is its Jacobian, a bilinear form; and that of a functional, which
 * has no test function, is a residual. It may also be taken by any part of the form, such as a `parameter`.
 */
export function derivative(terms: readonly Term[], by: Field | Expression, options: DerivativeOptions = {}): Term[] {
  const at = [...(options.at ?? [])];
  const point = at.map(([field, solved]) => {
    const { element } = field.space;
    return [trial(field), knownIn(field, element ? nodalValues(field, known(solved)) : solved.values)] as const;
  });
  const mesh = ("space" in by ? by : at[0]?.[0])?.space.mesh;
  const all = mesh ? withRules(mesh, named(terms)) : named(terms);
  if (!("space" in by)) return replace(variation(all, [[by, options.direction ?? 1]]), point);
  const isResidual = partsOf(all.map(({ integrand }) => integrand)).some(
    ({ definition }) => definition.role === "test",
  );
  const moving = placeholder("trial");
  const direction = options.direction ?? (isResidual ? trial(by) : test(by));
  const result = replace(variation(all, [[trial(by), moving]]), [...point, [moving, direction]]);
  const fault = direction === trial(by) && result.find(({ integrand }) => integrand.traits.nonlinear);
  if (fault) throw new TypeError(`A nonlinear form's Jacobian needs each field's values as "at" ${inTerm(fault)}`);
  return result;
}

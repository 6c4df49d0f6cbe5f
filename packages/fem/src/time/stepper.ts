import type { NodalField } from "@dualpore/mesh";
import { withRules } from "../assembly/batches.ts";
import { holdsAny } from "../language/inputs.ts";
import { stateIn, trial } from "../language/terminals.ts";
import { named, type Term } from "../language/terms.ts";
import { type NonlinearOptions, NonlinearSolver, startingVector } from "../nonlinear/solve-nonlinear.ts";
import { type Field, Unknowns } from "../spaces/field.ts";
import { BackwardDifference, guardStored } from "./backward-difference.ts";
import { type Stage, type StepOptions, TrBdf2 } from "./tr-bdf2.ts";

/** Options of a `TimeStepper`. Its `start` is the state at t = 0. */
export interface TimeStepperOptions extends NonlinearOptions {
  /** Is told the time for which the form's functions, parameters and Dirichlet values are about to be read. */
  setTime?(time: number): void;
  /** A step's error in each field that is stored, relative to its change, or to a tenth of the greatest so far. Default: 1e-4. */
  readonly stepTolerance?: number;
  /** The times at which the data jump or bend. Steps end on them. */
  readonly breakpoints?: readonly number[];
}

/** Follows d/dt `stored` + `terms` = 0 from t = 0, by TR-BDF2 with error control. Both may be nonlinear. */
export class TimeStepper {
  private readonly unknowns: Unknowns;
  private readonly method: TrBdf2;

  constructor(
    fields: readonly Field[],
    form: { readonly stored: readonly Term[]; readonly terms: readonly Term[] },
    options: TimeStepperOptions = {},
  ) {
    const { setTime, stepTolerance: tolerance = 1e-4, breakpoints = [] } = options;
    if (!(tolerance > 0 && tolerance < 1))
      throw new RangeError(`stepTolerance must be between 0 and 1, not ${tolerance}`);
    if (!form.stored || !form.terms) throw new TypeError("A TimeStepper takes a form as { stored, terms }");
    const unknowns = new Unknowns(fields);
    const { mesh, size } = unknowns;
    const stored = withRules(mesh, named(form.stored, " of stored"));
    const rate = new BackwardDifference(stored, size, (vector) => stateIn(unknowns, vector));
    const solver = new NonlinearSolver(unknowns, [...named(form.terms), ...rate.linear, ...rate.nonlinear], options);
    const judged = fields
      .filter((field) => stored.some((term) => holdsAny(term, [trial(field)])))
      .map(
        (field) =>
          [unknowns.offsetOf(field), unknowns.offsetOf(field) + field.space.nodeCount * field.components] as const,
      );
    setTime?.(0);
    const initial = startingVector(unknowns, options.start);
    const checkStored = guardStored(stored, (message) => new RangeError(`In a TimeStepper, ${message}`));
    let guess = initial;
    const solve = (stage: Stage): Float64Array => {
      setTime?.(stage.time);
      checkStored();
      rate.set(stage);
      guess = solver.solve((stage.role === "last" ? guess : this.method.values).slice()).solution;
      return guess;
    };
    const isLinear = rate.nonlinear.length === 0;
    this.unknowns = unknowns;
    this.method = new TrBdf2({ mesh, isLinear, judged, tolerance, breakpoints, solve }, initial);
  }

  get time(): number {
    return this.method.state.time;
  }

  /** A copy of each field now. */
  get fields(): NodalField[] {
    return this.fieldsAt(this.time);
  }

  /** The fields at any time within the last step. */
  fieldsAt(time: number): NodalField[] {
    const values = time === this.time ? this.method.values : this.method.at(time);
    return this.unknowns.fields.map((field) => this.unknowns.extract(values, field));
  }

  /** Takes one step, as long as its error allows and no further than `limit`. */
  step(limit: number, options: StepOptions = {}): void {
    this.method.step(limit, options);
  }

  /** Takes steps until it reaches a time, and returns the fields then. */
  advance(time: number, { longest }: Pick<StepOptions, "longest"> = {}): NodalField[] {
    while (this.time !== time) this.step(time, { longest });
    return this.fields;
  }
}

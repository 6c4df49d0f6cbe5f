import { NewtonError } from "@dualpore/fem/internal";
import type { FlowModel } from "../model/model.ts";

/** How Newton's method says that it has run out of steps: with the process that is most out of balance, and the place. */
const UNSETTLED = /did not converge: .*, in term \d+ (?:of|stored by) "(.*)" (?:(near .*)|for a scalar unknown)$/;

/** An error of a solve under a water table, in the words of one who has written no terms. */
export function explained(error: unknown, { problem, symbols }: FlowModel): unknown {
  if (!(error instanceof NewtonError)) return error;
  const [, name, place = `at "${name}"`] = UNSETTLED.exec(error.message) ?? [];
  if (name === undefined || problem.processes?.some((process) => process.name === name)) return error;
  const cause =
    symbols.order > 1
      ? "Above order 1 the heads swing where the water is thin or the ground is dry. Use method.order 1"
      : "That happens where the cells are too coarse for a thin sheet of water, or for a contact between very unlike rocks. Make them smaller there";
  return new NewtonError(error.reason, `the water table does not settle ${place}. ${cause}`);
}

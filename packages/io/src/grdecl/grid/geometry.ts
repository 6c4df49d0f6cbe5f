import { product } from "../script/box.ts";
import { fail, nameAt } from "../script/scanner.ts";
import { fromBlocks } from "./blocks.ts";
import { CornerPoints } from "./corners.ts";
import type { Rock } from "./rock.ts";

function fromCorners(rock: Rock): CornerPoints {
  const { arrays, size } = rock;
  for (const keyword of ["ADDZCORN", "EQLZCORN"]) {
    const edit = rock.record(keyword);
    if (edit) fail(edit, `${keyword} is not applied; export the final ZCORN`);
  }
  const pillars = arrays.list("COORD", 6 * (size[0] + 1) * (size[1] + 1)) ?? rock.fail("ZCORN needs COORD");
  const depths = arrays.list("ZCORN", 8 * product(arrays.size), 8 * product(size)) ?? rock.fail("COORD needs ZCORN");
  const unit = rock.gridUnit();
  for (const values of [pillars, depths]) for (let at = 0; at < values.length; at++) values[at] *= unit;
  const grid = new CornerPoints(size, pillars, depths);
  if (grid.downwards() < 0) {
    grid.warnings.push(rock.note("ZCORN falls with k. It is read as depth, so the first layer is the lowest"));
  }
  return grid;
}

/**
 * The deck's geometry, if it has any. Unless it must be `whole`, cells have a size of 1 along an axis that has none.
 * @throws {FormatError} if it is faulty, or of a kind that is not read.
 */
export function readGeometry(rock: Rock, whole: boolean): CornerPoints | undefined {
  const specification = rock.record("SPECGRID");
  const isRadial = specification && nameAt(specification, 4) === "T";
  const radial = isRadial ? specification : (rock.record("RADIAL") ?? rock.record("SPIDER"));
  if (radial && (whole || rock.record("COORD")))
    fail(radial, `${radial.keyword} makes the grid radial, which is not read`);
  const blocks = ["DX", "DY", "DZ", "DXV", "DYV", "DZV"].map((name) => rock.record(name)).find(Boolean);
  const hasCorners = rock.record("COORD") ?? rock.record("ZCORN");
  return hasCorners ? fromCorners(rock) : blocks && fromBlocks(rock, blocks, whole ? undefined : 1);
}

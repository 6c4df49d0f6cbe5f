import type { Mesh, NodalField } from "@dualpore/mesh";
import { quote } from "../errors.ts";
import type { BlockWriter, NumberType } from "./blocks.ts";
import type { OutputCells } from "./cells.ts";

/** An array for each region would swamp both the file and ParaView's menus beyond this many. */
const MOST_REGIONS = 64;

/** One of a VTU file's arrays, and the way to produce its numbers. */
export interface DataArray<Cells = OutputCells> {
  readonly section: "PointData" | "CellData" | "Points" | "Cells";
  readonly name: string;
  readonly type: NumberType;
  readonly components: number;
  /** Its stored form, if that has been kept. */
  readonly blocks?: readonly Uint8Array[];
  write(out: BlockWriter, cells: Cells): void;
}

/** The attributes that declare an array. */
export function describe({ type, name, components }: Omit<DataArray, "write">): Record<string, string | number> {
  return components === 1 ? { type, Name: name } : { type, Name: name, NumberOfComponents: components };
}

/** Cell data for a field of order 0, and point data for any other. VTK's vectors have three components. */
export function fieldArray(name: string, field: NodalField): DataArray {
  const constant = field.orders.length > 0 && field.orders.every((order) => order === 0);
  const components = field.components === 2 ? 3 : field.components;
  const write = (out: BlockWriter, cells: OutputCells): void => {
    checkFinite(name, field);
    if (constant) writeCellValues(out, field, components);
    else writePointValues(out, field, components, cells);
  };
  return { section: constant ? "CellData" : "PointData", name, type: "Float64", components, write };
}

export function pointsArray(geometry: NodalField): DataArray {
  const write = (out: BlockWriter, cells: OutputCells): void => writePointValues(out, geometry, 3, cells);
  return { section: "Points", name: "Points", type: "Float64", components: 3, write };
}

/** For each region, 1 in its cells and 0 elsewhere. Regions may overlap, so one array of numbers would not do. */
export function regionArrays(mesh: Mesh): DataArray[] {
  if (mesh.regions.size > MOST_REGIONS) return [];
  return Array.from(mesh.regions, ([name, members]) => {
    const write = (out: BlockWriter): void => {
      for (let cell = 0, next = 0; cell < mesh.cellCount; cell++) {
        const inside = next < members.length && members[next] === cell;
        out.push(Number(inside));
        if (inside) next++;
      }
    };
    return { section: "CellData", name: `region ${name}`, type: "UInt8", components: 1, write };
  });
}

export const TOPOLOGY: readonly DataArray[] = [
  { section: "Cells", name: "connectivity", type: "Int32", components: 1, write: writeConnectivity },
  { section: "Cells", name: "offsets", type: "Int32", components: 1, write: writeOffsets },
  { section: "Cells", name: "types", type: "UInt8", components: 1, write: writeTypes },
];

function writeConnectivity(out: BlockWriter, { pointCount, connectivity }: OutputCells): void {
  for (let at = 0; at < (connectivity?.length ?? pointCount); at++) out.push(connectivity?.[at] ?? at);
}

function writeOffsets(out: BlockWriter, { kinds, kindOfCell }: OutputCells): void {
  for (let cell = 0, end = 0; cell < kindOfCell.length; cell++) {
    end += kinds[kindOfCell[cell]].pointCount;
    out.push(end);
  }
}

function writeTypes(out: BlockWriter, { kinds, kindOfCell }: OutputCells): void {
  for (let cell = 0; cell < kindOfCell.length; cell++) out.push(kinds[kindOfCell[cell]].vtkType);
}

function checkFinite(name: string, { values }: NodalField): void {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) throw new RangeError(`the field ${quote(name)} holds ${values[i]}`);
  }
}

function writeCellValues(out: BlockWriter, field: NodalField, padded: number): void {
  const { components, cellOffsets, cellNodes, values } = field;
  for (let cell = 0; cell < field.orders.length; cell++) {
    for (let c = 0; c < padded; c++)
      out.push(c < components ? values[cellNodes[cellOffsets[cell]] * components + c] : 0);
  }
}

function writePointValues(out: BlockWriter, field: NodalField, padded: number, cells: OutputCells): void {
  const { components, orders, cellOffsets, cellNodes, values } = field;
  const { connectivity } = cells;
  for (let cell = 0, at = 0, written = 0; cell < orders.length; cell++) {
    const kind = cells.kinds[cells.kindOfCell[cell]];
    const { rowStarts, columns, weights } = kind.from(orders[cell]);
    const first = cellOffsets[cell];
    for (let point = 0; point < kind.pointCount; point++) {
      if (connectivity && connectivity[at++] < written) continue;
      written++;
      for (let c = 0; c < components; c++) {
        let sum = 0;
        for (let k = rowStarts[point]; k < rowStarts[point + 1]; k++) {
          sum += weights[k] * values[cellNodes[first + columns[k]] * components + c];
        }
        out.push(sum);
      }
      for (let c = components; c < padded; c++) out.push(0);
    }
  }
}

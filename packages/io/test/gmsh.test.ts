import { referenceCell } from "@dualpore/basis";
import { readGmsh } from "@dualpore/io";
import { cellShape, geometryOrder, type Mesh, mapPoints, meshQuality } from "@dualpore/mesh";
import { describe, expect, it } from "vitest";
import { FIXTURES, faultOf, fixture, measure } from "./support.ts";

const read = (name: string) => readGmsh(fixture(name), `${name}.msh`);
const named = (pattern: RegExp) => FIXTURES.filter((name) => pattern.test(name));
const edited = (name: string, before: string | RegExp, after: string) =>
  readGmsh(Buffer.from(fixture(name).toString().replace(before, after)), "edited.msh");

function facetMiddle(mesh: Mesh, facet: number) {
  const { corners, shape } = mesh.embeddings[mesh.boundary.embeddings[facet]];
  const middle = new Float64Array(mesh.dim);
  corners.forEach((x, i) => {
    middle[i % mesh.dim] += x / referenceCell(shape).vertices.length;
  });
  return mapPoints(mesh, mesh.boundary.cells[facet], middle);
}

/** The centres of the cells of each region and of the facets of each boundary. */
function names(mesh: Mesh, origin = [0, 0]) {
  const places = (groups: Mesh["regions"], centre: (i: number) => Float64Array) =>
    Object.fromEntries(
      Array.from(groups, ([name, members]) => [
        name,
        Array.from(members, (i) =>
          Array.from(centre(i), (x, axis) => Number((x - origin[axis]).toFixed(2))).join(),
        ).sort(),
      ]),
    );
  return {
    regions: places(mesh.regions, (cell) => mesh.cellCentres.subarray(cell * mesh.dim, (cell + 1) * mesh.dim)),
    boundaries: places(mesh.boundaries, (facet) => facetMiddle(mesh, facet)),
  };
}

const TRIANGLES = ["0.17,0.5", "0.5,0.17", "0.5,0.83", "0.83,0.5"];
const PLATE = {
  regions: { rock: TRIANGLES, "clay lens": ["1.5,0.5"] },
  boundaries: { inlet: ["0,0.5"], "Überlauf 水": ["2,0.5"] },
};

describe("the same plate", () => {
  it.each(named(/^(plate|parametric|partitioned|periodic|data|sparse|unused-node|save-all-4)/))("%s", (name) => {
    const mesh = read(name);
    expect(names(mesh)).toEqual(PLATE);
    expect([mesh.cellCount, mesh.coordinates.length, mesh.interior.count]).toEqual([5, 14, 5]);
    expect(mesh.warnings).toEqual(name.startsWith("periodic") ? [expect.stringContaining("not joined")] : []);
  });

  it.each([
    ["xz-41", "the plane y = 0; it is read as 2D, with the file's x as x and the file's z as y"],
    ["yz-41", "the plane x = -3; it is read as 2D, with the file's y as x and the file's z as y"],
    ["raised-41", "the plane z = 12.5; it is read as 2D, with the file's x as x and the file's y as y"],
  ])("%s is laid flat, with a warning", (name, warning) => {
    expect(names(read(name))).toEqual(PLATE);
    expect(read(name).warnings).toEqual([`the mesh lies in ${warning}`]);
  });

  it("with round-off in z", () => expect(edited("plate-41", "0.5 0.5 0", "0.5 0.5 -1e-15").warnings).toEqual([]));

  it("at map coordinates", () => {
    expect(names(read("map-41"), [512345.25, 6789012.5])).toEqual(PLATE);
    expect(read("map-41").warnings).toEqual([]);
  });
});

describe("groups", () => {
  it.each(named(/^overlapping/))("%s: go by number and may overlap", (name) => {
    expect(names(read(name))).toEqual({
      regions: { 7: [...TRIANGLES, "1.5,0.5"], 8: ["1.5,0.5"] },
      boundaries: { 7: ["0,0.5", "2,0.5"], 9: ["0,0.5"] },
    });
  });

  it.each(named(/^no-groups/))("%s: may be absent", (name) => {
    expect(names(read(name))).toEqual({ regions: {}, boundaries: {} });
    expect(read(name).cellCount).toBe(5);
  });

  it.each(named(/^interior/))("%s: interior facets are no boundary", (name) => {
    const { boundaries } = names(read(name));
    expect([boundaries.both, boundaries.fault]).toEqual([["0,0.5"], []]);
    expect(read(name).warnings.join()).toContain(`1 of the 2 facets of "both" are not on the mesh's boundary`);
    expect(read(name).warnings.join()).not.toContain("fault");
    const interfaces = Array.from(read(name).interfaces ?? [], ([group, facets]) => [group, facets.length]);
    expect(Object.fromEntries(interfaces)).toEqual({ both: 1, fault: 1 });
  });

  it("of one name are joined", () => {
    expect(names(edited("plate-22", "clay lens", "rock")).regions).toEqual({ rock: [...TRIANGLES, "1.5,0.5"] });
  });

  it("warn of facets whose cells were not saved", () => {
    expect(names(read("half-41")).boundaries).toEqual({ ends: ["0,0.5"] });
    expect(read("half-41").warnings.join()).toContain('1 of the 2 facets of "ends" touch no cell');
  });

  it.each([
    ["a boolean operation", () => read("boolean-41"), "clay"],
    ["its tag is 0", () => edited("plate-22", '2 2 "clay lens"', '2 0 "clay lens"'), "clay lens"],
    ["no $Entities", () => edited("plate-41", /\$Entities[^$]*\$EndEntities\n/, ""), "rock"],
  ])("warn of a region that is empty for this cause: %s", (cause, meshOf, name) => {
    const { regions, warnings } = meshOf();
    expect(regions.get(name)).toHaveLength(0);
    expect(warnings.find((text) => text.startsWith(`the region "${name}" has no cells`))).toContain(cause);
  });

  it("a single partition is said to be one", () => {
    expect(read("piece-41_1").warnings.join()).toContain("only 1 of the mesh's 2 partitions");
  });
});

describe("cells", () => {
  // The ring's arcs are cut in two: chords at first order, and parabolas, which add 2/3 of base times height, at second.
  const chords = 3 * Math.sin(Math.PI / 4);
  const parabolas = chords + 2 * 3 * (2 / 3) * 2 * Math.sin(Math.PI / 8) * (1 - Math.cos(Math.PI / 8));

  it.each(named(/^(triangle|quadrilateral|tetrahedron|hexahedron|prism)[12]/))("%s fills the ring", (name) => {
    const mesh = read(name);
    const order = geometryOrder(mesh, 0);
    expect(name.startsWith(`${cellShape(mesh, 0)}${order}`)).toBe(true);
    expect(measure(mesh)).toBeCloseTo(order === 1 ? chords : parabolas, 7);
    expect(mesh.warnings).toEqual([]);
    const well = mesh.boundaries.get("well") ?? [];
    expect(well).toHaveLength(name.startsWith("tet") ? 4 : 2);
    for (const facet of well) expect(Math.hypot(...facetMiddle(mesh, facet).subarray(0, 2))).toBeLessThan(1 + 1e-9);
  });

  it.each(["quadrilateral", "hexahedron", "prism", "pyramid"])(
    "an incomplete %s gets the nodes that Gmsh gives a complete one",
    (shape) => {
      const [complete, completed] = [read(`${shape}2-41`), read(`${shape}2-incomplete-41`)];
      expect(completed.coordinates).toHaveLength(complete.coordinates.length);
      completed.cellNodes.forEach((node, i) => {
        for (let axis = 0; axis < complete.dim; axis++) {
          const expected = complete.coordinates[complete.cellNodes[i] * complete.dim + axis];
          expect(completed.coordinates[node * complete.dim + axis]).toBeCloseTo(expected, 8);
        }
      });
    },
  );

  it.each(named(/^(pyramid|mixed)/))("%s fills the cube", (name) => {
    const mesh = read(name);
    expect(meshQuality(mesh)).toMatchObject({
      cellsByShape: { pyramid: name === "mixed-41" ? 1 : 3 },
      hangingFacets: 0,
    });
    expect([measure(mesh), mesh.warnings]).toEqual([expect.closeTo(1, 12), []]);
    expect(mesh.affine).not.toContain(0);
  });

  it.each(named(/^pinch-out/))("%s conforms, and keeps its groups", (name) => {
    const mesh = read(name);
    const { regions, boundaries } = names(mesh, [0, 0, 0]);
    expect(meshQuality(mesh)).toMatchObject({ cellsByShape: { prism: 12, tetrahedron: 4 }, hangingFacets: 0 });
    expect([regions.clay.length, regions.sand.length, boundaries.top.length, boundaries.front.length]).toEqual([
      4, 12, 6, 6,
    ]);
    expect(measure(mesh)).toBeCloseTo(6, 12);
    expect(mesh.warnings).toEqual([
      expect.stringMatching(/^5 of the 15 elements have an edge of no length, first element \d/),
    ]);
  });

  it.each(named(/^column/))("%s is a 1D mesh along z", (name) => {
    const mesh = read(name);
    expect(names(mesh)).toEqual({ regions: { soil: ["-0.5", "-1.5", "-2.5"] }, boundaries: { surface: ["0"] } });
    expect(mesh.warnings).toEqual(["the mesh lies on the line x = 0, y = 0; it is read as 1D, with the file's z as x"]);
  });
});

describe("refusals", () => {
  it.each([
    ["triangle3-41", /element \d+ is a triangle of order 3/],
    ["tilted-41", /tilted or not planar/],
    ["skin-41", /the geometry has a volume, but the file holds only surface elements.*add a Physical Volume/],
    ["skin-22", /boundary of a volume.*add a Physical Volume/],
    ["outline-41", /add a Physical Surface/],
    ["outline-22", /add a Physical Surface/],
    ["save-all-22", /SaveAll/],
  ])("%s", (name, reason) => {
    const { message } = faultOf(() => read(name));
    expect(message).toMatch(reason);
    expect(message.startsWith(`${name}.msh: `)).toBe(true);
  });

  it("a fault of syntax has the file's name and its line or byte", () => {
    expect(faultOf(() => edited("plate-41", "4.1 0 8", "5 0 8")).message).toMatch(/^edited\.msh:2: MSH version 5/);
    expect(faultOf(() => readGmsh(fixture("plate-41b").subarray(0, 1500), "a.msh")).message).toMatch(
      /^a\.msh: byte \d+: /,
    );
  });

  it("a flat cell goes by the file's number for it", () => {
    expect(faultOf(() => edited("sparse-41", "0.5 0.5 0", "0.5 0 0")).message).toMatch(/^edited\.msh: .*31005/);
  });

  it("a name that is another group's number", () => {
    expect(faultOf(() => edited("plate-22", '2 1 "rock"\n2 2 "clay lens"', '2 1 ""\n2 2 "1"')).message).toContain(
      "rename one",
    );
  });
});

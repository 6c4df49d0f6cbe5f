import { gzipSync } from "node:zlib";
import { MshError, parseMsh } from "@dualpore/gmsh-parser";
import { expect, it } from "vitest";
import { fixture } from "./support.ts";

function faultOf(bytes: Uint8Array) {
  try {
    parseMsh(bytes);
  } catch (error) {
    if (error instanceof MshError) return error;
    throw error;
  }
  throw new Error("the file was accepted");
}

it.each([
  ["plate-41", "4.1 0 8", "3 0 8", "MSH version 3 is not supported"],
  ["plate-41", "4.1 0 8", "4.1 2 8", "the file type is 2"],
  ["plate-41", "10 7 1 7", "10 1000000000000 1 7", "claims 1000000000000 nodes"],
  ["plate-41", "2 1 2 4", "2 1 2 1000000000000", "claims 1000000000000 elements"],
  ["plate-41", "6 7 2 0", "6 1000000000000 2 0", "claims 1000000000000 curves"],
  ["plate-41", "10 7 1 7", "10 8 1 7", "the header gives 8 nodes, but the blocks hold 7"],
  ["plate-41", "4 7 1 7", "4 6 1 7", "the header gives 6 elements, but the blocks hold 7"],
  ["plate-41", "2 1 2 4", "2 9 2 4", "entity 9 of dimension 2, which $Entities does not list"],
  ["plate-41", "2 1 2 4", "1 1 2 4", "a block of dimension 1 cannot hold a triangle"],
  ["plate-41", "2 1 2 4", "2 1 34 4", "element type 34 is not supported"],
  ["plate-41", "0.5 0.5 0", "0,5 0,5 0", "write decimals with a point"],
  ["plate-41", "0.5 0.5 0", "0.5 nan 0", 'expected a coordinate, found "nan"'],
  ["plate-41", "0.5 0.5 0", "0.5 0.5", "this node has too few or too many numbers"],
  ["plate-41", "1 0 0 0 0 ", `1 0 0 0 257${" 1".repeat(257)}`, "the limit is 256"],
  ["plate-22", "7", "1000000000000", "claims 1000000000000 nodes"],
  ["plate-22", "7", "-7", "the number of nodes is negative"],
  ["plate-22", "7", "99999999999999999999", "below 2^53"],
  ["plate-22", "3 2 2 1 1 1 2 7", "3 2 2 1 1 1 2 8", "element 3 uses node 8, which the file does not define"],
  ["plate-22", "3 2 2 1 1 1 2 7", "3 2 2 1 1 1 2", "this element has too few or too many numbers"],
  ["plate-22", '2 1 "rock"', "2 1 rock", "not in straight double quotes"],
  ["plate-22", "4", "3", "the count of $PhysicalNames is 3, but the section lists 4"],
  ["plate-41", "4", "5", "the count of $PhysicalNames is 5, but the section lists 4"],
  ["plate-41", "4", '1 9 "lost"', "the count of $PhysicalNames is missing"],
  ["plate-22", "$EndNodes", "8 0 0 0", 'expected $EndNodes, found "8"'],
  ["periodic-41", "$Periodic", "$Other", 'the section "$Other" never ends'],
])("%s with %j as %j is refused at that line", (name, before, after, reason) => {
  const lines = fixture(name).toString().split("\n");
  const index = lines.indexOf(before);
  for (const end of ["\n", "\r\n"]) {
    const fault = faultOf(Buffer.from(lines.with(index, after).join(end)));
    expect(fault.reason).toContain(reason);
    expect(fault.message).toBe(`line ${index + 1}: ${fault.reason}`);
  }
});

it.each([
  ["an empty file", Buffer.from(" \n"), "the file is empty"],
  ["a geometry", Buffer.from("Point(1) = {0, 0, 0};"), "a .geo file must be meshed first"],
  ["meshio's default .msh", Buffer.from('(1 "meshio 5.0.0")\n(2 3)\n(3010 (1 1 9 1 3)(\n$\0\0'), "ANSYS Fluent"],
  ["Fluent's own", Buffer.from('\r\n(0 "grid")\r\n(2 2)\r\n'), "ANSYS Fluent"],
  ["version 1", Buffer.from("$NOD\n0\n$ENDNOD\n"), "MSH version 1"],
  ["a gzip file", gzipSync(fixture("plate-41")), "gzip"],
  ["a header alone", Buffer.from("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"), "no $Nodes section"],
  ["two meshes", Buffer.concat([fixture("plate-41"), fixture("map-41")]), "a second $Entities section differs"],
  ["a repeated node", Buffer.from(fixture("plate-22").toString().replace("7 0.5", "6 0.5")), "the number 6"],
  [
    "a repeated sparse node",
    Buffer.from(fixture("sparse-41").toString().replace("\n3005\n", "\n44005\n")),
    "number 44005",
  ],
  ["binary with CRLF", Buffer.from(fixture("plate-41b").toString("latin1").replaceAll("\n", "\r\n"), "latin1"), "CRLF"],
])("%s is refused", (_, bytes, reason) => expect(faultOf(bytes).reason).toContain(reason));

it("gives a byte offset in a binary file, and allocates nothing for 10^12 nodes", () => {
  const bytes = fixture("plate-41b");
  const count = bytes.indexOf("$Nodes\n") + 7 + 8;
  bytes.writeBigUInt64LE(10n ** 12n, count);
  const before = process.memoryUsage().arrayBuffers;
  const fault = faultOf(bytes);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(1e5);
  expect(fault.line).toBeUndefined();
  expect(fault.message).toContain(`byte ${count + 8}: the file claims 1000000000000 nodes`);
});

it.each(["plate-22", "plate-22b", "plate-40", "plate-41", "partitioned-41b"])(
  "%s is refused wherever it is cut",
  (name) => {
    const bytes = fixture(name);
    const end = bytes.indexOf("$EndElements") + "$EndElements".length;
    for (let length = 0; length < end; length++)
      expect(faultOf(bytes.subarray(0, length)).offset).toBeLessThanOrEqual(length);
  },
);

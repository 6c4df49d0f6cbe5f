import { BinaryScanner } from "./binary-scanner.ts";
import { Scanner } from "./scanner.ts";
import { closeSection, nextSection, skipSection } from "./sections.ts";
import { encodingOf, textOf } from "./text.ts";
import type { Msh } from "./types.ts";

export interface Header {
  readonly version: Msh["version"];
  readonly binary: boolean;
  /** Stands just after `$EndMeshFormat`. */
  readonly scanner: Scanner;
}

const VERSIONS: readonly [number, Msh["version"]][] = [
  [2, "2.2"],
  [2.1, "2.2"],
  [2.2, "2.2"],
  [4, "4.0"],
  [4.1, "4.1"],
];

/** Reads `$MeshFormat` and picks the scanner for the rest of the file. */
export function readHeader(bytes: Uint8Array): Header {
  const text: Scanner = textScanner(bytes);
  findFormat(text);
  const start = text.skipBlanks();
  const number = text.real("the format's version");
  const version = VERSIONS.find(([known]) => known === number)?.[1];
  if (!version) text.fail(`MSH version ${number} is not supported; save the mesh as version 4.1 or 2.2`, start);
  const fileType = text.int("the file type");
  if (fileType !== 0 && fileType !== 1) text.fail(`the file type is ${fileType}, not 0 (ASCII) or 1 (binary)`);
  const dataSize = text.int("the data size");
  const scanner = fileType === 1 ? binaryScanner(text, version, dataSize) : text;
  closeSection(scanner, "MeshFormat");
  return { version, binary: fileType === 1, scanner };
}

/** Starts after any byte-order mark. UTF-16, which PowerShell writes, is turned into UTF-8 first. */
function textScanner(bytes: Uint8Array): Scanner {
  const start = bytes.subarray(0, 3);
  if (!encodingOf(start).startsWith("utf-16")) return new Scanner(bytes, textOf(start) === "" ? start.length : 0);
  if (bytes.length > 1e9) new Scanner(bytes, 0).fail("this UTF-16 file is above 1 GB; save it as UTF-8");
  return new Scanner(new TextEncoder().encode(textOf(bytes)), 0);
}

function findFormat(text: Scanner): void {
  const start = text.skipBlanks();
  if (start === text.bytes.length) text.fail("the file is empty", 0);
  if (text.bytes[0] === 0x1f && text.bytes[1] === 0x8b)
    text.fail("the file is compressed with gzip; unpack it first", 0);
  let name = nextSection(text);
  for (; name === "Comments"; name = nextSection(text)) skipSection(text, name);
  if (name === "MeshFormat") return;
  if (name === "NOD") text.fail("MSH version 1 is not supported; save the mesh as version 4.1 or 2.2", start);
  if (/^\(\d+($|[("])/.test(text.wordAt(start, 40))) {
    text.fail(
      "this is an ANSYS Fluent mesh, which shares the suffix .msh with Gmsh's. meshio writes it unless it is given " +
        'file_format="gmsh22", or on the command line --output-format gmsh22',
      start,
    );
  }
  text.fail(
    `this is not a Gmsh mesh: it starts with ${JSON.stringify(text.wordAt(start, 40))}, not $MeshFormat ` +
      "(a .geo file must be meshed first, with gmsh -2 or gmsh -3)",
    start,
  );
}

function binaryScanner(text: Scanner, version: Msh["version"], dataSize: number): Scanner {
  // Version 4.1 gives the size of a size_t here; older versions give that of a double.
  if (dataSize !== 8 && !(dataSize === 4 && version === "4.1"))
    text.fail(`a data size of ${dataSize} is not supported`);
  text.restOfLine();
  const { bytes, position } = text;
  if (bytes[position - 2] === 13) {
    text.fail("this binary file's line ends were changed to CRLF, which damages it; copy it again in binary mode");
  }
  const one = bytes.subarray(position, position + 4).join();
  if (one !== "1,0,0,0" && one !== "0,0,0,1") text.fail("the file claims to be binary, but has no byte-order mark");
  const layout = { littleEndian: one === "1,0,0,0", sizeBytes: dataSize, wideTags: version === "4.1" };
  return new BinaryScanner(bytes, position + 4, layout);
}

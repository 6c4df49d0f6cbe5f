// Compiles kernels/ to WebAssembly and embeds the result in a source file, so that no bundler has to find a .wasm.
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const here = fileURLToPath(new URL(".", import.meta.url));
const flags = `kernels/index.ts --outFile kernels.wasm --textFile kernels.wat --runtime stub -O3 --noAssert --use abort= --debug
  --enable simd,threads --importMemory --noExportMemory --sharedMemory --initialMemory 1 --maximumMemory 65536`;

const files = new Map();
const { error, stderr } = await asc.main([...flags.split(/\s+/), "--baseDir", here], {
  writeFile: (name, contents) => void files.set(name, contents),
});
if (error) {
  console.error(stderr.toString());
  process.exit(1);
}

const [binary, text] = [files.get("kernels.wasm"), files.get("kernels.wat")];

// Static data would be written over the shared heap by each thread that starts.
if (text.includes("(data ")) {
  console.error("A kernel holds static data, such as a string or an array literal.");
  process.exit(1);
}

const names = WebAssembly.Module.exports(new WebAssembly.Module(binary)).map(({ name }) => JSON.stringify(name));
const target = `${here}src/generated/kernels.ts`;
mkdirSync(`${here}src/generated`, { recursive: true });
writeFileSync(
  `${target}.${process.pid}`,
  `export const KERNEL_NAMES = [${names.join(", ")}] as const;
export const KERNELS_BASE64: string = "${Buffer.from(binary).toString("base64")}";
`,
);
renameSync(`${target}.${process.pid}`, target);

// Puts the built studio beside the command's bundle, where `dualpore studio` looks for it.
import { cpSync, rmSync } from "node:fs";

const target = new URL("dist/studio", import.meta.url);
rmSync(target, { recursive: true, force: true });
cpSync(new URL("../../apps/studio/dist", import.meta.url), target, { recursive: true });

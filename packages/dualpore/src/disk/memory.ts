import { readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { join } from "node:path";

/** Empty where the system has no such file. */
function systemFile(...path: string[]): string {
  try {
    return readFileSync(join(...path), "latin1");
  } catch {
    return "";
  }
}

/** The least limit on this process's cgroup or on one above it, where Slurm sets it. Node sees only the former. */
export function cgroupMemory(root: string = "/"): number {
  let least = Infinity;
  for (const [, isV1, path] of systemFile(root, "proc/self/cgroup").matchAll(/^\d+:([^:\n]*memory[^:\n]*)?:(.*)$/gm)) {
    const [mount, file] = isV1 ? ["sys/fs/cgroup/memory", "memory.limit_in_bytes"] : ["sys/fs/cgroup", "memory.max"];
    for (const groups = path.split("/"); groups.length > 0; groups.pop()) {
      least = Math.min(least, Number(systemFile(root, mount, ...groups, file)) || Infinity);
    }
  }
  return least;
}

/** The bytes of addresses that `ulimit -v` allows this process. */
export function addressLimit(): number {
  return Number(/^Max address space +(\d+)/m.exec(systemFile("/proc/self/limits"))?.[1] ?? Infinity);
}

/** Each thread reserves addresses too, and Node crashes if they are refused. */
export function mostThreads(): number {
  return Math.ceil(addressLimit() / 2 ** 28);
}

/** The bytes that this process may take, if it is one of `sharing` on the machine, in the container or in the job. */
export function machineMemory(sharing: number = 1): number {
  const shared = Math.min(totalmem(), process.constrainedMemory() || Infinity, cgroupMemory());
  return Math.min(shared / sharing, addressLimit());
}

import { randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname, uptime } from "node:os";
import { join } from "node:path";
import { LOCK_FILE } from "../file-names.ts";
import { OutputError } from "./folder.ts";

/** A process on another machine cannot be asked whether it runs, so it must touch its lock. */
const RENEW_MS = 5000;
const ABANDONED_MS = 120_000;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Keeps a second run out of a folder. A killed run leaves its lock behind, and the next run takes that over. */
export class FolderLock {
  private readonly path: string;
  private readonly claim = `${process.pid}\n${hostname()}\n${randomUUID()}\n`;
  private renewed: number | undefined;

  constructor(private readonly folder: string) {
    this.path = join(folder, LOCK_FILE);
  }

  /** @throws {OutputError} if another run is writing to the folder. */
  refuseIfTaken(): void {
    const stats = statSync(this.path, { throwIfNoEntry: false });
    if (!stats) return;
    const age = Date.now() - stats.mtimeMs;
    const [pid, host] = this.read().split("\n");
    // Process numbers are used again after a restart, and in each new container.
    const oldest = 1000 * (Number(pid) === process.pid ? process.uptime() : uptime());
    if (host === hostname() ? age > oldest || !isRunning(Number(pid)) : age > ABANDONED_MS) return;
    const who = host ? ` (process ${pid} on ${host})` : "";
    const advice = `Choose another folder with --out, or if that run has ended, delete ${this.path}`;
    throw new OutputError("folder", this.folder, `another run is writing there${who}. ${advice}`);
  }

  /** Takes the folder, or makes sure that this run still has it. Call it before each change there. */
  hold(): void {
    if (this.renewed === undefined) this.take();
    if (!this.isHeld()) throw new OutputError("write", this.folder, "another run has taken it over, or it was deleted");
  }

  isHeld(): boolean {
    return this.renewed !== undefined && this.read() === this.claim;
  }

  /** Shows other machines that the run goes on. It is cheap enough for every iteration. */
  renew(): void {
    if (this.renewed === undefined || Date.now() < this.renewed + RENEW_MS) return;
    this.hold();
    this.renewed = Date.now();
    utimesSync(this.path, new Date(), new Date());
  }

  release(): void {
    if (this.isHeld()) rmSync(this.path);
  }

  private take(): void {
    mkdirSync(this.folder, { recursive: true });
    try {
      writeFileSync(this.path, this.claim, { flag: "wx" });
      this.renewed = Date.now();
    } catch (error) {
      const isThere = (error as NodeJS.ErrnoException).code === "EEXIST";
      if (isThere) this.refuseIfTaken();
      // It is abandoned, or is this run's own, which a full disk has left empty.
      rmSync(this.path, { force: true });
      if (!isThere) throw error;
      this.take();
    }
  }

  private read(): string {
    try {
      return readFileSync(this.path, "utf8");
    } catch {
      return "";
    }
  }
}

import { byId, element, notify } from "../dom.ts";
import { messageOf } from "../messages.ts";
import { stemOf } from "../paths.ts";
import { SolverClient } from "../worker/client.ts";
import type { CaseSource } from "../worker/protocol.ts";

export interface Download {
  readonly name: string;
  /** Default: what its kind of file is for. */
  readonly note?: string;
  readonly make: () => Blob | Promise<Blob>;
}

/** Long enough for a browser to have begun saving. */
const KEPT_MILLISECONDS = 60_000;

const NOTES: Readonly<Record<string, string>> = {
  vtu: "for ParaView",
  geojson: "for a GIS",
  tif: "for a GIS",
  csv: "table",
  html: "report",
  json: "figures",
  zip: "all results, with their case",
};

/** The case with all its files. */
export function projectArchive(source: CaseSource): Download {
  const make = async (): Promise<Blob> => {
    const client = new SolverClient();
    const outcome = await client.ask({ kind: "archive", source });
    client.end();
    if (outcome.kind === "done" && outcome.file) return outcome.file;
    throw new Error(outcome.kind === "failed" ? outcome.message : "the work was cut short");
  };
  return { name: `${stemOf(source.name)}.zip`, note: "the project, with its files", make };
}

export async function save({ name, make }: Download): Promise<void> {
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([await make()], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout((): void => URL.revokeObjectURL(link.href), KEPT_MILLISECONDS);
}

/** Fills the Download menu. */
export function offerDownloads(downloads: readonly Download[]): void {
  const menu = byId("downloads");
  const entries = downloads.map((download: Download): Node => {
    const note = download.note ?? NOTES[download.name.split(".").at(-1) ?? ""] ?? "";
    const entry = element("button", "", download.name, " ", element("small", "", note));
    entry.onclick = (): void => {
      menu.hidePopover();
      save(download).catch((error: unknown): void => notify(`${download.name} was not made: ${messageOf(error)}`));
    };
    return entry;
  });
  menu.replaceChildren(...entries);
}

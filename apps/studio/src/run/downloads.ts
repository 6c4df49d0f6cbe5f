import { byId, element, notify } from "../dom.ts";
import { messageOf } from "../messages.ts";

export interface Download {
  readonly name: string;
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
  zip: "all results",
};

async function save({ name, make }: Download): Promise<void> {
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([await make()], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout((): void => URL.revokeObjectURL(link.href), KEPT_MILLISECONDS);
}

/** Fills the Download menu: the case first, then its results. */
export function offerDownloads(downloads: readonly Download[]): void {
  const menu = byId("downloads");
  const entries = downloads.map((download: Download, index: number): Node => {
    const note = index === 0 ? "the case" : (NOTES[download.name.split(".").at(-1) ?? ""] ?? "");
    const entry = element("button", "", download.name, " ", element("small", "", note));
    entry.onclick = (): void => {
      menu.hidePopover();
      save(download).catch((error: unknown): void => notify(`${download.name} was not made: ${messageOf(error)}`));
    };
    return entry;
  });
  menu.replaceChildren(...entries);
}

import { EXAMPLES } from "./case/examples.ts";
import { type Chosen, chosenIn, droppedIn, readAll } from "./case/incoming.ts";
import { readFragment, type Shared } from "./case/link.ts";
import type { Project } from "./case/projects.ts";
import { Workspace } from "./case/workspace.ts";
import { attempt, button, byId, input, notify, select } from "./dom.ts";
import { messageOf } from "./messages.ts";
import { baseName } from "./paths.ts";
import { type Download, offerDownloads, projectArchive, save } from "./run/downloads.ts";
import { Runner } from "./run/runner.ts";
import type { Run } from "./run/runs.ts";
import { showSummaries } from "./run/summary.ts";
import { showPictures, Tabs } from "./view/tabs.ts";
import { Viewer } from "./view/viewer.ts";
import type { CaseSource } from "./worker/protocol.ts";

const [FIRST_EXAMPLE] = EXAMPLES.keys();

let shown: { readonly runs: readonly Run[]; readonly source: CaseSource } | undefined;
let solving: CaseSource;
/** Counts the changes of address, of which only the last may open its project. */
let visits = 0;
/** The run whose maps have been asked for. */
let mapped: Run["summary"];

const viewer = new Viewer();
const tabs = new Tabs((): void => {
  workspace.checks.showModel(tabs.shown === "model");
  attempt(drawMaps());
});
const workspace = new Workspace(markStale);
const runner = new Runner((runs: readonly Run[]): void => {
  const [first] = runs;
  if (first && runs !== shown?.runs) {
    // Only a steady map is all told by still pictures.
    const [frame] = first.frames;
    tabs.showResults(frame?.mesh.dim > 1 && frame.time === undefined && !first.label ? "maps" : "explore");
  }
  shown = first && { runs, source: solving };
  viewer.show(runs);
  showSummaries(runs);
  markStale();
  attempt(drawMaps());
});

/** The maps are drawn only for those who look at them, and once for each run. */
async function drawMaps(): Promise<void> {
  const summary = shown?.runs[0].summary;
  if (summary === mapped) return;
  byId("maps").classList.add("outdated");
  if (summary && tabs.shown !== "maps") return;
  mapped = summary;
  const pictures = summary || !shown ? await runner.maps() : undefined;
  if (pictures) showPictures("maps", pictures);
}

/** Whether the results on show are not those of the case as it now stands. */
function isStale(): boolean {
  const { text, files } = workspace.source;
  const sameFiles = [...(shown?.source.files ?? [])].every(
    ([name, file]: [string, Blob | string]): boolean => files.get(name) === file,
  );
  return shown !== undefined && !(shown.source.text === text && sameFiles);
}

function markStale(): void {
  byId("stale").hidden = !isStale();
  byId("maps").classList.toggle("stale", isStale());
}

async function solve(kind: "solve" | "fit" = "solve"): Promise<void> {
  const { source, project } = workspace;
  const start = { ...project };
  solving = source;
  const outcome = await runner.solve({ kind, source, compare: input("compare").checked });
  if (outcome?.kind === "mistakes" && source.text === workspace.editor.text) workspace.editor.mark(outcome.issues);
  if (outcome?.kind !== "done" || !outcome.fittedCase) return;
  if (shown?.source === source) shown = { ...shown, source: { ...source, text: outcome.fittedCase } };
  await workspace.keepFit(project, start, outcome.fittedCase);
}

function forgetResults(): void {
  runner.clear();
  viewer.reset(workspace.example?.look ?? {});
  tabs.reset(workspace.example?.tab);
}

/** Opens what the address names, or else the latest project. Only an example solves at once. */
async function openAddress(): Promise<void> {
  const visit = ++visits;
  let shared = await readFragment(location.hash).catch((error: unknown): Shared => {
    notify(messageOf(error));
    return {};
  });
  let project = await workspace.find(shared).catch((): undefined => undefined);
  if (!project) {
    if (shared.project) notify("This browser has no such project. To pass one on, use Copy link or Save ZIP.");
    else if (shared.example !== undefined) notify("This link names an example that is not here.");
    const [latest] = location.hash ? [] : await workspace.projects.list().catch((): never[] => []);
    shared = latest ? { project: latest.id } : { example: FIRST_EXAMPLE };
    project = (await workspace.find(shared)) as Project;
    if (visit === visits)
      history.replaceState(null, "", latest ? `#project=${latest.id}` : `#example=${FIRST_EXAMPLE}`);
  }
  if (visit !== visits) return;
  workspace.open(project);
  forgetResults();
  if (!project.id && shared.text === undefined && !workspace.example?.waits) await solve();
}

async function openFiles(chosen: readonly Chosen[]): Promise<void> {
  if (chosen.length === 0) return;
  const dropped = await readAll(chosen);
  if (dropped.length === 0) return notify("There is no case or data in what you opened.");
  const { isNew, solves } = await workspace.take(dropped);
  if (isNew) forgetResults();
  if (solves) await solve();
}

async function share(): Promise<void> {
  const link = await workspace.link();
  const copied = await navigator.clipboard?.writeText(link).then(
    (): boolean => true,
    (): boolean => false,
  );
  const { unshared } = workspace;
  const more = unshared.length > 0 ? ` It holds the case alone: send ${unshared.join(" and ")} with it.` : "";
  if (copied) notify(`The link is copied.${more}`);
  else prompt(`Copy this link.${more}`, link);
}

async function deleteProject(): Promise<void> {
  if (!confirm(`Delete ${workspace.project.name} and its files from this browser?`)) return;
  await workspace.projects.remove(workspace.project);
  history.replaceState(null, "", "#");
  await openAddress();
}

function caseFile({ name, text }: CaseSource, prefix: string, note: string): Download {
  return { name: prefix + baseName(name), note, make: (): Blob => new Blob([text]) };
}

button("solve").onclick = (): void => (runner.solving ? runner.cancel() : attempt(solve()));
button("fit").onclick = (): void => attempt(solve("fit"));
button("share").onclick = (): void => attempt(share());
button("save").onclick = (): void => attempt(save(projectArchive(workspace.source)));
button("delete").onclick = (): void => attempt(deleteProject());
button("new").onclick = (): void => location.assign("#example=new");
for (const [opener, chooser] of [
  ["open", input("chosen")],
  ["open-folder", input("folder")],
] as const) {
  button(opener).onclick = (): void => chooser.click();
  chooser.onchange = (): void => {
    attempt(openFiles(chosenIn(chooser.files ?? [])));
    chooser.value = "";
  };
}
input("compare").onchange = (): void => {
  workspace.change({ compare: input("compare").checked });
  attempt(solve());
};
select("example").onchange = (): void => location.assign(`#${select("example").value}`);
byId("downloads").addEventListener("beforetoggle", (event: Event): void => {
  if ((event as ToggleEvent).newState !== "open") return;
  const solved = shown && isStale() ? [caseFile(shown.source, "solved-", "the case that made these results")] : [];
  offerDownloads([caseFile(workspace.source, "", "the case"), ...solved, ...runner.downloads, ...viewer.downloads]);
});

addEventListener("error", ({ error }: ErrorEvent): void => {
  if (error) notify(messageOf(error));
});
addEventListener("hashchange", (): void => attempt(openAddress()));
addEventListener("keydown", (event: KeyboardEvent): void => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    attempt(solve());
  }
  if (event.key === "Escape" && !event.defaultPrevented && !document.querySelector(":popover-open")) runner.cancel();
});
addEventListener("dragover", (event: DragEvent): void => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  byId("drop").hidden = false;
});
byId("drop").ondragleave = (): void => {
  byId("drop").hidden = true;
};
addEventListener("drop", (event: DragEvent): void => {
  byId("drop").hidden = true;
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  attempt(droppedIn(event.dataTransfer).then(openFiles));
});

attempt(openAddress());

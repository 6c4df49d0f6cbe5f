import { PlotError } from "../errors.ts";
import { escapeText } from "../text.ts";
import { PLAYER, STYLE } from "./assets.ts";
import { cellText, htmlTable, type Table, type TableCell } from "./table.ts";

/** A number or a word to show large. */
export interface KeyFigure {
  readonly label: string;
  readonly value: TableCell;
  readonly unit?: string;
  readonly note?: string;
}

/** What a report needs of a `FieldAnimation`. */
export interface Playable {
  readonly times: readonly number[];
  readonly framesPerSecond: number;
  svg(): string;
}

/**
 * One part of a section. Every string is shown as text, but for `svg`, which is markup and must come from this
 * package. Figures and sliders that follow each other stand side by side. A listing keeps its lines and indents.
 */
export type ReportBlock =
  | { readonly type: "paragraph" | "warning"; readonly text: string }
  | { readonly type: "listing"; readonly text: string }
  | { readonly type: "keyFigures"; readonly items: readonly KeyFigure[] }
  | ({ readonly type: "table"; readonly caption?: string } & Table)
  | { readonly type: "figure"; readonly svg: string; readonly caption?: string }
  | { readonly type: "slider"; readonly animation: Playable; readonly caption?: string };

/** Blocks under a heading. */
export interface ReportSection {
  readonly heading?: string;
  readonly blocks: readonly ReportBlock[];
}

/** What `htmlReport` writes. Sections without blocks are left out. */
export interface Report {
  readonly title: string;
  readonly subtitle?: string;
  readonly sections: readonly ReportSection[];
  readonly footer?: string;
}

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

function element(tag: string, text: string | undefined): string {
  return text ? `<${tag}>${escapeText(text)}</${tag}>` : "";
}

function keyFigure({ label, value, unit, note }: KeyFigure): string {
  return `<div>${element("dt", label)}<dd>${escapeText(cellText(value))}${element("span", unit && ` ${unit}`)}${element("small", note)}</dd></div>`;
}

function slider(animation: Playable, caption: string | undefined): string {
  return (
    `<figure class="player" data-rate="${animation.framesPerSecond}">${animation.svg()}` +
    `<div class="controls"><button type="button">Play</button>` +
    `<input type="range" min="0" max="${animation.times.length - 1}" aria-label="Time"></div>` +
    `${element("figcaption", caption)}</figure>`
  );
}

/** Whether a figure needs a row of its own. */
function isWide(svg: string): boolean {
  return Number(/^<svg [^>]*?\bwidth="([\d.]+)"/.exec(svg)?.[1]) > 760;
}

function blockHtml(block: ReportBlock): string {
  switch (block.type) {
    case "paragraph":
      return element("p", block.text);
    case "warning":
      return `<p class="warning">${escapeText(block.text)}</p>`;
    case "listing":
      return `<pre>\n${block.text.trimEnd().split(/\r?\n/).map(escapeText).join("\n")}</pre>`;
    case "keyFigures":
      return `<dl>${block.items.map(keyFigure).join("")}</dl>`;
    case "table":
      return `<figure class="table">${element("figcaption", block.caption)}${htmlTable(block)}</figure>`;
    case "figure":
      return `<figure${isWide(block.svg) ? ' class="wide"' : ""}>${block.svg}${element("figcaption", block.caption)}</figure>`;
    case "slider":
      return slider(block.animation, block.caption);
    default:
      throw new PlotError(`a report has no block of type "${(block as ReportBlock).type}"`);
  }
}

function sectionHtml({ heading, blocks }: ReportSection): string {
  if (blocks.length === 0) return "";
  const pictured = (i: number): boolean => blocks[i]?.type === "figure" || blocks[i]?.type === "slider";
  const parts = blocks.map((block: ReportBlock, i: number): string => {
    if (!pictured(i)) return blockHtml(block);
    return `${pictured(i - 1) ? "" : '<div class="figures">'}${blockHtml(block)}${pictured(i + 1) ? "" : "</div>"}`;
  });
  return `<section>${element("h2", heading)}\n${parts.join("\n")}</section>\n`;
}

/** One HTML file that holds all it shows and never uses the network. */
export function htmlReport({ title, subtitle, sections, footer }: Report): string {
  const animated = sections.some(({ blocks }: ReportSection): boolean =>
    blocks.some(({ type }: ReportBlock): boolean => type === "slider"),
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
${element("title", title)}
<style>${STYLE}</style>
</head>
<body><main>
<header>${element("h1", title)}${element("p", subtitle)}</header>
${sections.map(sectionHtml).join("")}${element("footer", footer)}
</main>${animated ? `<script>${PLAYER}</script>` : ""}</body>
</html>
`;
}

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { boxMesh } from "@dualpore/mesh";
import { FieldAnimation, fieldMap, htmlReport, linePlot, meshMap, panelGrid } from "@dualpore/plot";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { HOSTILE, interpolant, moved } from "./support.ts";

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find(existsSync);
const missing = !executablePath && !process.env.DUALPORE_REQUIRE_TOOLS;

describe.skipIf(missing)(missing ? "skipped: Chromium is not installed" : "in Chromium", () => {
  const mesh = boxMesh({ lengths: [1, 1], divisions: [2, 2], cell: "triangle" });
  const animation = new FieldAnimation(mesh, { width: 80, label: HOSTILE, timeLabel: HOSTILE });
  for (const time of [0, 1, 2])
    animation.add(
      interpolant(mesh, 1, ([x]) => time * x),
      time,
    );
  let browser: Browser;
  let page: Page;
  const visibleFrames = () =>
    page.$$eval(".frame", (frames) =>
      frames.flatMap((frame, i) => (getComputedStyle(frame).visibility === "visible" ? [i] : [])),
    );

  beforeAll(async () => {
    if (!executablePath) throw new Error("Chromium is not on PATH");
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());

  test("a report keeps text as text, asks nothing of the network, and its slider works", async () => {
    page = await browser.newPage();
    const events: string[] = [];
    page.on("request", (request) => request.url().startsWith("data:") || events.push(request.url()));
    page.on("pageerror", (error) => events.push(error.message));
    const blocks = [
      { type: "paragraph", text: HOSTILE },
      { type: "warning", text: HOSTILE },
      { type: "keyFigures", items: [{ label: HOSTILE, value: HOSTILE, note: HOSTILE }] },
      { type: "table", caption: HOSTILE, columns: [HOSTILE], rows: [[HOSTILE]] },
      { type: "figure", svg: meshMap(mesh, { title: HOSTILE }), caption: HOSTILE },
      { type: "slider", animation, caption: HOSTILE },
    ];
    await page.setContent(
      htmlReport({ title: HOSTILE, subtitle: HOSTILE, footer: HOSTILE, sections: [{ heading: HOSTILE, blocks }] }),
    );
    expect([await page.locator("script").count(), await page.locator("img").count()]).toEqual([1, 0]);
    expect(await page.textContent("td")).toContain("<script>alert(1)</script>");
    expect(await visibleFrames()).toEqual([2]);
    await page.locator("input").fill("1");
    expect(await visibleFrames()).toEqual([1]);
    await page.click("button");
    await page.waitForFunction(() => document.querySelector("input").value === "0");
    expect(await page.textContent("button")).toBe("Pause");
    expect(events).toEqual([]);
  });

  test("in print, a long cell does not break the heading of a narrow column", async () => {
    page = await browser.newPage({ viewport: { width: 700, height: 500 } });
    await page.emulateMedia({ media: "print" });
    const blocks = [{ type: "table", columns: ["of", "value"], rows: [["many words ".repeat(40), "5"]] }];
    await page.setContent(htmlReport({ title: "A", sections: [{ heading: "B", blocks }] }));
    const lines = await page.$eval("th:last-child", (heading) => {
      const range = document.createRange();
      range.selectNodeContents(heading);
      return range.getClientRects().length;
    });
    expect(lines).toBe(1);
  });

  test("an animation shows one frame at a time by its own clock", async () => {
    page = await browser.newPage();
    await page.setContent(animation.svg());
    for (const [slot, frame] of [
      [0.5, 0],
      [1.5, 1],
      [2.5, 2],
      [7.5, 2],
      [8.5, 0],
    ]) {
      await page.$eval(
        "svg",
        (svg, seconds) => {
          svg.pauseAnimations();
          svg.setCurrentTime(seconds);
        },
        slot / animation.framesPerSecond,
      );
      await expect.poll(visibleFrames).toEqual([frame]);
    }
  });

  test("no text is clipped or lies on other text", async ({ skip }) => {
    page = await browser.newPage();
    const digit = await page.evaluate(() => {
      const context = document.createElement("canvas").getContext("2d");
      context.font = "1000px Helvetica, Arial, 'Liberation Sans', sans-serif";
      return context.measureText("0").width;
    });
    skip(digit > 560 && !process.env.DUALPORE_REQUIRE_TOOLS, "no font with Helvetica's widths is installed");
    const long = "Volumetric flow through the WESTERN WALL of the upper aquifer, per metre of width (m³/s)";
    const options = { title: long, label: long, axisLabels: [long, long, long], resolution: 0.5 };
    const maps = [
      [1, 1],
      [762, 15],
      [3, 900],
      [400, 400, 400],
      [1000, 200, 5],
      [10, 10, 900],
    ].flatMap((lengths) => {
      const box = boxMesh({
        lengths,
        divisions: lengths.map(() => 1),
        cell: lengths.length === 2 ? "triangle" : "hexahedron",
      });
      const markers = [{ label: long, points: [] }];
      return [
        fieldMap(interpolant(box, 1, ([x]) => x)),
        fieldMap(
          interpolant(
            moved(box, (x) => x.map((value) => value + 5412000)),
            1,
            ([x]) => -1e-17 * x,
          ),
          { ...options, markers },
        ),
      ];
    });
    const series = [0, 1, 2].map((i) => ({ label: long + i, x: [1e-17, 2e-17], y: [2e7, 3e7 + i] }));
    const figures = [...maps, linePlot({ series, title: "W".repeat(90), xLabel: long, yLabel: long })];
    await page.setContent([...figures, panelGrid(figures)].join(""));
    const faults = await page.$$eval("body > svg", (svgs) =>
      svgs.flatMap((svg, figure) => {
        const frame = svg.getBoundingClientRect();
        const texts = [...svg.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
        const shared = (a, b) =>
          Math.min(
            Math.min(a.right, b.right) - Math.max(a.left, b.left),
            Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top),
          );
        return texts.flatMap(([text, a], i) => [
          ...(a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom
            ? [`${figure}: "${text}" is clipped`]
            : []),
          ...texts
            .slice(0, i)
            .flatMap(([other, b]) => (shared(a, b) > 1 ? [`${figure}: "${text}" lies on "${other}"`] : [])),
        ]);
      }),
    );
    expect(faults).toEqual([]);
  });
});

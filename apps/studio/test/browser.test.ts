import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { readFragment, writeFragment } from "../src/case/link.ts";
import { CHROMIUM, here, MAP_MESH, startStudio, strip, tracer } from "./support.ts";

const missing = !CHROMIUM && !process.env.DUALPORE_REQUIRE_TOOLS;
const FLAT = strip(
  "{ box: [2, 1], divisions: [4, 2], cell: triangle }",
  "lines: { a: { from: [0, 0.4], to: [2, 0.4] } }",
);
const VIRIDIS_TOP = [253, 231, 37];
const VIRIDIS_MIDDLE = [33, 145, 140];

describe.skipIf(missing)(missing ? "skipped: Chromium is not installed" : "in Chromium", () => {
  let browser: Browser;
  let page: Page;
  let studio: { url: string; stop: () => void };
  const faults: string[] = [];

  const drawn = () => page.waitForSelector("#results[aria-busy=false]");
  const solved = async () => {
    await page.waitForSelector("body:is([data-state=solved], [data-state=failed])");
    expect(await page.textContent("#status")).toMatch(/^Solved/);
    await page.click("#explore-tab");
    await drawn();
  };
  const visit = async (shared) => {
    await page.goto(studio.url + (await writeFragment(shared)));
  };
  const solveText = async (text) => {
    await visit({ text });
    await page.waitForSelector("#results.empty");
    await page.keyboard.press("Control+Enter");
    await solved();
  };
  const drop = (files: Record<string, string>) =>
    page.evaluate((texts) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of Object.entries(texts)) dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, files);
  /** Each pane's value and place. */
  const readouts = async () => {
    await drawn();
    const texts = await page.locator(".pane:visible .readout").allTextContents();
    const plain = (text) =>
      text.replace(/×10|[⁻⁰¹²³⁴-⁹−\u202f]/gu, (sign) =>
        sign === "×10" ? "e" : sign.normalize("NFKC").replace("−", "-").trim(),
      );
    return texts.map((text) =>
      plain(text.split("=")[1])
        .match(/-?\d[\d.e-]*/g)
        .map(Number),
    );
  };
  const hover = async (across = 0.5, down = 0.5) => {
    const { x, y, width, height } = await page.locator(".area").first().boundingBox();
    const pixel = { x: Math.round(x + across * width), y: Math.round(y + down * height) };
    await page.mouse.move(pixel.x, pixel.y);
    return pixel;
  };
  const expectColour = async (pixel, colour, tolerance) => {
    const png = await page.screenshot({ clip: { ...pixel, width: 1, height: 1 } });
    const found = await page.evaluate(async (bytes) => {
      const context = new OffscreenCanvas(1, 1).getContext("2d");
      context.drawImage(await createImageBitmap(new Blob([Uint8Array.from(bytes)])), 0, 0);
      return [...context.getImageData(0, 0, 1, 1).data];
    }, Array.from(png));
    expect(Math.max(...colour.map((value, i) => Math.abs(value - found[i]))), `${found}`).toBeLessThan(tolerance);
  };
  const download = async (name) => {
    await page.click("#download");
    const [file] = await Promise.all([page.waitForEvent("download"), page.click(`#downloads >> text=${name}`)]);
    return readFileSync(await file.path());
  };

  beforeAll(async () => {
    if (!CHROMIUM) throw new Error("Chromium is not on PATH");
    studio = await startStudio();
    browser = await chromium.launch({
      executablePath: CHROMIUM,
      args: ["--disable-gpu", "--enable-unsafe-swiftshader"],
    });
    page = await browser.newPage({
      viewport: { width: 1366, height: 768 },
      reducedMotion: "reduce",
      permissions: ["clipboard-read", "clipboard-write"],
    });
    page.setDefaultTimeout(90_000);
    page.on("dialog", (dialog) => dialog.accept());
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on(
      "request",
      (request) => /^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) || faults.push(request.url()),
    );
  });
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    studio?.stop();
  });

  test("a link's case waits, solves by keyboard, and is drawn in the colours of its values", async () => {
    await solveText(FLAT);
    const pixel = await hover(0.5, 0.3);
    const [[value, x]] = await readouts();
    expect(value).toBeCloseTo(10 - 5 * x, 2);
    await expectColour(pixel, VIRIDIS_MIDDLE, 5);
    expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBe(768);
    await page.focus("#home");
    for (const key of ["Tab", "+", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
    const [[moved, further]] = await readouts();
    expect(further).toBeGreaterThan(1.05);
    expect(moved).toBeCloseTo(10 - 5 * further, 2);
  });

  test("the results can be downloaded, with the line as it was typed", async () => {
    await page.fill("#from", "1, 0.25");
    expect(
      String(await download("plotted-line.csv"))
        .split("\n")[1]
        .split(",")
        .map(Number)[3],
    ).toBeCloseTo(5, 6);
    expect(String(await download("solution.vtu"))).toMatch(/<VTKFile[\s\S]*Name="u2"/);
    const files = unzipSync(await download("results.zip"));
    expect(Object.keys(files).sort()).toEqual([
      "case/case.yaml",
      "line-a.csv",
      "report.html",
      "solution.vtu",
      "summary.json",
    ]);
    expect(JSON.parse(strFromU8(files["summary.json"])).outflow.right.macro).toBeCloseTo(10, 6);
    expect(strFromU8(files["report.html"])).toContain("Macro-pore pressure");
  });

  test("mistakes are marked in place as they are typed, and the link follows the text", async () => {
    const text = FLAT.replace("left:", "lefft:");
    await page.fill(".cm-content", text);
    await page.click("#problems button >> nth=0");
    expect(await page.textContent("#problems")).toMatch(/Line 6 .*Did you mean "left"/);
    expect(await page.textContent(".cm-lintRange-error")).toBe("lefft");
    expect(await page.isVisible("#stale")).toBe(true);
    await page.click("#share");
    await page.waitForSelector("#notice:not(:empty)");
    expect((await readFragment(new URL(await page.evaluate(() => navigator.clipboard.readText())).hash)).text).toBe(
      text,
    );
  });

  test("a case reads no address, and its text stays text", async () => {
    const address = `${studio.url}<b>third-party.txt`;
    await visit({ text: strip(`{ file: "${address}" }`) });
    await page.waitForSelector("#problems >> text=drop this file");
    expect(await page.textContent("#problems")).toContain(address);
  });

  test("Cancel ends a solve's worker", async () => {
    await visit({ text: strip("{ box: [1, 1], divisions: [60, 60], cell: triangle }", "method: { order: 3 }") });
    await page.waitForSelector(".cm-content >> text=60");
    await page.click("#solve");
    await page.waitForSelector("#progress >> text=/Assembling|Factoring|preconditioner|Solving/");
    const solver = page.workers().at(-1);
    await Promise.all([once(solver, "close"), page.click("#solve")]);
    expect(await page.textContent("#status")).toBe("Cancelled");
  });

  test("DG is exact in the layers, beside a CG that is not", async () => {
    await page.selectOption("#example", "example=layers");
    await solved();
    await hover(0.3, 0.5);
    const [[dg], [cg]] = await readouts();
    expect(dg).toBe(1);
    expect(Math.abs(cg - 1)).toBeGreaterThan(0.01);
    expect(await page.textContent("#plot")).toMatch(/DG[\s\S]*CG/);
  });

  test("a mesh dropped alone gets a case, and keeps its map coordinates", async () => {
    await drop({ "plot.msh": MAP_MESH });
    await page.waitForSelector("#summary >> text=west");
    expect(await page.isChecked("#compare")).toBe(false);
    await solved();
    await hover(0.4, 0.4);
    const [[value, x]] = await readouts();
    expect(value).toBeCloseTo((512200 - x) / 200, 3);
  });

  test("a 3D case is cut, and the cut shows its inside", async () => {
    await solveText(strip("{ box: [2, 1, 1], divisions: [2, 2, 2], cell: hexahedron }"));
    await page.selectOption("#cut", "0");
    await page.check("#arrows");
    expect(await page.waitForSelector(".arrows[d^=M]", { state: "attached" })).toBeTruthy();
    await page.uncheck("#arrows");
    const pixel = await hover(0.5, 0.4);
    expect((await readouts())[0].slice(0, 2)).toEqual([5, 1]);
    // A face that is turned from the light is a little darker.
    await expectColour(pixel, VIRIDIS_MIDDLE, 35);
  });

  test("a run with transport is stepped through in time", async () => {
    await solveText(strip("{ box: [2, 1], divisions: [20, 1], cell: triangle }", tracer("{ step: 0.01, end: 0.1 }")));
    expect(await page.textContent("#time")).toBe("t = 0.1");
    await expectColour(await hover(0.4, 0.3), VIRIDIS_TOP, 5);
    await page.focus("#step");
    for (const key of ["Home", "ArrowRight"]) await page.keyboard.press(key);
    expect(await page.textContent("#time")).toBe("t = 0.01");
    expect((await readouts())[0][0]).toBeCloseTo(0, 3);
    await page.click("#play");
    await page.waitForSelector("#time:not(:text-is('t = 0.01'))");
  });

  test("the pumping test shows its drawdown, and its heads along a logarithmic radius", async () => {
    await page.selectOption("#example", "example=pumping");
    await page.waitForSelector("#summary >> text=PW1");
    await solved();
    expect(await page.textContent("#time")).toBe("t = 30 d");
    expect(await page.textContent("#field")).toMatch(/^h1.*h2.*h1 − h2.*u1: macro-pore velocity$/);
    expect(await page.textContent("#summary")).toMatch(/storage500.*discrepancy/);
    expect(await page.textContent("#plot")).toMatch(/10−1.*104/s);
    await page.selectOption("#curves", { index: 1 });
    expect(await page.textContent("#history-plot")).toContain("PW1, derivative");
    expect(String(await download("plotted-curves.csv"))).toContain("PW1, derivative");
    const radii = String(await download("plotted-line.csv"))
      .split("\n")
      .map((row) => Number(row.split(",")[1]));
    expect(radii.filter((radius) => radius < 1).length).toBeGreaterThan(50);
  });

  test("the tracer test shows both concentrations, and the tail of what is pumped", async () => {
    await page.selectOption("#example", "example=tracer");
    await page.waitForSelector("#summary >> text=gained by exchange");
    await solved();
    expect(await page.textContent("#field")).toMatch(/^c1: macro-pore concentration.*c2: micro-pore concentration/);
    await page.selectOption("#curves", { index: 1 });
    expect(await page.textContent("#history-plot")).toMatch(/10−4.*PW/s);
  });

  test("a dropped table is observed, and Fit puts the value that matches it into the case", async () => {
    await solveText(`parameters: { a: 0.2 } # per day
mesh: { box: [1], divisions: [2], cell: interval }
macro: { conductivity: 1, boundary: { left: { head: a * t } } }
units: { time: d }
time: { end: 2, step: 0.5 }
probes: [[1]]`);
    expect(await page.isVisible("#fit")).toBe(false);
    const buffer = Buffer.from("time (min);h\n720;1,6\n1440;2,8\n2160;4,6");
    await page.setInputFiles("#chosen", { name: "levels.csv", mimeType: "text/csv", buffer });
    await page.waitForSelector("#history-plot >> text=measured");
    await solved();
    await page.click("#fit");
    await page.waitForSelector("#status >> text=Fitted");
    expect(await page.textContent("#summary")).toMatch(/95% intervala3/);
    expect(await page.textContent("#editor")).toMatch(/a: (3|2\.99|3\.00)\d* } # per day/);
    expect(await page.isVisible("#stale")).toBe(false);
  });

  test("a map of one network has a head, arrows and an estimate of its error", async () => {
    await solveText(`mesh: { box: [2, 1], divisions: [4, 2], cell: triangle }
macro: { conductivity: 1, boundary: { left: { head: 10 }, right: { head: 0 } } }`);
    expect(await page.locator("#field option").allTextContents()).toEqual(["h1: head", "u1: velocity"]);
    await page.check("#arrows");
    await hover(0.4, 0.3);
    const [[value, x]] = await readouts();
    expect(value).toBeCloseTo(10 - 5 * x, 2);
    expect(await page.textContent("#summary")).toContain("estimated error< 0.0001%");
    expect(await page.isVisible("#history")).toBe(false);
  });

  test("the model is drawn before it is solved, and follows the text", async () => {
    await visit({ text: FLAT });
    await page.waitForSelector("#model >> text=left: pressure 10");
    await page.fill(".cm-content", FLAT.replace("pressure: 10", "pressure: 7"));
    await page.waitForSelector("#model >> text=left: pressure 7");
    expect(await page.textContent("#status")).toBe("");
  });

  test("the well field has the report's maps, and fits a phone", async () => {
    await page.setViewportSize({ width: 360, height: 740 });
    onTestFinished(() => page.setViewportSize({ width: 1366, height: 768 }));
    await page.selectOption("#example", "example=well-field");
    await page.waitForSelector("#maps >> text=PW2");
    expect(await page.textContent("#maps")).toMatch(/capture zones.*Regions, boundaries and wells/is);
    for (const tab of ["model", "maps", "explore"]) {
      await page.click(`#${tab}-tab`);
      await page.waitForSelector(tab === "explore" ? ".area" : `#${tab} figure`);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    }
  });

  test("the colour bar of a difference gives the data's ends, not those of its even scale", async () => {
    await page.selectOption("#field", "headGap");
    await drawn();
    expect(await page.textContent("#bar-high")).toMatch(/^max 0\.\d+$/);
    expect(await page.textContent("#bar-low")).toMatch(/^min −[1-9]/);
  });

  test("a dropped script for Gmsh gets a message, and nothing is solved", async () => {
    const workers = page.workers();
    await drop({ "pile.geo": "Point(1) = {0, 0, 0};" });
    await page.waitForSelector("#notice >> text=pile.geo is a script for Gmsh");
    expect(page.workers()).toEqual(workers);
  });

  test("a dropped site gets a case, which a dropped grid completes", async () => {
    await drop({ "valley.json": readFileSync(here("../../../examples/well-field/site.geojson"), "utf8") });
    await page.waitForSelector("#model >> text=hills: leaky");
    expect(await page.textContent("#files b")).toBe("valley.yaml");
    await drop({ "pumps.csv": "name,x,y,rate\nP9,514000,5713000,70" });
    await page.waitForSelector("#model svg >> text=P9");
    await page.fill(
      ".cm-content",
      `mesh: { geojson: valley.json, size: 900 }
macro: { conductivity: 1, recharge: { raster: rain.asc }, boundary: { hills: { head: 0 } } }`,
    );
    await drop({ "rain.asc": "ncols 1 nrows 1 xllcorner 511000 yllcorner 5711000 cellsize 6000 1e-4" });
    await page.waitForSelector("#summary >> text=971.5");
  });

  test("each project keeps its own files, through Back, Forward, an example, a reload and a ZIP", async () => {
    const text =
      "mesh: { box: [1, 1], divisions: [1, 1], cell: triangle }\nmacro: { conductivity: 1, recharge: { raster: r.asc }, boundary: { left: { head: 0 } } }";
    const grid = (value) => `ncols 1 nrows 1 xllcorner 0 yllcorner 0 cellsize 1 ${value}`;
    const opened = (name) => page.waitForSelector(`#files b:text-is("${name}")`);
    const gives = (value) => page.waitForSelector(`#summary tr:has-text("recharge${value}")`);
    await drop({ "north.yaml": text, "r.asc": grid(111) });
    await gives(111);
    await drop({ "south.yaml": text, "r.asc": grid(222) });
    await gives(222);
    await page.goBack();
    await opened("north.yaml");
    await page.click("#solve");
    await gives(111);
    await page.goForward();
    await opened("south.yaml");
    await page.fill(".cm-content", `title: "Well #2" # new\n${text.replace("r.asc", "r.asc, scale: 2")}`);
    await page.waitForSelector("#projects option:has-text('Well #2 · south.yaml')", { state: "attached" });
    await page.click("#new");
    await opened("new.yaml");
    await page.goBack();
    await opened("south.yaml");
    await page.reload();
    await opened("south.yaml");
    const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    await page.click("#reset");
    expect(await page.textContent("#editor")).not.toContain("scale");
    await page.click("#delete");
    await page.waitForSelector("#projects option:has-text('south.yaml')", { state: "detached" });
    await page.setInputFiles("#chosen", {
      name: "kept.zip",
      mimeType: "application/zip",
      buffer: readFileSync(await saved.path()),
    });
    await gives(444);
  });

  test("a well is placed and dragged on the model, and Explore shows it with units and dates", async () => {
    await visit({
      text: `units: { length: m, time: d }
mesh: { outline: [[0, 0], [1000, 0], [1000, 500], [0, 500]], lines: { r: [[200, 0], [200, 500]] }, size: 400 }
method: { family: primal }
bottom: -10
time: { start: 2024-03-01, end: 2, step: 1 }
macro: { conductivity: 1, specificYield: 0.1, initial: 0, leakage: { r: { line: r, head: 0, conductance: 1 } } }`,
    });
    await page.waitForSelector("#model:not(.outdated) >> text=r: leaky");
    const middleOf = async (label) => {
      const { x, y, width, height } = await page.locator(`.sketch circle:has-text("${label}")`).boundingBox();
      return [x + width / 2, y + height / 2];
    };
    const [[left, low], [right, high]] = [await middleOf("outline, point 1"), await middleOf("outline, point 3")];
    const pixel = (x, y) => [left + ((right - left) * x) / 1000, low + ((high - low) * y) / 500];
    await page.click("#add-well");
    await page.mouse.click(...pixel(500, 250));
    await page.waitForSelector("#model text:text-is('W1')");
    await page.mouse.move(...(await middleOf("well W1")));
    await page.mouse.down();
    await page.mouse.move(...pixel(800, 100));
    await page.mouse.up();
    const [x, y] = JSON.parse(/at: (\[.*?\])/.exec(await page.textContent("#editor"))[1]);
    expect(Math.hypot(x - 800, y - 100)).toBeLessThan(4);
    await page.waitForSelector("#compare:disabled");
    await page.click("#solve");
    await solved();
    expect(await page.textContent(".well-name")).toBe("W1");
    expect(await page.getAttribute(".river", "d")).toMatch(/^M/);
    expect(await page.textContent("#time")).toBe("2024-03-03 · t = 2 d");
    expect(await page.textContent("#summary")).toContain("net inflow (m³/d)");
  });

  test("shapefiles get a first case, which the worker reads and solves", async () => {
    const folder = here("../../../packages/dualpore/test/fixtures/gis/");
    await page.click("#new");
    await page.waitForSelector('#files b:text-is("new.yaml")');
    const names = readdirSync(folder).filter((name) => /^(rivers|rocks|wells)\./.test(name));
    await page.setInputFiles(
      "#chosen",
      names.map((name) => folder + name),
    );
    await page.waitForSelector("#model >> text=west: leaky");
    await page.click("#solve");
    await solved();
    expect(await page.locator(".well-name").count()).toBeGreaterThan(0);
  });

  test("a plain static host serves it from any folder, without cross-origin isolation", async () => {
    const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
    const host = createServer(({ url }, response) =>
      readFile(here(`../dist/${url.slice("/some/folder/".length)}`)).then(
        (file) => response.writeHead(200, { "Content-Type": types[extname(url)] ?? "text/plain" }).end(file),
        () => response.writeHead(404).end(),
      ),
    ).listen(0, "127.0.0.1");
    onTestFinished(() => void host.close());
    await once(host, "listening");
    await page.goto(`http://127.0.0.1:${host.address().port}/some/folder/index.html`);
    await solved();
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    expect(await page.textContent("#summary")).toMatch(/recharge3.?886/);
  });
});

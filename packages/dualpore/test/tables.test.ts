import { describe, expect, it } from "vitest";
import { Calendar } from "../src/input/calendar.ts";
import { Checker } from "../src/model/checker.ts";
import { readRecord, readRows } from "../src/model/records.ts";

const bytesOf = (text: string) => new TextEncoder().encode(text);

function checkerOf(text: string | Uint8Array, start: string | null = "2014-01-01") {
  const reads: string[] = [];
  const bytes = typeof text === "string" ? bytesOf(text) : text;
  const checker = new Checker([], undefined as never, (file) => (reads.push(file) && bytes) as Uint8Array);
  if (start) Object.assign(checker, { timeUnit: "d", calendar: new Calendar(start, 86_400) });
  return Object.assign(checker, { reads });
}

async function record(text: string | Uint8Array, given: Parameters<typeof readRecord>[1] = {}, start?: string | null) {
  const checker = checkerOf(text, start);
  const owners = await readRecord("t.csv", given, [], checker);
  const rows = [...(owners ?? [])].map(([owner, some]) => [owner, some.map(({ time, value }) => [time, value])]);
  return { rows: Object.fromEntries(rows), said: [...checker.faults.map((each) => each.message), ...checker.warnings] };
}

describe("a record", () => {
  it.for<[string, object?]>([
    ["Month,Q\n2014-01,5\n2014-02,6"],
    ["Month,Q\nJan 2014,5\nFebruary 2014,6"],
    ["Month,Q\nJan-14,5\nFeb-14,6"],
    ["Month Q\nJan-14 5\nFeb-14 6"],
    ["Month;Q\n01/2014;5\n02/2014;6"],
    ["Month,Q\n201401,5\n201402,6"],
    ["Date,Q\n20140101,5\n20140201,6"],
    ["Date,Q\n41640,5\n41671,6"],
    ['Date,Q\n"Wednesday, January 1, 2014",5\n1st Feb 2014,6'],
    ["Date;Q\n01.01.2014;5\n01,02.2014;6"],
    ["Hole\tDate\tQ\nBH 1\t1 Jan 2014\t5\nBH 1\t1 Feb 2014\t6", { columns: ["Date", "Q"] }],
    ["Hole,Date,Q （mm）\nBH 1,1 Jan 2014,5\nBH 1,1 Feb 2014,6", { columns: ["Date", "Q"] }],
    ["Date,Q\n01JAN2014,5\n01FEB2014,6"],
    ["Date,Q\n1/1/2014,5\n1/2/2014,6", { dateOrder: "day" }],
    ["Year,Month,Q\n2014,1,5\n2014,2,6", { columns: ["Month", "Q"] }],
    ["Month,Year,Q\nJan,2014,5\nFeb,2014,6"],
    ["Year,Month,Day,Q\n2014,01,01,5\n2014,02,01,6"],
    ["t,Q\n0,5\n31,6"],
    ["time (h),Q\n0,5\n744,6"],
    ["time_min,Q\n0,5\n44640,6"],
    ["Time,Q\nhours,l/s\n0,5\n744,6"],
    ["time (h),Q\n0,5\n62,6", { timeScale: 0.5 }],
    ["Elapsed,Q\n0:00,5\n744:00,6"],
    ["Date,Q\n2014-01-01,5\nDate,Q\n2014-02-01,6"],
  ])("reads %j", async ([text, given]) => {
    const rows = [
      [0, 5],
      [31, 6],
    ];
    expect(await record(text, given)).toEqual({ rows: { "": rows }, said: [] });
  });

  it.for<[string, object?]>([
    ["Date,Time,h\n2014-01-02,,1\n2014-01-02,18:00,2\n2014-01-03,,3", { columns: ["Date", "h"] }],
    ["Time,Date,h\n0:00,2014-01-02,1\n18:00,2014-01-02,2\n0:00,2014-01-03,3", { columns: ["Date", "h"] }],
    ["Date,Time,h\n41641,0:00,1\n41641,18:00,2\n41641,24:00,3"],
    ["Date,C,h\n2014-01-02 0:00,-12,1\n2014-01-02 18:00,-1100,2\n2014-01-03 0:00,-10,3", { columns: [1, 3] }],
    ["Date,Hour,h\n2014-01-02,0,1\n2014-01-02,18,2\n2014-01-03,0,3"],
    ["Year,Month,Day,Hour,Minute,h\n2014,1,2,0,0,1\n2014,1,2,17,60,2\n2014,1,3,0,0,3"],
    ["2 Jan 2014 12:00 AM 1\n2 Jan 2014 6:00 PM 2\n3 Jan 2014 12:00 AM 3"],
  ])("keeps the hours of %j", async ([text, given]) => {
    const { rows, said } = await record(text, given);
    expect([rows[""].map(([time]: number[]) => time), said]).toEqual([[1, 1.75, 2], []]);
  });

  it("takes rows without a zone to be in that of the calendar", async () => {
    const { rows } = await record("2014-01-01 18:00,1\n2014-01-01 18:00Z,2", {}, "2014-01-01 12:00+06:00");
    expect(rows[""].flat()).toEqual([0.25, 1, 0.5, 2]);
  });

  it("keeps its owners' names as they are written", async () => {
    const names = ["007", "BH # 2", '"#3"', "N–4"];
    const text = ["Well,Date,Q", ...names.map((name, i) => `${name},2014-01-02,${i}`)].join("\n");
    const rows = { "007": [[1, 0]], "BH # 2": [[1, 1]], "#3": [[1, 2]], "N–4": [[1, 3]] };
    expect(await record(text, { by: "Well" })).toEqual({ rows, said: [] });
  });

  it.for<[string, string, object?, (string | null)?]>([
    ["Date,Q\n2014-01-01,5", "give the start with its date, as time.start with units.time", {}, null],
    ["Date,Q\n2014-01-01,5", "leave out timeScale", { timeScale: 2 }],
    ["When,Q\n2014-01-01,5\n2014-02-30,6", 't.csv:3: there is no such time as "2014-02-30" (column "When")'],
    ["Date,Time,Q\n2014-01-02,8:00,5\n,9:00,6", 't.csv:3: "9:00" has no date'],
    ["Well,t,Q\nA,1,5\n,2,6", 't.csv:3: this row has no name in column "Well"', { by: "Well" }],
    ["Well,t,Q\nA,1,5\n#2,2,6", "t.csv:3: this row starts with #", { by: "Well" }],
    ["t,Q\n1,5\nTotal,5", 't.csv:3: the last row, "Total", is left out'],
    ["t;Q\n1;5 mm", "a number without a unit"],
    ["time,Q\n41640,5", "are read as dates, 41640 as 2014-01-01"],
    ["Month,Q\n1,5", 'are in "Month", and are taken as they stand'],
    ["time (min),Q\n1,5", "give units.time", {}, null],
    ["Date,Q,Hour\n2014-01-01,5,3", 'column "Hour" holds dates or times, and is not used', { columns: [1, 2] }],
    ["Date,Time,Q\n41640,0.5,3", 'column "Time" holds dates or times, and is not used', { columns: [1, 3] }],
  ])("speaks of %j", async ([text, message, given, start]) =>
    expect((await record(text, given, start)).said).toEqual([expect.stringContaining(message)]),
  );

  it("is refused past a limit", async () => {
    expect((await record("\n".repeat(2_000_001))).said).toEqual(["t.csv: a table may have at most 2,000,000 lines"]);
    expect((await record(`1,2\n${",".repeat(100_001)}`)).said[0]).toMatch(/^t.csv:2: .* 100,000 bytes/);
    expect((await record(new Uint8Array(100_000_001))).said[0]).toMatch(/100,000,000 bytes/);
  });

  it("is read once for all its owners, and each time without any", async () => {
    const checker = checkerOf("Well,t,Q\nA,1,5");
    for (const by of ["Well", "Well", undefined, undefined]) await readRecord("t.csv", { by }, [], checker);
    expect(checker.reads).toHaveLength(3);
  });
});

describe("a list", () => {
  it.for([
    "Name,X,Y\n007,1.5,2\nBH 2,3,",
    "Wells of 2014;;\n\nName;X (m);Y (m)\n;m;m\n007;1,5;2\n;;\nBH 2;3;\nEnd of list",
    '# Name X Y\n007 1.5 2\n"BH 2" 3 NA',
  ])("reads %j", async (text) => {
    const checker = checkerOf(text);
    const table = await readRows("t.csv", {}, [], checker);
    expect([checker.faults, checker.warnings, table?.headings]).toEqual([[], [], ["Name", "X", "Y"]]);
    expect(table?.rows.map(({ texts, cells }) => [texts[0], ...cells.slice(1)])).toEqual([
      ["007", 1.5, 2],
      ["BH 2", 3, undefined],
    ]);
  });

  it.for([
    ["name,x,y\nA,1,2\nTotal,1,2", 'the last row, "Total", is left out'],
    ["A,1,2", "no line of headings"],
    ["name,x,y\nA,1,2\nB,1,5,2\nC,3,4", "t.csv:3: this row has 4 cells"],
    ["name,x,y\nA,1,2\nB,,", 't.csv:3: the row of "B" has no number'],
    ["name x y\nBH 1 1 2", "3 headings stand over 4 columns"],
    ["name,x,x\nA,1,2", 'two columns are headed "x"'],
  ])("speaks of %j", async ([text, message]) => {
    const checker = checkerOf(text);
    await readRows("t.csv", {}, [], checker);
    expect([...checker.faults.map((each) => each.message), ...checker.warnings].join()).toContain(message);
  });
});

import { expect, it } from "vitest";
import { type MeasurementOptions, readMeasurements } from "../src/index.ts";

const read = (text: string, options?: MeasurementOptions) =>
  readMeasurements(new TextEncoder().encode(text), "t.csv", options).map(({ time, value }) => [time, value]);
const ROWS = [
  [0.5, -0.25],
  [2, 1.5],
  [1440, 3],
];

it.for<[string, MeasurementOptions?]>([
  ["0.5 -0.25\n  2\t 1.5 \n1440 3"],
  ["\uFEFFt,s\r\n0.5,-0.25\r\n2,1.5\r\n1.44E+03,3\r\n,\r\n"],
  ["Test 3 of 12 March;\nRate;788\n\nt;s\nmin;m\n0,5;−0,25\n2;1,5\n1.440;3\nEND OF DATA"],
  ['"t","s"\n"0,5","-0,25"\n"2","1,5"\n"1440","3"'],
  ["level,time (min)\n-０．２５,0.5\n1.5,2\n3,1440"],
  ["0,5 -0,25\n2 1,5\n1440 3"],
  ['0.5, -0.25\n2, 1.5\n"1,440", 3'],
  ["| t | s |\n|---|---|\n| 0.5 | -0.25 |\n| 2 | 1.5 |\n| 1440 | 3 |"],
  ["# 1 2\n1440\t3\n7\t\n8\t#N/A\n0.5\t-0.25 # first\n9\tNaN\n2\t1.5\n10\t-9999", { missing: -9999 }],
  ["well,t,s,note\nA,0.5,-0.25,\nA,2,1.5,rain\nA,1440,3,"],
  ["T (C),Level (m),Time (min)\n9,-0.25,0.5\n9,,1\n9,1.5,2\n8,3,1440", { columns: ["time", "Level (m)"] }],
  ["# time (d) T (C) head (m)\n0.5 9 -0.25\n2 9 1.5\n1440 8 3", { columns: ["time", "head"] }],
  ["1 0.5 -0.25\n2 2 1.5\n3 1440 3", { columns: [2, 3] }],
  ["2024-02-29T23:59:00.5,-0.25\n2024-02-29 23:59:02,1.5\n2024-03-01 00:23,3", { start: "2024-02-29 23:59" }],
  ["29.02.2024 23:59:00,5;-0,25\n29.02.2024 23:59:02;1,5\n1.3.24 0:23;3", { start: "2024-02-29 23:59" }],
  ["2/29/2024 11:59:00.5 PM -0.25\n2/29/2024 11:59:02 PM 1.5\n3/1/2024 12:23 AM 3", { start: "2024-02-29 23:59" }],
  [
    "Date,Time,C,m\n01/03/2024,08:00:00.5,9,-0.25\n01/03/2024,08:00:02,9,1.5\n01/03/2024,08:24,9,3",
    { start: "2024-03-01 08:00", dateOrder: "day", columns: ["Date", "m"] },
  ],
  ["1-Mar-24 9:00:00.5+01:00,-0.25\n1-Mar-24 08:00:02Z,1.5\n1-Mar-24 4:54-03:30,3", { start: "2024-03-01 08:00Z" }],
  ['"time\n(s)",note,"6"" well"\n0.5,,-0.25\n2,"pump # 2, on",1.5\n1440,"a\nb",3', { columns: ["time", '6" well'] }],
  ['t,s,note\n0.5,-0.25,"\n2,1.5,"\n1440,3,"open'],
  ["45352.50000579,-0.25\n45352.50002315,1.5\n45352.51666667,3", { start: "2024-03-01 12:00" }],
  ['"t","h"\n"1",0.5,-0.25\n"2",2,1.5\n"3",1440,3', { columns: ["t", "h"] }],
  ['"t" "h"\n"1" 0.5 -0.25\n"2" 2 1.5\n"3" 1440 3'],
  [",t,h\n0,0.5,-0.25\n1,2,1.5\n2,1440,3"],
  ['note,t,h\n"#1 on",0.5,-0.25\npump # 2,2,1.5\n"# a, b",,\n,1440,3 # last, at noon'],
  ['"a, b","0.5","-0.25"\n"a, b","2","1.5"\n"a, b","1440","3" # last'],
  ["time,0\n0.5,-0.25\n2,1.5\n1440,3"],
  ["1:00:00.5 p.m.,-0.25\n1:00:02 p.m.,1.5\n1:24 P.M.,3", { start: "13:00" }],
  [
    "Date,Time,ms,h\n2024-03-01,23:59:00,500,-0.25\n2024-03-01,23:59:02,0,1.5\n2024-03-02,00:23:00,0,3",
    { start: "2024-03-01 23:59", columns: ["Time", "h"] },
  ],
  ["D,T,h\n1/3/24,8:00:00.5,-0.25\n1/3/24,8:00:02,1.5\n1/3/24,8:24,3", { start: "8:00", columns: ["T", "h"] }],
  ["D,T,h\n1/3/24,0:00:00.5,-0.25\n1/3/24,0:00:02,1.5\n1/3/24,0:24,3", { columns: ["T", "h"] }],
  ["0:00:00.5 -0.25\n0:00:02 1.5\n0:24 3"],
  ["8:00:00.5 -0.25\n8:00:02 1.5\n8:24 3", { start: "2024-03-01 08:00" }],
])("reads %j", ([text, options]) => expect(read(text, options)).toEqual(ROWS));

it.for<[string, string, MeasurementOptions?]>([
  ["t s\n1 2\n2 3o\n3 4", 't.csv:3: the value "3o" is not a number'],
  ["t s\nO.5 2\n2 3\n3 4", 't.csv:2: the time "O.5" is not'],
  ["1 2\n2 3\n3 4m", "t.csv:3: the value"],
  ["t,s\nn/a,1\n1,2\n2,3", 't.csv:2: the time "n/a" is not'],
  ["t,s\n1,2\n2,3\n,4", "t.csv:4: this row has no time"],
  ["1,2\n,3\n3,4", "t.csv:2: this row has no time"],
  ["1,2\n2,3,5\n3,4", "t.csv:2: this row has 3 cells"],
  ["1 2 3\n2 4\n3 4 5", "t.csv:2: this row has 2 cells", { columns: [1, 2] }],
  ["1;2\n2;1,250", 't.csv:2: the comma of "1,250" may mark decimals or thousands'],
  ["1;0,5\n2;0,6\n3;0.7", 't.csv:3: the value "0.7" is not a number: the table has a decimal comma'],
  ["t,a,b\n1,2,3", 'it has the columns "t", "a", "b"; choose two'],
  ["t,a,b\n1,2,3", 'no column is headed "c"; line 1 has "t", "a", "b"', { columns: ["t", "c"] }],
  ["t,a,a\n1,2,3", 't.csv:1: 2 columns are headed "a"', { columns: ["t", "a"] }],
  ["1,2\n2,-9999", "t.csv:2: -9999 looks like a logger's mark"],
  ["2024-03-01 08:00,1", 't.csv:1: "2024-03-01 08:00" has a date, so give the start'],
  ["D,T,h\n2024-03-01,23:00,1\n2024-03-02,01:00,2", "has a date, so give the start", { columns: ["T", "h"] }],
  ["01/03/2024 08:00,1", "may have the day or the month first", { start: "2024-01-01" }],
  ["2023-02-29 08:00,1", "t.csv:1: there is no such time", { start: "2023-01-01" }],
  ["2023-02-01 08:00Z,1", "must both have a time zone", { start: "2023-01-01" }],
  ["1,2", "is no time such as", { start: "yesterday" }],
  ["t,h\n1,10,10", "t.csv:1: 2 headings stand over 3 columns", { columns: ["t", "h"] }],
  ["t,s\n", "no line of it has both"],
  ["PK\x03\x04", "save the sheet as CSV"],
])("refuses %j", ([text, message, options]) => expect(() => read(text, options)).toThrow(message));

it("warns of unused clock times and of repeated times", () => {
  const warnings: string[] = [];
  const onWarning = (message: string) => warnings.push(message);
  read("Date,h,Time\n2024-03-01,1,08:00\n2024-03-01,2,09:00", { start: "2024-03-01", columns: [1, 2], onWarning });
  expect(warnings).toEqual([
    't.csv:3: column "Time" holds dates or times, and is not used',
    "t.csv:3: this row repeats the time of line 2; is part of it in another column?",
  ]);
});

it("reads back random tables in every separator and decimal mark", () => {
  let seed = 7;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  for (let table = 0; table < 200; table++) {
    const separator = ["\t", ";", "|", "   ", ",", ", "][table % 6];
    const mark = separator.includes(",") || random() < 0.5 ? "." : ",";
    const rows = Array.from({ length: 1 + (table % 9) }, (_, i) => [
      i + 0.5,
      (random() - 0.5) * 10 ** (20 * random() - 10),
    ]);
    const lines = rows.map((row) => row.map((value) => `${value}`.replace(".", mark)).join(separator));
    expect(read(`time${separator}level\n${lines.reverse().join("\n")}`)).toEqual(rows);
  }
});

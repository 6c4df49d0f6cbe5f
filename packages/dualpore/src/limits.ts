/** What a case may ask for. Each is far above real use, and is checked before anything of that size is made. */
export const LIMITS = {
  caseBytes: 1_000_000,
  /** Values in a case, once its aliases are expanded. */
  caseValues: 20_000,
  caseNesting: 32,
  expressionLength: 4000,
  expressionNesting: 200,
  /** Operations in all of a case's expressions together. */
  operations: 50_000,
  order: 12,
  cells: 100_000_000,
  gridCells: 100_000_000,
  refineFactor: 64,
  adaptSteps: 50,
  timeSteps: 1_000_000,
  /** The rows of a table that `each` names. */
  entries: 10_000,
  lines: 100,
  linePoints: 100_000,
  mapCells: 4_000_000,
  paths: 10_000,
  tableBytes: 100_000_000,
  tableLines: 2_000_000,
  tableLineBytes: 100_000,
} as const;

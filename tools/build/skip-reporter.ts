import type { Reporter, TestCase, TestModule } from "vitest/node";

/** The note that a test was skipped with, or else the name of its suite. */
function reasonOf(test: TestCase): string {
  const result = test.result();
  const note = result.state === "skipped" ? result.note : undefined;
  return note ?? (test.parent.type === "suite" ? test.parent.name : test.name);
}

/** Lists the skipped tests, which Vitest only counts. */
export const skipReporter: Reporter = {
  onTestRunEnd(modules: readonly TestModule[]): void {
    for (const module of modules) {
      const counts = new Map<string, number>();
      for (const reason of Array.from(module.children.allTests("skipped"), reasonOf)) {
        counts.set(reason, (counts.get(reason) ?? 0) + 1);
      }
      for (const [reason, count] of counts) console.log(`Skipped ${count} in ${module.relativeModuleId}: ${reason}`);
    }
  },
};

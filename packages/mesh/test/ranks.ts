import type { RankMessage, Ranks } from "../src/index.ts";

const WAITING = Symbol("waiting");

/**
 * Runs `work` as each of some ranks, in one thread. A rank that reaches a collective call before the others is broken
 * off, and is run again from the start once they have all made it.
 */
export function onRanks<Result>(size: number, work: (ranks: Ranks) => Result): Result[] {
  const rounds: unknown[][] = [];
  for (;;) {
    const offered: unknown[] = [];
    const results = Array.from({ length: size }, (_, rank) => {
      let round = 0;
      const gather = <Value>(value: Value) => {
        if (round < rounds.length) return structuredClone(rounds[round++]) as Value[];
        offered.push(structuredClone(value));
        throw WAITING;
      };
      const exchange = (messages: readonly RankMessage[]) => {
        const all = gather(messages);
        for (const { rank: other, receive } of messages) {
          const sent = all[other].find((message) => message.rank === rank)?.send;
          if (sent?.length !== receive.length) throw new Error(`Ranks ${rank} and ${other} disagree on a message`);
          receive.set(sent);
        }
      };
      try {
        return work({ rank, size, gather, exchange });
      } catch (error) {
        if (error !== WAITING) throw error;
        return undefined;
      }
    });
    if (offered.length === 0) return results as Result[];
    if (offered.length < size) throw new Error("Only some ranks made a collective call");
    rounds.push(offered);
  }
}

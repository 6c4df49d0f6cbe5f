import type { Outcome, Reply, Request, Update } from "./protocol.ts";
import { Session } from "./session.ts";

const reply = (message: Reply): void => postMessage(message);
const session = new Session((update: Update): void => reply({ update }));
let queue = Promise.resolve();

addEventListener("message", ({ data }: MessageEvent<Request>): void => {
  queue = queue.then((): Promise<Outcome> => session.answer(data)).then((outcome: Outcome): void => reply({ outcome }));
});

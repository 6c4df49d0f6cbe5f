import { type Outcome, type Reply, type Request, STOP, type Update } from "./protocol.ts";
import { Session } from "./session.ts";

const reply = (message: Reply): void => postMessage(message);
const session = new Session((update: Update): void => reply({ update }));
let queue = Promise.resolve();

addEventListener("message", ({ data }: MessageEvent<Request | typeof STOP>): void => {
  if (data === STOP) return void session.stop();
  queue = queue.then((): Promise<Outcome> => session.answer(data)).then((outcome: Outcome): void => reply({ outcome }));
});

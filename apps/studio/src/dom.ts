import { messageOf } from "./messages.ts";

/** The page's element with this id, which index.html must hold. */
export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as T;
}

export const input = (id: string): HTMLInputElement => byId(id);
export const select = (id: string): HTMLSelectElement => byId(id);
export const button = (id: string): HTMLButtonElement => byId(id);

/** A new element. Text is set as text, never as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Gives a list its options, as values and labels, and keeps the choice if it is still among them. */
export function setOptions(list: HTMLSelectElement, options: readonly (readonly [string, string])[]): void {
  const chosen = list.value;
  list.replaceChildren(...options.map(([value, label]: readonly string[]): Node => new Option(label, value)));
  if (options.some(([value]: readonly string[]): boolean => value === chosen)) list.value = chosen;
}

/** A function that runs `draw` at the next frame, once, however often it is called before then. */
export function oncePerFrame(draw: () => void): () => void {
  let waiting = false;
  return (): void => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame((): void => {
      waiting = false;
      draw();
    });
  };
}

let noticeTimer: number | undefined;

/** Shows a short message for a while, and reads it out. */
export function notify(text: string): void {
  const notice = byId("notice");
  notice.textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout((): void => notice.replaceChildren(), 4000 + 50 * text.length);
}

/** Lets work go on, and tells the user if it fails. */
export function attempt(work: Promise<void>): void {
  work.catch((error: unknown): void => notify(messageOf(error)));
}

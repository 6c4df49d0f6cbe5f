/** Each key of a case's top level, with the lines below it. */
function sectionsOf(text: string): string[] {
  return text.split(/^(?=[^\s#-])/m);
}

/** The `present` text with the changes that a fit made to `start`. Undefined if the user has changed those sections too. */
export function withFit(start: string, fitted: string, present: string): string | undefined {
  if (present === start) return fitted;
  const [before, after, now] = [start, fitted, present].map(sectionsOf);
  if (before.length !== after.length) return undefined;
  for (const [i, section] of before.entries()) {
    if (section === after[i]) continue;
    const at = now.findIndex((each: string): boolean => each.trimEnd() === section.trimEnd());
    if (at < 0) return undefined;
    now[at] = after[i].trimEnd() + now[at].slice(now[at].trimEnd().length);
  }
  return now.join("");
}

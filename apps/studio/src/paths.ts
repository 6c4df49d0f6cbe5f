export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function stemOf(path: string): string {
  return baseName(path).replace(/\.[^.]*$/, "");
}

/** Where a path that a case gives leads, from the case's own. It starts with `..` if it leaves the project. */
export function resolved(casePath: string, path: string): string {
  const parts = /^([a-z]+:)?[\\/]/i.test(path) ? [".."] : casePath.split("/").slice(0, -1);
  for (const part of path.split(/[\\/]/)) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

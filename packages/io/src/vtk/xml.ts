/** Writes an XML tag's attributes, each with a space before it. Whatever a value holds, it stays text. */
export function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeXml(String(value))}"`)
    .join("");
}

function escapeXml(text: string): string {
  // XML 1.0 has no way to write most control characters.
  return text
    .replace(/[&<>"'\t\n\r]/g, (mark) => `&#${mark.charCodeAt(0)};`)
    .replace(/[\p{Cc}\uFFFE\uFFFF]/gu, "\uFFFD");
}

/** The XML declaration and the opening tag of a VTK file. */
export function openVtkFile(type: string, version: string, more: Record<string, string> = {}): string {
  const littleEndian = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
  const all = { type, version, byte_order: littleEndian ? "LittleEndian" : "BigEndian", ...more };
  return `<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile${attributes(all)}>`;
}

import type { Script } from "./script.ts";

/** Keywords that would change the flow, by what they are about. */
const UNAPPLIED: Record<string, RegExp> = {
  "multipliers of transmissibility": /^H?M?MULT([XYZR]-?|THT-?|FLT?|FT|REGT|MF|SIGV?)$/,
  "transmissibilities and connections": /^(TRAN([XYZRL]|THT)|NNC|EDITNNCR?|PINCHXY|PINCHREG|ISOLNUM|THPRES(FT)?)$/,
  "other components of permeability": /^PERM(R|THT|[XYZ]{2}|MF)$/,
  "radial geometry": /^(RADIAL|SPIDER|DRV?|DTHETAV?)$/,
  "least pore volumes": /^(MINPVV?|MINPORV)$/,
  "local grids": /^(CARFIN|RADFIN4?|REFINE|COARSEN)$/,
  "aquifers and boundary conditions": /^(AQU(NUM|CON|ANCON|CT|FETP?|FLUX|CHWAT)|BC|BCCON)$/,
  "options of dual porosity": /^(DPNUM|NMATRIX|LTOSIGMA|SIGMAGDV?|BTOBALFAV?)$/,
  "a binary grid": /^GDFILE$/,
};

/** A warning that names the deck's keywords which would change the flow and are not applied, but for those `used`. */
export function unappliedWarnings({ fileName, keywords }: Script, used: ReadonlySet<string>): string[] {
  const present = [...keywords.keys()].filter((keyword) => !used.has(keyword));
  const found = Object.entries(UNAPPLIED).flatMap(([about, pattern]) => {
    const names = present.filter((keyword) => pattern.test(keyword));
    return names.length > 0 ? [`${names.join(", ")} (${about})`] : [];
  });
  return found.length > 0 ? [`${fileName}: these would change the flow, and are not applied: ${found.join("; ")}`] : [];
}

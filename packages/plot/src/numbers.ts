import { format } from "d3-format";

export const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function powerOfTen(exponent: number): string {
  const digits = String(Math.abs(exponent)).replace(/\d/g, (digit: string): string => SUPERSCRIPTS[Number(digit)]);
  return `10${exponent < 0 ? "⁻" : ""}${digits}`;
}

/** The exponent of a number's leading digit. */
export function exponentOf(value: number): number {
  return Number(value.toExponential(13).split("e")[1]);
}

/** `specifier` is d3-format's, of type `e`. */
export function scientific(value: number, specifier: string): string {
  if (value === 0) return "0";
  const [mantissa, exponent] = format(specifier)(value).split("e");
  return `${mantissa}×${powerOfTen(Number(exponent))}`;
}

/** `specifier` is d3-format's. Thousands are set apart by thin spaces, as commas are decimal signs to many readers. */
export function decimal(value: number, specifier: string, grouped: boolean): string {
  return format(`${grouped ? "," : ""}${specifier}`)(value).replaceAll(",", "\u202f");
}

/** A number for people: `0.0125`, `1.5×10⁻¹⁷`, `1 048 576`. Whole numbers below 10⁹ keep all their digits. */
export function formatNumber(value: number, digits: number = 4): string {
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e9) return decimal(value, "d", size >= 1e4);
  if (size < 1e-3 || size >= 10 ** Math.max(digits, 5)) return scientific(value, `.${digits - 1}~e`);
  return decimal(value, `.${digits}~r`, size >= 1e4);
}

import { byId, input, select, setOptions } from "../dom.ts";
import type { Frame } from "../worker/protocol.ts";
import { AXES, type Domain } from "./domain.ts";
import { isIn, isVelocity, MAGNITUDE, QUANTITIES, type Quantity, type Scalar } from "./quantity.ts";
import type { Plane } from "./surface.ts";

/** The settings of the map's controls, by their ids. */
export interface Look {
  /** A key of `QUANTITIES`. Empty for the first that the results have. */
  readonly field: string;
  /** A velocity's axis, or empty for its magnitude. */
  readonly part: string;
  /** The axis that is cut across, or empty for none. */
  readonly cut: string;
  /** From 0 to 1 along that axis. */
  readonly depth: string;
  /** Undefined until the user chooses for this field. */
  readonly log: boolean | undefined;
  readonly mesh: boolean;
  readonly arrows: boolean;
  readonly stretch: boolean;
}

const PLAIN: Look = {
  field: "",
  part: "",
  cut: "",
  depth: "0.5",
  log: undefined,
  mesh: false,
  arrows: false,
  stretch: true,
};

function show(id: string, shown: boolean): void {
  (byId(id).closest("label") ?? byId(id)).hidden = !shown;
}

/** The controls above the map. */
export class Controls {
  look = PLAIN;

  constructor(onChange: (id: keyof Look) => void) {
    for (const id of Object.keys(PLAIN) as (keyof Look)[]) {
      const control = input(id);
      control.oninput = (): void => {
        this.look = { ...this.look, [id]: control.type === "checkbox" ? control.checked : control.value };
        if (id === "field" || id === "part") this.look = { ...this.look, log: undefined };
        onChange(id);
      };
    }
  }

  reset(look: Partial<Look>): void {
    this.look = { ...PLAIN, ...look };
  }

  /** Lists what there is to choose from in new results. */
  offer(frame: Frame): void {
    const present = Object.entries(QUANTITIES).filter(([, quantity]: [string, Quantity]): boolean =>
      isIn(frame, quantity),
    );
    const hasMicro = ["p2", "h2", "c2"].some((name) => name in frame.fields);
    const fields = present.map(([key, { symbol, title }]: [string, Quantity]): [string, string] => [
      key,
      `${symbol}: ${hasMicro ? title : title.replace("macro-pore ", "")}`,
    ]);
    const parts = AXES.slice(0, frame.mesh.dim).map((name: string, axis: number): [string, string] => [
      `${axis}`,
      `along ${name}`,
    ]);
    setOptions(select("field"), fields);
    setOptions(select("part"), [["", "magnitude"], ...parts]);
    const { field, part, cut } = this.look;
    this.look = {
      ...this.look,
      field: fields.some(([key]: string[]): boolean => key === field) ? field : fields[0][0],
      part: Number(part) < frame.mesh.dim ? part : "",
      cut: frame.mesh.dim === 3 ? cut : "",
    };
    for (const [id, value] of Object.entries(this.look)) {
      if (typeof value === "string") input(id).value = value;
      else input(id).checked = value ?? false;
    }
  }

  get scalar(): Scalar {
    const quantity = QUANTITIES[this.look.field];
    const { symbol } = quantity;
    const { part } = this.look;
    if (!isVelocity(quantity)) return { quantity, component: 0, label: symbol };
    if (part === "") return { quantity, component: MAGNITUDE, label: `|${symbol}|` };
    return {
      quantity,
      component: Number(part),
      label: `${symbol.includes(" ") ? `(${symbol})` : symbol} ${AXES[Number(part)]}`,
    };
  }

  plane({ min, max }: Domain): Plane | undefined {
    const axis = Number(this.look.cut);
    return this.look.cut === ""
      ? undefined
      : { axis, at: Math.min(min[axis] + Number(this.look.depth) * (max[axis] - min[axis]), max[axis]) };
  }

  /** Hides the controls that mean nothing for this domain and field. */
  fit(domain: Domain): void {
    const plane = this.plane(domain);
    for (const id of ["log", "mesh", "arrows", "home"]) show(id, domain.dim > 1);
    show("part", isVelocity(this.scalar.quantity));
    show("cut", domain.dim === 3);
    show("depth", plane !== undefined);
    show("stretch", domain.stretch > 1);
    byId("stretch-text").textContent = `${AXES[domain.dim - 1]} × ${domain.stretch}`;
    byId("depth-text").textContent = plane ? String(domain.rounded(plane.at, plane.axis)) : "";
  }
}

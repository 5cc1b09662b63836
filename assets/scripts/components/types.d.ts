// The components that layouts/ui describes, and the little of Plotly that they use.

type MarkupNode = string | number | null | { type: string; props: MarkupProps };

interface MarkupProps {
  id?: string;
  className?: string;
  scope?: string;
  figure?: Figure;
  children?: MarkupNode | MarkupNode[];
}

interface SliderRange {
  least: number;
  most: number;
  step: number;
  value: number | null;
}

interface FieldProps {
  id: string;
  kind: "number" | "cell" | "text" | "date" | "numbers" | "select";
  label: string;
  text: string;
  edit: Edit;
  revision: number;
  context?: string;
  unit?: string;
  slider?: SliderRange;
  choices?: [value: string, text: string][];
  rows?: number;
  longest?: number | null;
  placeholder?: string;
  keys?: React.HTMLAttributes<HTMLElement>["inputMode"];
  fault?: string;
  remark?: string;
}

interface Size {
  width: number;
  height: number;
}

interface PictureSize extends Size {
  format: string;
  scale?: number;
}

interface Layout extends Partial<Size> {
  font?: { size?: number };
  margin?: { t?: number; r?: number; b?: number };
  annotations?: { name?: string }[];
  legend?: { orientation?: string };
  meta?: { corner?: number };
  xaxis?: Axis;
  yaxis?: Axis;
}

interface Axis {
  type?: string;
  title?: { text?: string; font?: { size?: number } };
  tickvals?: (number | string)[];
  ticktext?: string[];
}

interface Trace {
  type?: string;
  name?: string;
  /** Its own name, where `name` is that of its group. */
  meta?: string;
  x?: (number | string)[];
  y?: (number | string | null)[];
  text?: string[];
  z?: number[][];
  /** A heat map's values, where `z` holds their logarithms. */
  customdata?: number[][];
  showscale?: boolean;
  /** Whether the page draws its colour bar. Plotly passes over it. */
  keyed?: boolean | "on screen";
}

interface HeatMap extends Trace {
  zmin: number;
  zmax: number;
  colorscale: [share: number, colour: string][];
  colorbar: { tickvals?: number[] };
}

interface Figure {
  data: Trace[];
  layout: Layout;
}

/** Plotly keeps the figure on the element once it has drawn it. */
type PlotElement = HTMLElement & Partial<Figure>;

declare var Plotly: {
  react(plot: PlotElement, data: object[], layout: Layout, config?: object): Promise<PlotElement>;
  purge(plot: PlotElement): void;
  toImage(figure: Figure & { config: object }, size: PictureSize): Promise<string>;
};

interface App {
  /** Draws the regions that have changed, or else all of them again. */
  showRegions(regions?: Answer["regions"]): void;
  /** A figure in this browser's look. */
  restyled(figure: Figure): Figure;
  /** Settles once Plotly has loaded. */
  plotly: Promise<unknown>;
  /** A layout for a chart of this size. */
  fitted(layout: Layout, size: Size): Layout;
  colourKey: {
    element(figure: Figure): React.ReactNode;
    /** The figure with room for that element in place of its colour bar. */
    roomFor(figure: Figure): Figure;
    restored(data: Trace[]): Trace[];
  };
  described(title: string, figure: Figure): string;
  /** A figure as a data address. */
  picture(data: Trace[], layout: Layout, size: PictureSize): Promise<string>;
}

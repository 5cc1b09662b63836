// The components that layouts/ui describes, and the little of Plotly that they use.

type MarkupNode = string | number | null | { type: string; props: MarkupProps };

interface MarkupProps {
  id?: string;
  className?: string;
  scope?: string;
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
  margin?: object;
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

interface Figure {
  data: object[];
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
  /** Draws the regions that have changed, from their JSON. */
  showRegions(regions: Record<string, string>): void;
  /** Settles once Plotly has loaded. */
  plotly: Promise<unknown>;
  /** A layout for a chart of this size. */
  fitted(layout: Layout, size: Size): Layout;
  /** A figure as a data address. */
  picture(data: object[], layout: Layout, size: PictureSize): Promise<string>;
}

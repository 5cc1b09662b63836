// What layouts/pages/explorer/cycle_strip.py and pointing.py send.

type Rate = "arrival_rate" | "service_rate";
/** What a handle sets. A boundary is the one at its period's end, and its value is that period's length. */
type Quantity = Rate | "boundary";

interface StripPeriod extends Record<Quantity, number> {
  name: string;
  servers: number;
}

interface StripTrace {
  x: number[];
  y: (number | null)[];
  yaxis?: string;
  name?: string;
  opacity?: number;
  fillpattern?: { fgcolor: string };
  line: { color?: string; width?: number; dash?: string };
  marker?: { color: string | string[]; size: number };
}

interface StripAxis {
  range: number[];
  visible?: boolean;
  tickvals?: number[];
  ticktext?: string[];
}

interface StripFigure {
  /** Service, the shading, arrivals and the queue; then whatever an overlay has added. */
  data: StripTrace[];
  layout: Record<"xaxis" | "yaxis" | "yaxis2", StripAxis> & {
    font: { size: number };
    shapes: { fillcolor: string }[];
  };
}

interface StripProps {
  id: string;
  figure: StripFigure;
  title: string;
  periods: StripPeriod[];
  unit: string;
  per: string;
  /** Stands where the queue would, if there is none to draw. */
  absence: string;
  /** Null while the form's periods are not the ones drawn. */
  revision: number | null;
  most: number;
}

interface Handle {
  index: number;
  quantity: Quantity;
}

interface Held extends Handle {
  value: number;
}

/** The ends of the two axes that are dragged along. */
interface StripScales {
  span: number;
  top: number;
}

/** Where everything is, in pixels, with a held handle taken into account. */
interface StripGeometry extends Size, StripScales {
  periods: StripPeriod[];
  /** Where each period starts, and the last one ends. */
  edges: number[];
  font: number;
  /** About the width of a bold letter. */
  letter: number;
  left: number;
  right: number;
  /** The top of the queue's pane, its foot, the top of the rates' pane, and its foot. */
  rows: number[];
  x(time: number): number;
  /** As `x`, for a time in the figure, which a held boundary has moved. */
  movedX(time: number): number;
  rateY(rate: number): number;
  queueY(number: number): number;
  /** The period that a time in the figure belongs to. */
  periodOf(time: number): number;
  periodAt(x: number): number;
  /** The line or boundary within reach of a mouse. */
  handleAt(x: number, y: number): Handle | null;
  limits(handle: Handle): HandleLimits;
}

type HandleLimits = Record<"least" | "most" | "step" | "perPixel", number>;

interface Drag extends Handle {
  start: { x: number; y: number; value: number };
  limits: HandleLimits;
  pointer: number;
  /** Null until the pointer has moved further than a click does. */
  sent: number | null;
}

/** What lasts between events without needing to be drawn. */
interface Grasp {
  drag: Drag | null;
  gesture: symbol;
  tapping: boolean;
}

interface Hand {
  at: StripGeometry;
  held: Held | null;
  chosen: number;
  pick(index: number): void;
  mouse: { x: number; y: number } | null;
  /** The handle that is being dragged, or that a press would take. */
  near: Handle | null;
  /** Whether a finger has tapped the chosen period. */
  armed: boolean;
  focused: boolean;
  /** Whether the chosen period shows its buttons. */
  engaged: boolean;
  onStrip: React.DOMAttributes<HTMLElement>;
  onHandle(handle: Handle): React.DOMAttributes<HTMLElement>;
}

/** A gap in the line is null. */
type StateLine = Record<"x" | "y", (number | null)[]>;

interface StateMarks {
  rows?: number;
  lines?: StateLine[];
  colours?: string[];
  circle?: number;
}

interface PointableProps {
  id: string;
  figure: Figure;
  title: string;
  captions: string[];
  marks: StateMarks;
  /** The height kept free for the caption. */
  room: number;
}

/** Plotly writes the ranges that it has chosen back into the layout. */
type DrawnLayout = Record<"xaxis" | "yaxis", { range: number[]; type?: string }>;

interface App {
  strip: {
    /** The least multiple of a power of ten that is no less than this. */
    round(size: number, multiples?: number[]): number;
    /** Round values from 0 up, in no more than so many steps. */
    ticks(highest: number, most: number): number[];
    short(value: number): string;
    geometry(props: StripProps, size: Size, scales: StripScales, held: Held | null, roomy: boolean): StripGeometry;
    useHand(
      root: React.RefObject<HTMLElement>,
      props: StripProps,
      geometry: (held: Held | null, dragging: boolean) => StripGeometry,
    ): Hand;
    /** How many steps a key moves a slider by. A key that moves one goes no further. */
    stepsFor(event: React.KeyboardEvent): number;
    Picture(props: {
      strip: StripProps;
      at: StripGeometry;
      chosen: number | null;
      pointer: number | null;
      hint: string;
    }): React.ReactNode;
  };
}

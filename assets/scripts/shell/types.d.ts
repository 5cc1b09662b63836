// The frame around every page: layouts/shell.

interface Download {
  name: string;
  text: string;
  /** Whether the text spells out a binary file. */
  base64?: boolean;
  figures?: HandoutFigure[];
}

interface HandoutFigure extends Figure {
  title: string;
  size: [width: number, height: number];
}

interface Share {
  address: string;
  /** A QR code as a data address, or empty if `note` says why there is none. */
  code: string;
  note: string;
  /** The address without its `#` part, and those that a classroom could use instead. */
  page: string;
  choices: [page: string, adapter: string][];
  /** Whether the page shows a scenario to make one of. */
  handout: boolean;
}

interface Look {
  dark: boolean;
  presenting: boolean;
}

interface App {
  toast(text: string, options?: { lasting?: boolean }): void;
  clearLastingToast(): void;
  download(file: Download): Promise<void>;

  /** A text with the glossary's terms marked, apart from those `seen` already. */
  withTerms(text: string, options?: { tabIndex?: number; seen?: Set<string> }): React.ReactNode[];

  /** Picks the slide and the sliders to show. It is called whenever a region has been drawn. */
  arrange(): void;
  arrangeSheet(): void;
  showSlide(slide: HTMLElement): void;
  /** Opens "summary", "options" or "controls" on a phone or projector, or folds them all. */
  unfold(part?: string): void;

  look(): Look;
  switchTheme(): void;
  switchPresenting(): void;

  showShare(share: Share): void;
  /** The address at which students join, if the lecturer has chosen one. */
  chosenAddress?: string;
  withFigures(text: string, figures: HandoutFigure[]): Promise<string>;
}

// The exchange with layouts/exchange, and the upload to layouts/pages/data.

interface Edit {
  do: string;
  name?: string;
  value?: string;
  path?: (string | number)[];
  arguments?: unknown[];
  revision?: number;
  /** The id of the element to focus once the edit is answered. */
  focus?: string;
  /** Further choices that change with this one, when a log is read again. */
  also?: Record<string, string>;
}

/** Only the fields that the scripts read. The rest goes back to the server as it came. */
interface Workspace {
  revision: number;
  options: Record<string, string | undefined>;
  scenario: { model: string };
  draft: object;
  pin: object | null;
  notice: string;
  elsewhere: Record<string, string>;
}

interface Reply {
  workspace: Workspace;
  shown: Record<string, string>;
  link: string;
  title: string;
  stem: string;
  download: Download | null;
  share: Share | null;
  focus: string | null;
  unfinished: boolean;
}

interface Answer {
  reply: Reply;
  /** The contents of each region that has changed. */
  regions: Record<string, MarkupNode[]>;
  busy: boolean;
}

interface Failure {
  failure: string;
  unanswered?: boolean;
}

interface RequestRules {
  MOST_EDITS: number;
  MOST_CHARACTERS: number;
  LIGHT: string[];
  SLOW_MS: number;
  REST_FACTOR: number;
  LONGEST_REST_MS: number;
}

interface Window {
  /** From loading.js. Settles after a pause, once the server answers. */
  whenServerIsUp(): Promise<void>;
}

/** One line of the answer to an upload. The last has a preview or a failure. */
interface LogProgress {
  done?: number;
  preview?: object;
  failure?: string;
}

interface App {
  /** `gesture` is the same for every step of one drag, so that Undo and Back take the drag as a whole. */
  send(edit: Edit, gesture?: symbol): void;
  isPending(edit: Edit): boolean;
  /** Calls back after each answer; returns the function that stops it. */
  onAnswer(listener: () => void): () => void;
  /** Sends a request, again if need be. */
  exchange(body: string): Promise<Answer | Failure>;
  fileStem(): string;

  /** Whether an edit is an undo or a redo, which never reaches the server. */
  isMove(edit: Edit): boolean;
  /** The workspace that an undo or a redo leads to. */
  rewound(move: Edit, now: Workspace | null): Workspace | null;
  remember(answered: Workspace, edit: Edit, gesture: symbol): void;

  showLink(link: string, gesture: symbol | undefined, inPlace: boolean): void;

  log?: LogProgress & { name: string; choices: Record<string, string> };
  openLog(file: File): void;
  openSample(): void;
  readAgain(edit: Edit): void;
}

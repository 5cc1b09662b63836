// What every script can rely on.

interface App {
  /** What a button with `data-command` does. Any script may add to them. */
  commands: Record<string, (button: HTMLElement) => void>;
  /** An element that must be on the page. */
  find<T extends Element>(selector: string, kind: new () => T, within?: ParentNode): T;
}

interface Window {
  rushHour: App;
  /** The components that the server can name. Each takes props of its own. */
  rush_hour: Record<string, (props: never) => React.ReactNode>;
  dash_clientside: { rushHour: { start(): void } };
  dash_core_components: { Markdown: React.ComponentType<object> };
}

declare var ReactDOM: { flushSync(update: () => void): void };

type Timer = ReturnType<typeof setTimeout> | undefined;

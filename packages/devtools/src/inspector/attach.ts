import { h, render } from "preact";
import { App, type AppProps } from "./app.tsx";
import { FRAME_STYLES } from "./styles/frame.ts";
import { GRAPH_STYLES } from "./styles/graph.ts";
import { PANEL_STYLES } from "./styles/panels.ts";
import { THEME_STYLES } from "./styles/theme.ts";

export interface Attachment {
  show(props: AppProps): void;
  remove(): void;
}

/** Renders the app in a shadow root of its own, at the end of the element. */
export function attach(element: Element, props: AppProps): Attachment {
  const page = element.ownerDocument;
  const host = page.createElement("div");
  const root = host.attachShadow({ mode: "open" });
  // Unlike a style element, a constructed sheet needs no exception in the page's content security policy.
  const sheet = new (page.defaultView ?? window).CSSStyleSheet();
  sheet.replaceSync(THEME_STYLES + FRAME_STYLES + GRAPH_STYLES + PANEL_STYLES);
  root.adoptedStyleSheets = [sheet];
  element.append(host);
  render(h(App, props), root);

  let isRemoved = false;
  return {
    show(next) {
      if (!isRemoved) render(h(App, next), root);
    },
    remove() {
      isRemoved = true;
      render(null, root);
      host.remove();
    },
  };
}

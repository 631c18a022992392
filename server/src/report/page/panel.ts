// The page in VS Code, which shows what it is sent.
import type { FromPanel, ToPanel } from "../protocol";
import { element, fill, prose } from "./dom";
import type { Host } from "./host";
import { type NestView, nestView } from "./nest";

declare function acquireVsCodeApi(): { postMessage(message: FromPanel): void };

export function showPanel(): void {
  const editor = acquireVsCodeApi();
  const host: Host = {
    reveal: ({ line, column }) => editor.postMessage({ action: "reveal", place: { line, column } }),
    designs: {
      compare: () => editor.postMessage({ action: "compare" }),
      cancel: () => editor.postMessage({ action: "cancel" }),
    },
  };
  const main = element("main");
  let view: NestView | undefined;

  function show(message: ToPanel): void {
    if ("charts" in message) return view?.showCharts(message.charts);
    if ("designs" in message) {
      view?.showDesigns(message.designs);
      // Once the charts have their heights.
      if (message.reveal) setTimeout(() => document.getElementById("designs")?.scrollIntoView(), 100);
      return;
    }
    // The reader keeps their place while the page is empty between an edit and its figures.
    main.style.minHeight = `${scrollY + innerHeight - 40}px`;
    if ("notice" in message) {
      view = undefined;
      return fill(main, element("p", { class: "notice", role: "status" }, ...prose(message.notice)));
    }
    view = nestView(message.outline, host);
    view.showCharts({ status: "working" });
    view.showDesigns({ status: "absent" });
    fill(main, view.root);
  }

  document.body.append(main);
  addEventListener("message", ({ data }: MessageEvent<ToPanel>) => show(data));
  editor.postMessage({ action: "ready" });
}

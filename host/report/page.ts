/** A self-contained HTML page. It is built as a tree, so whatever is put in it stays text. */

import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #222; margin: 2rem auto; max-width: 72rem; padding: 0 1rem }
h1 { font-size: 1.5rem; overflow-wrap: anywhere } h2 { font-size: 1.2rem; margin-top: 2rem }
h3 { font-size: 1rem; margin: 0 } section { display: flex; flex-wrap: wrap; gap: 1.5rem }
figure { margin: 0; max-width: 34rem } table { border-collapse: collapse }
th, td { padding: 0.2rem 0.8rem; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top }
td { font-variant-numeric: tabular-nums } pre { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere }
`;

export const PLOT_WIDTH = 540;

/** What we need of a DOM node. */
export interface Part {
  append(...children: (Part | string)[]): void;
  toString(): string;
}

interface Tree extends Part {
  readonly body: Part;
  createElement(tag: string): Part;
}

export type Cell = string | number | Part | undefined;

export class Page {
  private readonly document: Tree;

  /** `kind` is our own word for the page. The heading may be anything. */
  constructor(kind: "sweep" | "run", heading: string) {
    const head = `<meta charset="utf-8"><title>Alewife ${kind}</title><style>${STYLE}</style>`;
    const html = `<!doctype html><html lang="en"><head>${head}</head><body></body></html>`;
    this.document = (parseHTML(html) as unknown as { document: Tree }).document;
    this.add("h1", heading);
  }

  element(tag: string, ...children: readonly (Part | string)[]): Part {
    const element = this.document.createElement(tag);
    element.append(...children);
    return element;
  }

  add(tag: string, ...children: readonly (Part | string)[]): void {
    this.document.body.append(this.element(tag, ...children));
  }

  plot(title: string, options: Plot.PlotOptions): Part {
    const document = this.document as never;
    const plot = Plot.plot({
      width: PLOT_WIDTH,
      height: 300,
      marginLeft: 64,
      style: { fontSize: "12px" },
      ...options,
      document,
    }) as unknown as Part;
    return this.element("div", this.element("h3", title), plot);
  }

  table(heads: readonly string[], rows: readonly (readonly Cell[])[]): void {
    const show = (cell: Cell): Part | string =>
      typeof cell === "number"
        ? cell.toLocaleString("en", { maximumFractionDigits: 2 })
        : (cell ?? "");
    const row = (tag: string, cells: readonly Cell[]): Part =>
      this.element("tr", ...cells.map((cell) => this.element(tag, show(cell))));
    this.add("table", row("th", heads), ...rows.map((cells) => row("td", cells)));
  }

  /** Text that is folded away until it is asked for. */
  details(summary: string, text: string): Part {
    return this.element("details", this.element("summary", summary), this.element("pre", text));
  }

  toString(): string {
    return `${this.document.toString()}\n`;
  }
}

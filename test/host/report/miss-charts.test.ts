import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { missesByPoint } from "../../../host/report/miss-charts.js";
import { Page } from "../../../host/report/page.js";

/** A digit of DejaVu Sans, which is among the widest, at the charts' size. */
const DIGIT_PIXELS = 7.7;

test.each(["64", "1024, 2048, 4096, 8192"])("the label %s of a bar has room", (name) => {
  const classes = { cold: 1, capacityOrConflict: 2, trueSharing: 3, falseSharing: 4 };
  const chart = missesByPoint(new Page("sweep", ""), [{ name, classes }]);
  const labels = (parseHTML(String(chart)) as any).document.querySelector(
    '[aria-label="y-axis tick label"]',
  );
  const shift = (element: any) =>
    Number(/translate\(([^,]+)/.exec(element.getAttribute("transform"))![1]);
  expect(labels.textContent).toBe(name);
  expect(shift(labels) + shift(labels.firstChild)).toBeGreaterThan(DIGIT_PIXELS * name.length);
});

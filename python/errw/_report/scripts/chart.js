// The shares of some terms or topics over time, as a chart that can be saved.
import { counted, element, shape } from "./dom.js";
import { csvButton, svgButton } from "./downloads.js";

// Okabe and Ito's colours, which readers with colour blindness can tell apart.
export const LINE_COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const CHART = { width: 380, left: 50, right: 366, top: 8, bottom: 160, legend: 194, line: 16 };

/** Each of `curves` has a `name`, and its `papers` in each of the `periods`. */
export function sharesChart(periods, curves) {
  const { width, left, right, top, bottom, legend, line } = CHART;
  const shares = curves.map((curve) => curve.papers.map((count, period) => count / periods.papers[period]));
  const ticks = ticksUpTo(Math.max(...shares.flat()));
  const span = periods.day.at(-1) - periods.day[0];
  const x = (period) => left + (right - left) * (span ? (periods.day[period] - periods.day[0]) / span : 0.5);
  const y = (share) => bottom - (bottom - top) * Math.min(1, share / ticks.at(-1));
  const points = (values) => values.map((share, period) => `${x(period).toFixed(1)},${y(share).toFixed(1)}`);

  const svg = shape("svg", {
    class: "chart",
    viewBox: `0 0 ${width} ${legend + line * (curves.length - 0.5)}`,
    role: "img",
    "aria-label": `The share of papers over time: ${curves.map((curve) => curve.name).join(", ")}`,
    "font-family": "Helvetica, Arial, sans-serif",
    "font-size": 11,
  });
  const upright = `translate(10 ${(top + bottom) / 2}) rotate(-90)`;
  svg.append(shape("text", { transform: upright, "text-anchor": "middle" }, "share of papers"));
  for (const tick of ticks) {
    svg.append(
      shape("path", { d: `M${left} ${y(tick)}H${right}`, stroke: tick ? "#e3e7eb" : "#1c2127" }),
      shape("text", { x: left - 5, y: y(tick) + 4, "text-anchor": "end" }, percentText(tick)),
    );
  }
  let freeFrom = 0;
  periods.name.forEach((name, period) => {
    const half = 3.2 * name.length;
    if (x(period) - half < freeFrom || x(period) + half > width) return;
    svg.append(
      shape("path", { d: `M${x(period)} ${bottom}v4`, stroke: "#1c2127" }),
      shape("text", { x: x(period), y: bottom + 16, "text-anchor": "middle" }, name),
    );
    freeFrom = x(period) + half + 16;
  });
  curves.forEach((curve, row) => {
    const color = LINE_COLORS[row];
    // Side by side, so that one curve's bars do not hide another's.
    const aside = 2 * row - (curves.length - 1);
    const first = curve.papers.findIndex((count) => count > 0);
    const bars = curve.papers.map((count, period) => {
      const [low, high] = wilson(count, periods.papers[period]);
      // Before the first use, they would only show how small the early periods are.
      return period >= first ? `M${x(period) + aside} ${y(low)}V${y(high)}` : "";
    });
    const dots = shares[row].map((share, period) => {
      const tip = `${periods.name[period]}: ${counted(curve.papers[period], "paper")}, ${percentText(share)}`;
      return shape("circle", { cx: x(period), cy: y(share), r: 2.2, fill: color }, shape("title", {}, tip));
    });
    svg.append(
      shape("path", { d: bars.join(""), stroke: color, "stroke-opacity": 0.35 }),
      shape("polyline", {
        points: points(shares[row]).join(" "),
        fill: "none",
        stroke: color,
        "stroke-width": 1.6,
      }),
      ...dots,
      shape("path", { d: `M${left} ${legend + line * row - 4}h16`, stroke: color, "stroke-width": 2.5 }),
      shape("text", { x: left + 22, y: legend + line * row }, curve.name),
    );
  });

  const rows = () => [
    ["name", "period", "papers", "share"],
    ...curves.flatMap((curve, row) =>
      periods.name.map((name, period) => [curve.name, name, curve.papers[period], shares[row][period]])
    ),
  ];
  const saving = [svgButton("shares", () => svg), csvButton("Save as CSV", "shares", rows)];
  return element("div", {}, svg, element("p", { class: "controls" }, "Bars: 95% intervals", saving));
}

const percentText = (share) => `${Number((100 * share).toPrecision(3))}%`;

/** Wilson's 95% interval for a share. */
function wilson(count, total) {
  const z = 1.96;
  const middle = (count + z * z / 2) / (total + z * z);
  const half = z * Math.sqrt(count * (total - count) / total + z * z / 4) / (total + z * z);
  return [middle - half, middle + half];
}

/** Round numbers from 0 to just above `highest`. */
function ticksUpTo(highest) {
  const top = Math.min(1, 1.2 * highest) || 1;
  const power = 10 ** Math.floor(Math.log10(top / 5));
  const step = power * [1, 2, 5, 10].find((factor) => 5 * factor * power >= top);
  return Array.from({ length: Math.ceil(top / step - 1e-9) + 1 }, (_, index) => index * step);
}

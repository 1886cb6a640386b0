// Drawing the map of terms. It is one SVG, so what is saved is what is seen.
import { shape } from "./dom.js";

const MAP_FONT = "Helvetica, Arial, sans-serif";
const MAP_MARGIN = 24, MOST_ZOOM = 30, LABEL_GAP = 3, REACH_OF_A_CLICK = 14;
// A label for each so many square pixels at most, which leaves the dots visible.
const AREA_FOR_A_LABEL = 5000, TRIED_FOR_A_LABEL = 6, IMPORTANT_TERMS = 100;

export class TermMap {
  /** `points` has the columns `name`, `x`, `y` (from 0 to 1), `papers` and `topic`, the most used term first. */
  constructor(svg, points, links) {
    Object.assign(this, { svg, points, links, zoom: 1, centre: [0.5, 0.5], labels: [] });
    this.rows = points.name.map((_, row) => row);
    // What is picked out: the `rows` that stay strong, and the one `term` among them whose links are drawn.
    this.focus = null;
    this.coloring = null;
    const weights = points.papers.map((papers) => (papers / points.papers[0]) ** 0.4);
    this.radii = weights.map((weight) => 1.5 + 7 * weight);
    this.fontSizes = weights.map((weight) => Math.round(11 + 4 * weight));
    this.ruler = document.createElement("canvas").getContext("2d");
    this.ruler.font = `100px ${MAP_FONT}`;
    this.widths = [];
    this.rowsByLabel = leadersFirst(this.rows, points.topic);
    svg.setAttribute("font-family", MAP_FONT);
  }

  /** The pixels that the whole width and height of the map take. */
  scale() {
    const { width, height } = this.svg.getBoundingClientRect();
    return [width, height].map((side) => (side - 2 * MAP_MARGIN) * this.zoom);
  }

  /** Move the map by so many pixels, and zoom by `factor` about a point, given in pixels from the middle. */
  move(shift, factor = 1, about = [0, 0]) {
    const before = this.scale();
    this.zoom = Math.min(MOST_ZOOM, Math.max(1, this.zoom * factor));
    const after = this.scale();
    this.centre = this.centre.map((value, axis) => {
      const moved = value + about[axis] / before[axis] - (about[axis] + shift[axis]) / after[axis];
      return Math.min(1, Math.max(0, moved));
    });
    this.draw();
  }

  /** Zoom about the term that is picked out, if it is in view, and otherwise about the middle. */
  zoomBy(factor) {
    const [width, height] = [this.svg.clientWidth, this.svg.clientHeight], term = this.focus?.term;
    const about = [this.x[term] - width / 2, this.y[term] - height / 2];
    const isInView = Math.abs(about[0]) < width / 2 && Math.abs(about[1]) < height / 2;
    this.move([0, 0], factor, isInView ? about : [0, 0]);
  }

  /** Go to the term in `row`, or without one show the whole map. */
  goTo(row) {
    if (row === undefined) [this.zoom, this.centre] = [1, [0.5, 0.5]];
    else if (this.zoom > 1) this.centre = [this.points.x[row], this.points.y[row]];
    this.draw();
  }

  /** The row of the label at a point of the picture, or of the nearest dot within `reach`. */
  rowAt(x, y, reach = REACH_OF_A_CLICK) {
    const label = this.labels.find((box) => overlap(box, { left: x, right: x, top: y, bottom: y }));
    if (label) return label.row;
    const distance = (row) => Math.hypot(this.x[row] - x, this.y[row] - y);
    const nearest = this.rows.reduce((best, row) => distance(row) < distance(best) ? row : best);
    return distance(nearest) <= reach ? nearest : undefined;
  }

  draw() {
    const { width, height } = this.svg.getBoundingClientRect();
    if (!width) return;
    const [across, down] = this.scale();
    // Rounded once here, since formatting thousands of numbers is much of the time to draw.
    const pixel = (place) => Math.round(10 * place) / 10;
    this.x = this.points.x.map((value) => pixel(width / 2 + (value - this.centre[0]) * across));
    this.y = this.points.y.map((value) => pixel(height / 2 + (value - this.centre[1]) * down));
    const isInView = this.rows.map((row) =>
      this.x[row] > 0 && this.x[row] < width && this.y[row] > 0 && this.y[row] < height
    );
    const key = this.coloring.key(height);
    this.labels = this.placeLabels(isInView, width, height, key.box);
    this.svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.svg.classList.toggle("zoomed", this.zoom > 1);
    const growth = Math.min(1.8, this.zoom ** 0.35) * Math.min(1, Math.sqrt(width / 700));
    this.svg.replaceChildren(
      shape("rect", { width, height, fill: "#fff" }),
      ...this.drawLinks(isInView),
      ...this.drawDots(isInView, growth),
      ...this.drawLabels(),
      ...key.shapes,
    );
  }

  isStrong(row) {
    return this.focus === null || this.focus.rows.has(row);
  }

  place(row) {
    return `${this.x[row]} ${this.y[row]}`;
  }

  drawLinks(isInView) {
    let faint = "", strong = "";
    this.links.a.forEach((a, link) => {
      const b = this.links.b[link], term = this.focus?.term;
      if (a === term || b === term) strong += `M${this.place(a)}L${this.place(b)}`;
      // From afar, all the links together would be a grey cloud.
      else if (this.zoom >= 3 && isInView[a] && isInView[b]) faint += `M${this.place(a)}L${this.place(b)}`;
    });
    return [shape("path", { d: faint, stroke: "#e9edf0" }), shape("path", { d: strong, stroke: "#7b8590" })];
  }

  /** All the dots of one colour and strength are one path, which is many times quicker than circles. */
  drawDots(isInView, growth) {
    const paths = [new Map(), new Map()];
    for (const row of this.rows.filter((row) => isInView[row])) {
      const own = paths[Number(this.isStrong(row))], color = this.coloring.colors[row];
      const r = Math.round(2 * this.radii[row] * growth) / 2;
      const dot = `M${this.place(row)}m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
      own.set(color, (own.get(color) ?? "") + dot);
    }
    return paths.flatMap((own, isStrong) =>
      Array.from(own, ([fill, d]) => shape("path", { d, fill, "fill-opacity": isStrong ? 0.85 : 0.3 }))
    );
  }

  /** The box of each label that has room, in order of importance. None overlaps another, or the `taken` box. */
  placeLabels(isInView, width, height, taken) {
    const first = this.focus === null ? [] : [this.focus.term ?? [], ...this.focus.rows].flat();
    const most = width * height / AREA_FOR_A_LABEL * Math.min(2, Math.sqrt(this.zoom));
    const boxes = [];
    const rows = [...new Set([...first, ...this.rowsByLabel])].filter((row) => isInView[row]);
    for (const row of rows.slice(0, TRIED_FOR_A_LABEL * most)) {
      this.widths[row] ??= this.ruler.measureText(this.points.name[row]).width * this.fontSizes[row] / 100;
      if (this.widths[row] > width - 2 * LABEL_GAP) continue;
      const wide = this.widths[row] / 2 + LABEL_GAP, high = 0.6 * this.fontSizes[row] + LABEL_GAP / 2;
      const x = Math.min(width - wide, Math.max(wide, this.x[row]));
      // A label stands just above its dot. An important one may also stand below it, or a line higher.
      const above = -high - this.radii[row] / 2;
      for (
        const shift of row < IMPORTANT_TERMS || first.includes(row)
          ? [above, -above, above - 2 * high]
          : [above]
      ) {
        const y = Math.min(height - high, Math.max(high, this.y[row] + shift));
        const box = { row, x, y, left: x - wide, right: x + wide, top: y - high, bottom: y + high };
        if (overlap(box, taken) || boxes.some((other) => overlap(box, other))) continue;
        boxes.push(box);
        break;
      }
      if (boxes.length >= most) break;
    }
    return boxes;
  }

  drawLabels() {
    const halo = { stroke: "#fff", "stroke-width": 3, "stroke-opacity": 0.8, "stroke-linejoin": "round" };
    const texts = this.labels.map(({ row, x, y }) =>
      shape("text", {
        x: x.toFixed(1),
        y: (y + 0.35 * this.fontSizes[row]).toFixed(1),
        "font-size": this.fontSizes[row],
        fill: row === this.focus?.term ? "#b3261e" : this.isStrong(row) ? "#1c2127" : "#6f7983",
      }, this.points.name[row])
    );
    return [
      shape("g", { class: "labels", "text-anchor": "middle", "paint-order": "stroke", ...halo }, texts),
    ];
  }
}

function overlap(one, other) {
  return one.left <= other.right && other.left <= one.right && one.top <= other.bottom &&
    other.top <= one.bottom;
}

/** `rows`, with the first of each topic moved to the front, so that every topic gets a label. */
function leadersFirst(rows, topics) {
  const isLeader = (row) => topics.indexOf(topics[row]) === row;
  return [...rows.filter(isLeader), ...rows.filter((row) => !isLeader(row))];
}

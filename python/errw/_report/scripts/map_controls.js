// The map's colours, and moving it with a mouse, fingers, keys or buttons.
import { byId, shape } from "./dom.js";
import { svgButton } from "./downloads.js";
import { TermMap } from "./map.js";

const ZOOM_STEP = 1.6, ARROW_STEP = 60, LONGEST_CLICK = 5;
const KEY_COLUMN = 330, KEY_LINE = 16;
const NO_BOX = { left: -1, right: -1, top: -1, bottom: -1 };

/** `open` is called with the row in `data.map` of the term that the reader chooses. */
export function setUpMap(data, open) {
  const svg = byId("map");
  const names = data.map.term.map((term) => data.terms.name[term]);
  const map = new TermMap(svg, { ...data.map, name: names }, data.links);
  const colorings = { topic: byTopic(data), year: byYear(data) };
  const recolor = () => {
    map.coloring = colorings[byId("map-color").value];
    map.draw();
  };
  map.coloring = colorings[byId("map-color").value];
  byId("map-color").addEventListener("change", recolor);
  byId("zoom-in").addEventListener("click", () => map.zoomBy(ZOOM_STEP));
  byId("zoom-out").addEventListener("click", () => map.zoomBy(1 / ZOOM_STEP));
  byId("zoom-reset").addEventListener("click", () => map.goTo());
  byId("zoom-reset").after(
    svgButton("map", () => byId("map-color").value === "topic" ? withKey(svg, data.topics) : svg),
  );
  followPointers(map, svg, open);
  followKeys(map, svg, open);
  // It also reports the first size, and so draws the map for the first time.
  new ResizeObserver(() => map.draw()).observe(svg.parentElement);
  return map;
}

/** A copy of the map with the topics named below it. On the page, the panel is its key. */
function withKey(svg, topics) {
  const copy = svg.cloneNode(true), { width, height } = svg.viewBox.baseVal;
  const columns = Math.max(1, Math.floor(width / KEY_COLUMN)), rows = Math.ceil(topics.name.length / columns);
  const below = KEY_LINE * (rows + 1);
  copy.setAttribute("viewBox", `0 0 ${width} ${height + below}`);
  copy.append(shape("rect", { y: height, width, height: below, fill: "#fff" }));
  topics.name.forEach((name, topic) => {
    const x = 12 + Math.floor(topic / rows) * width / columns, y = height + KEY_LINE * (1 + topic % rows);
    copy.append(
      shape("circle", { cx: x, cy: y, r: 5, fill: topics.color[topic] }),
      shape("text", { x: x + 10, y: y + 4, "font-size": 11 }, name),
    );
  });
  return copy;
}

function byTopic({ map, topics }) {
  return {
    colors: map.topic.map((topic) => topics.color[topic] ?? "#999"),
    key: () => ({ box: NO_BOX, shapes: [] }),
  };
}

function byYear({ map, years }) {
  const { colors, low, high } = years;
  const step = (year) => Math.floor(colors.length * (year - low) / (high - low || 1));
  const key = (height) => ({
    box: { left: 0, right: 190, top: height - 52, bottom: height },
    shapes: [
      shape("rect", { y: height - 52, width: 190, height: 52, fill: "#fff", "fill-opacity": 0.85 }),
      ...colors.map((fill, index) =>
        shape("rect", {
          x: 20 + 150 * index / colors.length,
          y: height - 32,
          width: 150 / colors.length,
          height: 10,
          fill,
        })
      ),
      ...[[95, 38, "mean year of its papers"], [25, 8, low.toFixed(1)], [165, 8, high.toFixed(1)]].map((
        [x, up, text],
      ) => shape("text", { x, y: height - up, "font-size": 11, "text-anchor": "middle" }, text)),
    ],
  });
  return {
    colors: map.year.map((year) => colors[Math.min(colors.length - 1, Math.max(0, step(year)))]),
    key,
  };
}

function followPointers(map, svg, open) {
  const pressed = new Map();
  let travelled = 0;
  const fromMiddle = (event) => {
    const box = svg.getBoundingClientRect();
    return [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
  };
  const rowUnder = (event) => {
    const box = svg.getBoundingClientRect();
    return map.rowAt(event.clientX - box.left, event.clientY - box.top);
  };
  svg.addEventListener("pointerdown", (event) => {
    if (!pressed.size) travelled = 0;
    pressed.set(event.pointerId, fromMiddle(event));
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    const before = pressed.get(event.pointerId), now = fromMiddle(event);
    if (!before) {
      const row = rowUnder(event);
      svg.parentElement.title = map.points.name[row] ?? "";
      svg.classList.toggle("over-a-term", row !== undefined);
      return;
    }
    const other = Array.from(pressed).find(([id]) => id !== event.pointerId)?.[1];
    const apart = (one, two) => Math.hypot(one[0] - two[0], one[1] - two[1]);
    pressed.set(event.pointerId, now);
    travelled += apart(now, before);
    if (other) map.move([0, 0], apart(now, other) / (apart(before, other) || 1), other);
    else map.move([now[0] - before[0], now[1] - before[1]]);
  });
  svg.addEventListener("pointerup", (event) => {
    const isClick = pressed.delete(event.pointerId) && !pressed.size && travelled < LONGEST_CLICK;
    if (isClick && rowUnder(event) !== undefined) open(rowUnder(event));
  });
  svg.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  svg.addEventListener("wheel", (event) => {
    // A reader who scrolls down past the whole map must not get stuck on it.
    if (map.zoom === 1 && event.deltaY >= 0) return;
    event.preventDefault();
    map.move([0, 0], ZOOM_STEP ** Math.max(-1, Math.min(1, -event.deltaY / 120)), fromMiddle(event));
  }, { passive: false });
}

function followKeys(map, svg, open) {
  const actions = {
    ArrowLeft: () => map.move([ARROW_STEP, 0]),
    ArrowRight: () => map.move([-ARROW_STEP, 0]),
    ArrowUp: () => map.move([0, ARROW_STEP]),
    ArrowDown: () => map.move([0, -ARROW_STEP]),
    "+": () => map.zoomBy(ZOOM_STEP),
    "=": () => map.zoomBy(ZOOM_STEP),
    "-": () => map.zoomBy(1 / ZOOM_STEP),
    Enter: () => open(map.rowAt(svg.clientWidth / 2, svg.clientHeight / 2, Infinity)),
  };
  svg.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(actions, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  });
}

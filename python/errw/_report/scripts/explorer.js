// The panel beside the map, which shows the list of topics, one topic or one term.
import { LINE_COLORS, sharesChart } from "./chart.js";
import { Corrections } from "./corrections.js";
import { button, byId, counted, element, link, numberText } from "./dom.js";
import { setUpMap } from "./map_controls.js";
import { showPartOf } from "./parts.js";
import { setUpSearch } from "./search.js";

export class Explorer {
  /** `_report/explorer.py` describes `data`. */
  constructor(data) {
    this.data = data;
    const { name, day, papers } = data.periods;
    this.periods = { name: this.drawn(name), day: this.drawn(day), papers: this.drawn(papers) };
    this.panel = byId("panel");
    // The terms that stay in the chart when another is opened.
    this.compared = new Set();
    this.corrections = new Corrections(
      data.thesaurus.label.map((label, row) => [label, data.thesaurus.replacement[row]]),
    );
    this.mapRows = new Map(data.map?.term.map((term, row) => [term, row]));
    this.map = data.map && setUpMap(data, (row) => this.openTerm(data.map.term[row]));
    setUpSearch(data.terms, (term) => this.openTerm(term));
    this.linkCells("Term", data.terms.name, (term) => this.openTerm(term));
    this.linkCells("Topic", data.topics?.name ?? [], (topic) => this.openTopic(topic));
    this.panel.replaceChildren(...this.topicList());
  }

  /** Let a click open what the page names: in a column of this `kind`, or in a sentence. */
  linkCells(kind, names, open) {
    const rows = new Map(names.map((name, row) => [name, row]));
    for (const cell of document.querySelectorAll(`:is(td, span)[data-name$="${kind}" i]`)) {
      const row = rows.get(cell.textContent);
      if (row !== undefined) cell.replaceChildren(link(names[row], () => open(row)));
    }
  }

  topicList() {
    const hint = "Search for any term, or click one anywhere.";
    const items = (this.data.topics?.name ?? []).map((_, topic) =>
      element(
        "li",
        {},
        this.topicLink(topic),
        element("small", {}, numberText(this.data.topics.papers[topic])),
      )
    );
    const list = items.length
      ? [element("h4", {}, "Topics, and their papers"), element("ul", { class: "counts" }, items)]
      : [];
    return [element("p", { class: "hint" }, hint), ...list];
  }

  openTopic(topic) {
    const { topics, map } = this.data;
    const own = Object.fromEntries(Object.entries(topics).map(([name, column]) => [name, column[topic]]));
    const rows = map.term.map((_, row) => row).filter((row) => map.topic[row] === topic);
    this.show({ rows: new Set(rows) }, topics.name[topic], [
      element("p", {}, own.about),
      sharesChart(this.periods, [{ name: topics.name[topic], papers: this.inPeriods(own) }]),
      ...this.termList("Its terms", own.terms),
      ...this.paperList("Its most cited papers", own.cited),
      ...this.paperList("Its most typical papers", own.typical),
      ...this.peopleList("Who writes most on it", own),
    ]);
  }

  openTerm(term) {
    const { terms, map, links } = this.data;
    const row = this.mapRows.get(term), topic = map?.topic[row] ?? null;
    const linked = links?.a.flatMap((a, place) =>
      a === row ? [links.b[place]] : links.b[place] === row ? [a] : []
    );
    const charted = [...new Set([...this.compared, term])].slice(-LINE_COLORS.length);
    const curves = charted.map((one) => ({
      name: terms.name[one],
      papers: this.inPeriods(detailsOf(terms, one)),
    }));
    const spellings = terms.spellings[term], own = detailsOf(terms, term);
    this.show(row === undefined ? null : { term: row, rows: new Set([row, ...linked]) }, terms.name[term], [
      element(
        "p",
        {},
        `${counted(terms.papers[term], "paper")}. `,
        topic === null ? null : ["Topic: ", this.topicLink(topic)],
      ),
      spellings.length ? element("p", { class: "hint" }, `Also spelt: ${spellings.join("; ")}`) : null,
      sharesChart(this.periods, curves),
      this.compareControls(term),
      this.corrections.form(terms.name[term], terms.name),
      ...this.paperList("Its first papers in this corpus", own.first),
      ...this.paperList("Its most cited papers", own.cited),
      ...this.peopleList("Who uses it most", own),
      ...this.termList("Its neighbours: most often in the same papers", own.neighbors),
      ...this.termList("Not yet in one paper with it, and likeliest to be", own.unmet),
    ]);
  }

  compareControls(term) {
    const isKept = this.compared.has(term);
    const change = (action) => () => {
      action();
      this.openTerm(term);
    };
    const keep = isKept
      ? "It stays in the chart. Open another term to compare."
      : button("Compare with other terms", change(() => this.compared.add(term)));
    const clear = this.compared.size ? button("Stop comparing", change(() => this.compared.clear())) : null;
    return element("p", { class: "controls" }, keep, clear);
  }

  /** Fill the panel and bring it into view, and pick out `focus` on the map. */
  show(focus, title, content) {
    const heading = element("h4", { tabindex: -1 }, title);
    const back = link("← All topics", () => {
      this.panel.replaceChildren(...this.topicList());
      this.panel.querySelector("[role=link]").focus({ preventScroll: true });
      this.pickOut(null);
    });
    this.panel.replaceChildren(...[this.map && back, heading, ...content].filter(Boolean));
    showPartOf(this.panel);
    this.pickOut(focus);
    this.panel.scrollTop = 0;
    const isBeside = this.panel.offsetLeft > this.panel.parentElement.offsetLeft;
    (isBeside ? this.panel.parentElement : this.panel).scrollIntoView({
      block: isBeside ? "nearest" : "start",
    });
    heading.focus({ preventScroll: true });
  }

  pickOut(focus) {
    if (!this.map) return;
    this.map.focus = focus;
    this.map.goTo(focus?.term);
  }

  /** The papers of a term or a topic in each period that is drawn. The data leave out the periods with none. */
  inPeriods(own) {
    const papers = this.data.periods.name.map(() => 0);
    own.periods.forEach((period, place) => papers[period] = own.counts[place]);
    return this.drawn(papers);
  }

  drawn(ofPeriods) {
    return ofPeriods.filter((_, period) => this.data.periods.is_drawn[period]);
  }

  topicLink(topic) {
    const dot = element("span", { class: "dot", style: `background: ${this.data.topics.color[topic]}` });
    const mark = this.data.topics.is_stable[topic] ? "" : "\u00a0*";
    return link([dot, this.data.topics.name[topic], mark], () => this.openTopic(topic));
  }

  termList(title, terms) {
    const linkTo = (term) => link(this.data.terms.name[term], () => this.openTerm(term));
    return titledList(title, "chips", terms.map(linkTo));
  }

  paperList(title, rows) {
    const { papers } = this.data;
    return titledList(
      title,
      "papers",
      rows.map((row) => {
        const doi = papers.doi[row], citations = papers.citations[row];
        const href = doi && `https://doi.org/${doi.split("/").map(encodeURIComponent).join("/")}`;
        const name = href
          ? element("a", { href, target: "_blank", rel: "noreferrer" }, papers.title[row])
          : papers.title[row];
        const about = [
          papers.authors[row],
          papers.date[row],
          citations === null ? null : counted(citations, "citation"),
        ];
        return [name, " ", element("small", {}, about.filter(Boolean).join(" · "))];
      }),
    );
  }

  peopleList(title, own) {
    return titledList(
      title,
      "counts",
      own.people.map((person, place) => [
        this.data.people.name[person],
        element("small", {}, counted(own.people_papers[place], "paper")),
      ]),
    );
  }
}

/** A term's lists of numbers. */
function detailsOf(terms, term) {
  const lists = terms.details[term].split("|").map((text) => text ? text.split(" ").map(Number) : []);
  const [periods, counts, first, cited, people, people_papers, neighbors, unmet] = lists;
  return { periods, counts, first, cited, people, people_papers, neighbors, unmet };
}

/** A heading and its list, or nothing if there are no `items`. */
function titledList(title, kind, items) {
  if (!items.length) return [];
  return [
    element("h5", {}, title),
    element("ul", { class: kind }, items.map((item) => element("li", {}, item))),
  ];
}

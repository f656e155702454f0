// The overview, and the page of one thing.

import { $, address, counted, el, fill, named, notice, number } from "./dom.js";
import { showWhy } from "./proof.js";
import { showScene } from "./stage.js";

const FIRST_VALUES = 6;
const GRAPH_EDGES = 24;
const VERDICTS = { consistent: "good", "no-conflict-found": "warn", inconsistent: "bad" };

export async function explorePage({ overview, ask, fields }) {
  if (!fields.get("thing")) {
    fill($("panel"), summary(overview)).scrollTop = 0;
    return showScene({ edges: overview.edges });
  }
  const thing = await ask("thing", { term: fields.get("thing") });
  fill($("panel"),
    el("h1", thing.label),
    el("code.iri", thing.term.replace(/^<(.*)>$/s, "$1")),
    thing.conflicts.length > 0 && notice("bad", "Some statements about it are set aside: see conflict ",
      thing.conflicts.map((n, at) => [at > 0 && ", ", el("a", { href: address("conflicts", { n }) }, String(n))]), "."),
    section(thing, "stated", "Stated"),
    section(thing, "inferred", "Inferred"),
  ).scrollTop = 0;
  scrollTo(0, 0);
  return showScene({ marked: [thing.term], focus: thing, regions: thing.regions, edges: edgesOf(thing) });
}

function summary(overview) {
  const figure = (value, noun) => value > 0 && el("div", el("b", number(value)), noun + (value === 1 ? "" : "s"));
  const list = (title, items) => items.length > 0 && [el("h2", title), el("div.chips", items)];
  return [
    el("h1", overview.files.join(", ")),
    el("div.chips", el(`span.verdict.${VERDICTS[overview.verdict]}`, overview.verdict),
      overview.calculi.map((name) => el("a.chip", { href: address("rules", { calculus: name }) }, name))),
    overview.doubts.map((doubt) => el("p.muted", `Because ${doubt}.`)),
    el("div.figures", figure(overview.statements, "statement"), figure(overview.rules, "rule"),
      figure(overview.shapes, "shape"), figure(overview.temporal, "time")),
    overview.conflicts > 0 && notice("bad", el("a", { href: "#conflicts" }, counted(overview.conflicts, "conflict")),
      ". Their statements are set aside, and all that you see follows from the rest."),
    list("Start from", overview.starts.map((thing) => el("span.chip", named(thing)))),
    list("Classes", overview.classes.map((each) =>
      el("span.chip", named(each), el("span.count", number(each.count))))),
    el("h2", "Ask"),
    el("ul.questions", overview.examples.map(({ title, query }) =>
      el("li", el("a", { href: address("query", { query }) }, title)))),
    overview.warnings.length > 0 && el("details.warnings",
      el("summary", counted(overview.warnings.length, "warning")),
      overview.warnings.map((warning) => notice("warn", warning))),
    el("p.muted", "SPARQL endpoint: ", el("code", new URL("sparql", location.href).href)),
  ];
}

function section(thing, kind, title) {
  const total = thing[kind].reduce((sum, group) => sum + group.count, 0);
  return el(`section.${kind}`,
    el("h2", title, el("span.count", number(total))),
    total ? thing[kind].map((group) => facts(thing, group, kind)) : el("p.muted", "Nothing."));
}

function factOf(thing, { predicate, incoming }, value) {
  const [subject, object] = incoming ? [value, thing] : [thing, value];
  return { subject, predicate, object };
}

function facts(thing, group, kind) {
  const { predicate, incoming, values, count } = group;
  const chip = (value) => el("span.chip", named(value), kind === "inferred" && el("button.why", {
    ariaLabel: `Why ${predicate.label} ${value.label}?`,
    onclick: () => showWhy(factOf(thing, group, value)),
  }, "why?"));
  const pattern = incoming ? `?thing ${predicate.short} ${thing.short}` : `${thing.short} ${predicate.short} ?thing`;
  const asQuery = count > values.length && el("a.more",
    { href: address("query", { query: `SELECT ?thing WHERE { ${pattern} }` }) }, `query all ${number(count)}`);
  const more = el("button.more", { onclick: () => fill(chips, values.map(chip), asQuery) },
    `${number(count - FIRST_VALUES)} more`);
  const isShort = count <= FIRST_VALUES + 1;
  const chips = el("div.chips", (isShort ? values : values.slice(0, FIRST_VALUES)).map(chip), !isShort && more);
  return el("div.group",
    el("h3", incoming && el("span.muted", "… "), el("code", { title: predicate.term }, predicate.short),
      incoming && el("span.muted", ` ${thing.label}`), count > 1 && el("span.count", number(count))),
    chips);
}

/** A few facts of each property, and of each only those that lead to another thing. */
function edgesOf(thing) {
  const edges = ["stated", "inferred"].flatMap((kind) => thing[kind].flatMap((group) =>
    group.values.filter((value) => value.term && value.term !== thing.term)
      .map((value, rank) => ({ ...factOf(thing, group, value), kind, rank }))));
  return edges.sort((a, b) => a.rank - b.rank).slice(0, GRAPH_EDGES);
}

// The overview, and the page of one thing.

import { $, address, api, counted, el, fill, named, notice, number } from "./dom.js";
import { showWhy } from "./proof.js";
import { showScene } from "./stage.js";

const FIRST_VALUES = 6;
const GRAPH_EDGES = 24;
const VERDICTS = { consistent: "good", "no-conflict-found": "warn", inconsistent: "bad" };
const KINDS = { stated: "Stated", inferred: "Inferred" };
let preferredKind = "inferred";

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
    sections(thing),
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
      figure(overview.shapes, "shape"), figure(overview.temporal.allen, "interval")),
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

function sections(thing) {
  const total = (kind) => thing[kind].reduce((sum, group) => sum + group.count, 0);
  const [tabs, body] = [el("div.tabs"), el("div")];
  const buttons = Object.entries(KINDS).map(([kind, title]) =>
    el(`button.${kind}`, { value: kind, onclick: () => show((preferredKind = kind)) },
      title, el("span.count", number(total(kind)))));
  const show = (kind) => {
    for (const button of buttons) button.ariaPressed = String(button.value === kind);
    fill(body, el(`section.${kind}`,
      total(kind) ? thing[kind].map((group) => facts(thing, group, kind)) : el("p.muted", "Nothing.")));
  };
  show(total(preferredKind) ? preferredKind : "stated");
  return [fill(tabs, buttons), body];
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
  const chips = el("div.chips");
  const show = (length) => fill(chips, values.slice(0, length).map(chip), length < count &&
    el("button.more", { onclick: ({ target }) => more(target, length) }, `${number(count - length)} more`));
  const more = async (button, start) => {
    button.disabled = true;
    try {
      const fields = { term: thing.term, kind, predicate: predicate.term, incoming, start };
      if (start === values.length) values.push(...(await api("values", fields)).values);
      show(values.length);
    } catch (error) {
      button.replaceWith(notice("bad", error.message));
    }
  };
  show(count <= FIRST_VALUES + 1 ? count : FIRST_VALUES);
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

// The rule generator: a calculus's table, and its rules in another reasoner's language.

import { $, address, counted, download, el, fill, notice } from "./dom.js";
import { showSheet } from "./stage.js";

const SHOWN_LINES = 2000;
const STYLES = {
  "": "Linear where that is complete, and else sowl.",
  sowl: "The published style: a rule for each composition and intersection.",
  linear: "Each chain rule extends a path by one given edge: fewer rules, and faster.",
};

export async function rulesPage({ overview, ask, fields }) {
  const { calculi, styles, targets } = overview.generator;
  const pick = (name, options, usual) => (options.includes(fields.get(name)) ? fields.get(name) : usual);
  const chosen = {
    calculus: pick("calculus", calculi, overview.calculi.findLast((name) => name !== "point") ?? "rcc8"),
    style: pick("style", styles, ""),
    target: pick("target", Object.keys(targets), "jena"),
  };
  const syntaxes = targets[chosen.target];
  chosen.syntax = pick("syntax", syntaxes, syntaxes[0] ?? "");

  const select = (name, title, options) => el("label.field", title, el("select", {
    id: name,
    onchange: ({ target }) => { location.hash = address("rules", { ...chosen, [name]: target.value }); },
  }, options.map((value) => el("option", { value, selected: value === chosen[name] }, value || "automatic"))));
  const flags = Object.entries(chosen).filter(([, value]) => value).map((pair) => `--${pair.join(" ")}`);
  const outcome = el("div", { id: "outcome" }, el("p.muted", "Writing the rules…"));
  const focused = $("panel").querySelector("select:focus")?.id;
  fill($("panel"), el("h1", "Rule generator"),
    el("p.muted", "A calculus's composition table, as rules for another reasoner."),
    select("calculus", "Calculus", calculi),
    select("style", "Style", ["", ...styles]), el("p.muted.help", STYLES[chosen.style]),
    select("target", "Target", Object.keys(targets)),
    syntaxes.length > 0 && select("syntax", "Syntax", syntaxes),
    outcome, el("h2", "On the command line"), el("pre.command", ["rulegen generate", ...flags].join(" \\\n  ")));
  $(focused)?.focus();

  const listing = el("div");
  showSheet(el("h2", `Composition table of ${chosen.calculus}`), table(await ask("table", chosen)), listing);
  try {
    const { text, file, warnings } = await ask("rules", chosen);
    const lines = text.trimEnd().split("\n");
    fill(outcome, warnings.map((warning) => notice("warn", warning)), el("div.row",
      el("button.primary", { onclick: () => download(file, text) }, `Download ${file}`),
      el("span.muted", counted(lines.length, "line"))));
    fill(listing, el("h2", file), el("pre", { id: "listing", tabIndex: 0 }, lines.slice(0, SHOWN_LINES).join("\n")),
      lines.length > SHOWN_LINES && el("p.muted", `The download has ${counted(lines.length - SHOWN_LINES, "more line")}.`));
  } catch (error) {
    fill(outcome, notice("bad", error.message));
  }
}

function table({ relations, table: rows }) {
  const cell = (names, first, second) => {
    const isAny = names.length === relations.length;
    const strength = isAny ? 0 : 0.06 + 0.24 / names.length;
    return el(isAny ? "td.muted" : "td", {
      title: `a ${first} b and b ${second} c give a {${names.join(", ")}} c`,
      style: { "--strength": `${100 * strength}%` },
    }, isAny ? "any" : names.join(" "));
  };
  return [
    el("p.muted", "From a ", el("i", "row"), " b and b ", el("i", "column"), " c follows a ", el("i", "cell"),
      " c. The darker a cell, the more it says."),
    el("div.scroll", el("table.composition",
      el("thead", el("tr", el("th", "∘"), relations.map((name) => el("th", name)))),
      el("tbody", rows.map((row, i) =>
        el("tr", el("th", relations[i]), row.map((names, j) => cell(names, relations[i], relations[j]))))))),
  ];
}

// Each conflict: the statements to fix, drawn, and the proof that they cannot all hold.

import { $, address, counted, el, fill, named, notice } from "./dom.js";
import { fileName, proofTree } from "./proof.js";
import { showScene } from "./stage.js";

let conflicts;

export async function conflictsPage({ overview, ask, fields }) {
  conflicts ??= (await ask("conflicts")).conflicts;
  if (!conflicts.length) {
    fill($("panel"), el("h1", "No conflicts"), overview.doubts.length
      ? notice("warn", `None was found, but there may be one: ${overview.doubts.join("; ")}.`)
      : notice("good", "The input is consistent."));
    return showScene({ edges: overview.edges });
  }
  const chosen = conflicts[Number(fields.get("n")) - 1] ?? conflicts[0];
  fill($("panel"), el("h1", counted(conflicts.length, "conflict")),
    el("p.muted", "The statements of each are set aside. All else that you see follows from the rest."),
    conflicts.map((conflict, at) => card(conflict, at + 1, conflict === chosen)));
  if (fields.has("n")) $("panel").querySelector(".chosen").scrollIntoView({ block: "nearest" });
  else $("panel").scrollTop = 0;
  const edges = chosen.statements.map((each, at) => ({ ...each, kind: "opposed", number: at + 1 }));
  return showScene({ edges, only: "graph" });
}

function card({ rule, minimal, statements, proof }, n, isChosen) {
  const about = [...new Set(statements.map(({ subject }) => subject.label))].slice(0, 3).join(", ");
  const head = el("a.head", { href: address("conflicts", { n }) }, el("span.count.bad", String(n)),
    el("span", el("b", about || "The rules alone"),
      el("span.muted", `${counted(statements.length, "statement")} · ${rule}`)));
  if (!isChosen) return el("article.conflict", head);
  const advice = minimal ? "Correct or remove any one of these:" : "These cannot all hold:";
  return el("article.conflict.chosen", head,
    statements.length > 0 && el("p", advice),
    el("ol.statements", statements.map(({ subject, predicate, object, file }) =>
      el("li", named(subject), " ", el("code", predicate.short), " ", named(object), " ",
        el("span.reason", { title: file }, fileName(file))))),
    el("details", el("summary.link", "Why they cannot all hold"), proofTree(proof)));
}

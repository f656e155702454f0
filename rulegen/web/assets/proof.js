// Proofs, as trees that open down to the given statements.

import { $, counted, el, fill, latestOnly, named, notice } from "./dom.js";

const OPEN_STEPS = 40;
const ask = latestOnly();

export const fileName = (path) => path.split(/[\\/]/).pop();

export async function showWhy({ subject, predicate, object }) {
  const dialog = $("proof");
  const body = el("div.body", el("p.muted", "Finding the proof…"));
  const close = el("button.quiet", { ariaLabel: "Close", onclick: () => dialog.close() }, "✕");
  const title = el("h2", "Why ", named(subject), " ", el("code", predicate.short), " ", named(object), "?");
  fill(dialog, el("div.head", title, close), body);
  dialog.onclick = ({ target }) => (target === dialog || target.closest("a")) && dialog.close();
  dialog.showModal();
  close.focus();
  try {
    const proof = await ask("why", {
      subject: subject.term, predicate: predicate.term, object: object.term ?? object.literal,
    });
    const size = `${counted(proof.steps.length, "step")} from ${counted(proof.statements.length, "given statement")}`;
    fill(body, el("p.muted", proof.holds ? size : proof.summary),
      proof.notes.map((note) => el("p", note)), proofTree(proof));
  } catch (error) {
    fill(body, notice("bad", error.message));
  }
}

/** Steps share premises and can be thousands deep, so a branch is built when it is opened. */
export function proofTree({ steps, root }) {
  let room = OPEN_STEPS;
  const shown = new Set();
  const branch = (id) => {
    const step = steps[id - 1];
    if (!step.premises.length) return el("li", line(step));
    const list = el("ul");
    const grow = () => list.children.length || fill(list, step.premises.map(branch));
    const isOpen = !shown.has(id) && room-- > 0;
    shown.add(id);
    if (isOpen) grow();
    return el("li", el("details", { open: isOpen, ontoggle: grow }, el("summary", line(step)), list));
  };
  return root && el("ul.tree", branch(root));
}

function line(step) {
  const isGiven = step.rule === "given";
  const place = step.file && fileName(step.file);
  const reason = isGiven ? `given${place ? ` in ${place}` : ""}` : `by ${step.rule}${place ? ` (${place})` : ""}`;
  let words = [step.text];
  for (const thing of step.things) {
    words = words.flatMap((word) => (typeof word === "string" ? linked(word, thing) : word));
  }
  return el(`div.step${isGiven ? ".given" : step.fact ? "" : ".contradiction"}`,
    el("span.fact", words),
    el("span.reason", reason, step.tests.length > 0 && `, as ${step.tests.join(" and ")}`),
    step.rule_text && el("code.rule", step.rule_text));
}

/** The text, with a link in place of the thing's short name where that starts or ends it. */
function linked(text, thing) {
  const { short } = thing;
  if (text.startsWith(`${short} `)) return [named(thing), text.slice(short.length)];
  return text.endsWith(` ${short}`) ? [text.slice(0, -short.length), named(thing)] : [text];
}

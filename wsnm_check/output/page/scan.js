// Replays a recorded scan. It decides nothing: ranges, cases and jumps all come with the data.
// Names reach the page only through `textContent`.
"use strict";

const byId = (id) => document.getElementById(id);
const { names, menCount, places, left, right, verdict, steps } = JSON.parse(byId("scan").text);

const wives = new Array(menCount).fill(null); // M at the end of step `shown`.
let shown = 0;

function stepNumber(number) {
  const [man, accessible, available, paperCase, added, removed, nextMan] = steps[number - 1];
  return { man, accessible, available, paperCase, added: added ? [added] : [], removed, nextMan };
}

function exchange(leaving, entering) {
  for (const [man] of leaving) wives[man] = null;
  for (const [man, woman] of entering) wives[man] = woman;
}

function goTo(number) {
  const target = Math.max(0, Math.min(steps.length, number));
  while (shown < target) {
    const { added, removed } = stepNumber(++shown);
    exchange(removed, added);
  }
  while (shown > target) {
    const { added, removed } = stepNumber(shown--);
    exchange(added, removed);
  }
  const matching = wives.flatMap((wife, man) => (wife === null ? [] : [[man, wife]]));
  const step = shown ? withNeighbours(stepNumber(shown), matching) : null;
  describe(step, matching);
  paint(step, matching);
  byId("slider").value = shown;
  // Not `disabled`: in some browsers a disabled button that has the focus swallows the keys.
  for (const id of ["first", "back"]) byId(id).setAttribute("aria-disabled", shown === 0);
  for (const id of ["next", "last"]) byId(id).setAttribute("aria-disabled", shown === steps.length);
}

// m_prev and m_next are the nearest men who were matched when the step began.
function withNeighbours(step, matching) {
  const men = [...matching, ...step.removed].map(([man]) => man).sort((a, b) => a - b);
  const mPrev = men.findLast((man) => man < step.man);
  return { ...step, mPrev, mNext: men.find((man) => man > step.man) };
}

// The words.

const isEmpty = ([first, last]) => first > last;
const pairsText = (pairs) => pairs.map(([m, w]) => `(${names[m]}, ${names[w]})`).join(",\n");

function matchingText(matching) {
  if (matching.length > 6) return `${matching.length} pairs`;
  return matching.length ? `{${pairsText(matching)}}` : "∅";
}

function setText([first, last]) {
  if (isEmpty([first, last])) return "∅";
  const members = names.slice(first, last + 1);
  return `{${(members.length > 4 ? [names[first], "…", names[last]] : members).join(", ")}}`;
}

function story({ man, paperCase, added, mPrev }) {
  if (paperCase === "1") {
    return wives[man] === null
      ? `Nobody on the list of ${names[man]} is available, so he is stable.`
      : `${names[man]} already has his favourite available woman, so he is stable.`;
  }
  const proposal = `${names[man]} proposes to ${names[added[0][1]]}, his favourite available woman.`;
  if (paperCase !== "2.1") return proposal;
  return `${proposal} She dumps ${names[mPrev]}, who must be scanned again.`;
}

function jump({ man, nextMan }) {
  if (nextMan === menCount) return "downward, past the last man";
  if (nextMan === man) return "none: he is scanned again";
  return `${nextMan < man ? "upward" : "downward"}, to ${names[nextMan]}`;
}

function describe(step, matching) {
  const ending = shown === steps.length ? ` The scan is over. Its output: ${verdict}.` : "";
  const facts = {
    counter: `Step ${shown} of ${steps.length}`,
    story: (step ? story(step) : "Everyone is single.") + ending,
    man: step && names[step.man],
    "m-prev": step && names[step.mPrev],
    "m-next": step && names[step.mNext],
    accessible: step && setText(step.accessible),
    available: step && setText(step.available),
    case: step && step.paperCase,
    added: step && pairsText(step.added),
    removed: step && pairsText(step.removed),
    jump: step && jump(step),
    unsettled: setText([step ? step.nextMan : 0, menCount - 1]),
    matching: matchingText(matching),
  };
  for (const [id, text] of Object.entries(facts)) byId(id).textContent = text || "none";
}

// The picture.

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function edges(style, pairs) {
  for (const [man, woman] of pairs) {
    add(byId("under"), "path", { class: style, d: `M${places[man]} L${places[woman]}` });
  }
}

function circle(style, person, r) {
  const [cx, cy] = places[person];
  return add(byId("over"), "circle", { class: style, cx, cy, r });
}

function role(person, letter, subscript) {
  const [x, anchor] = person < menCount ? [left - 8, "end"] : [right + 8, "start"];
  const place = { class: "role", x, y: places[person][1] + 4, "text-anchor": anchor };
  add(add(byId("over"), "text", place, letter), "tspan", { dy: 3 }, subscript);
}

// A curly brace at `x` over a range of people. It points right if `side` is 1, and left if -1.
function brace(label, range, x, side) {
  if (isEmpty(range)) return;
  const [top, bottom] = [places[range[0]][1] - 8, places[range[1]][1] + 8];
  const [middle, spine, tip] = [(top + bottom) / 2, x + 4 * side, x + 8 * side];
  const half = (end, bend) =>
    `M${x},${end} Q${spine},${end} ${spine},${end + bend} V${middle - bend}` +
    ` Q${spine},${middle} ${tip},${middle}`;
  add(byId("over"), "path", { class: `brace ${label}`, d: half(top, 4) + half(bottom, -4) });
  const place = { x: tip + 4 * side, y: middle + 4, "text-anchor": side > 0 ? "start" : "end" };
  add(byId("over"), "text", { class: `brace-label ${label}`, ...place }, label);
}

function paintRanges({ man, accessible, available }) {
  if (isEmpty(accessible)) return;
  const [wFirst, wLast] = accessible;
  role(wFirst, "w", wFirst === wLast ? "first, last" : "first");
  if (wFirst !== wLast) role(wLast, "w", "last");
  brace("accessible", accessible, right + 140, 1);
  brace("available", available, right + 64, 1);
  const points = [man, wFirst, wLast].map((person) => places[person]).join(" ");
  byId("under").prepend(add(byId("under"), "polygon", { class: "reach", points }));
}

function paint(step, matching) {
  byId("under").replaceChildren();
  byId("over").replaceChildren();
  for (const person of matching.flat()) circle("taken", person, 4);
  brace("S", [step ? step.nextMan : 0, menCount - 1], left - 58, -1);
  if (!step) return;
  edges("kept", matching.filter(([man]) => man !== step.man || !step.added.length));
  edges("removed", step.removed);
  edges("added", step.added);
  paintRanges(step);
  role(step.man, "m", "i");
  if (step.mPrev !== undefined) role(step.mPrev, "m", "prev");
  if (step.mNext !== undefined) role(step.mNext, "m", "next");
  circle("scanned", step.man, 7.5).scrollIntoView({ block: "nearest" });
}

// The controls.

const moves = {
  first: () => goTo(0),
  back: () => goTo(shown - 1),
  next: () => goTo(shown + 1),
  last: () => goTo(steps.length),
};
const keys = { Home: moves.first, ArrowLeft: moves.back, ArrowRight: moves.next, End: moves.last };

for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", move);
byId("slider").max = steps.length;
byId("slider").addEventListener("input", (event) => goTo(event.target.valueAsNumber));
document.addEventListener("keydown", (event) => {
  if (!(event.key in keys) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault(); // Or a slider with the focus would move a second time.
  keys[event.key]();
});
goTo(0);

// The report's "try it" form. report_form.py describes the data, and shapley.py the arithmetic.
// Users' text reaches the page through textContent only.
function tryIt(model, root) {
  "use strict";
  const MICROSECONDS_A_DAY = 864e8;
  const NEGLIGIBLE = 1e-9;
  const STEADY_SPAN = 1.5; // log-odds always in view, so that small edits do not rescale the bars

  const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
  const expit = (score) => 1 / (1 + Math.exp(-score));
  const dayOf = (value) => (value === null ? null : Math.floor(value / MICROSECONDS_A_DAY));
  const daysBetween = (start, end) => (start === null || end === null ? null : end - start);

  function element(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  // Each field gives its value (null for a blank), and that value in words.

  function choiceField(field, label) {
    const box = element(label, "select");
    [...field.options, "(blank)"].forEach((text) => element(box, "option", { textContent: text }));
    box.selectedIndex = field.start;
    const value = () => (box.selectedIndex < field.options.length ? box.selectedIndex : null);
    return { value, words: () => `“${field.options[value()]}”` };
  }

  function tagsField(field, label) {
    const boxes = [...field.options, "(blank)"].map((tag, at) => {
      const line = element(label, "label", { className: "tag" });
      const box = element(line, "input", { type: "checkbox", checked: Boolean(field.start[at]) });
      element(line, "span", { textContent: tag });
      return box;
    });
    const value = () => (boxes.at(-1).checked ? null : boxes.map((box) => box.checked));
    const words = () => {
      const held = field.options.filter((_, at) => boxes[at].checked);
      return held.length ? `“${held.join(", ")}”` : `without ${field.options.join(", ")}`;
    };
    return { value, words };
  }

  function typedField(field, label) {
    const step = field.editor === "date" ? 1 : "any";
    const box = element(label, "input", { type: field.editor, step, value: field.start });
    if (field.seen) element(label, "small", { textContent: `seen: ${field.seen}` });
    const value = () => {
      const number = box.valueAsNumber; // milliseconds for dates and times, in no time zone
      if (Number.isNaN(number)) return null;
      if (field.editor !== "number") return number * 1000;
      return field.scale ? Math.round(number * field.scale) : number;
    };
    const unit = field.scale ? ` ${field.unit}` : "";
    return { value, words: () => box.value.replace("T", " ") + unit };
  }

  function addField(field) {
    const tag = field.editor === "tags" ? "div" : "label";
    const label = element(root.querySelector(".fields"), tag, { className: "field" });
    element(label, "span", { textContent: field.title + (field.unit ? ` (${field.unit})` : "") });
    return ({ choice: choiceField, tags: tagsField }[field.editor] ?? typedField)(field, label);
  }

  // The model.

  function compare(test, value) {
    if (value === null || test.operator === "missing") return value === null && test.operator === "missing";
    const [low, high] = test.cuts;
    switch (test.operator) {
      case "<=": return value <= low;
      case ">": return value > low;
      case "between": return value > low && value <= high;
      case "outside": return value <= low || value > high;
      case "=": case "in": return test.cuts.includes(value);
      default: return !test.cuts.includes(value); // "!=", "not in" and "not missing"
    }
  }

  function holds(test, values) {
    const [value, end] = test.fields.map((field) => values[field]);
    if (test.reads === "days") return compare(test, daysBetween(dayOf(value), dayOf(end)));
    if (!test.table) return compare(test, value);
    if (value === null) return test.blank;
    switch (test.reads) {
      case "weekday": return test.table[(new Date(value / 1000).getUTCDay() + 6) % 7];
      case "month": return test.table[new Date(value / 1000).getUTCMonth()];
      case "tag": return test.table[Number(value[test.tag])];
      default: return test.table[value];
    }
  }

  function choose(n, k) {
    return k ? (choose(n - 1, k - 1) * n) / k : 1;
  }

  function addParts(parts, rule, tally, passed, values) {
    const own = tally.columns.map((tests) => tests !== null && tests.every((test) => passed[test]));
    const allRows = sum(tally.lines.map(([rows]) => rows));
    for (const [rows, bits, ...days] of tally.lines) {
      const theirs = own.map((_, column) => Math.floor(bits / 2 ** column) % 2 === 1);
      const spansHold = tally.spans.every((span) => {
        const test = model.tests[span.test];
        const ends = span.days.map((at, end) => (at === null ? dayOf(values[test.fields[end]]) : days[at]));
        return compare(test, daysBetween(...ends));
      });
      if (!spansHold || own.some((passes, column) => !passes && !theirs[column])) continue;
      const a = theirs.filter((passes) => !passes).length;
      const b = own.filter((passes) => !passes).length;
      const weight = (rule.weight * rows) / allRows / choose(a + b, a);
      rule.subjects.forEach((subject, column) => {
        parts[subject] += !theirs[column] ? weight / a : !own[column] ? -weight / b : 0;
      });
    }
  }

  function clause(subject, values) {
    const own = subject.fields.map((field) => values[field]);
    if (own.includes(null)) return `${subject.title} is blank`;
    const words = own.length > 1 ? daysBetween(...own.map(dayOf)) : fields[subject.fields[0]].words();
    return `${subject.title} is ${words}`;
  }

  function reasonsOf(card, passed, values) {
    if (card.typical === null) {
      const matching = card.rules.filter((rule) => rule.tests.every((test) => passed[test]));
      return matching.map((rule) => ({ text: rule.text, part: rule.weight }));
    }
    const parts = model.subjects.map(() => 0);
    for (const rule of card.rules) rule.tallies.forEach((it) => addParts(parts, rule, it, passed, values));
    return model.subjects
      .map((subject, at) => ({ text: clause(subject, values), part: parts[at] }))
      .filter((reason) => Math.abs(reason.part) > NEGLIGIBLE)
      .sort((one, other) => Math.abs(other.part) - Math.abs(one.part));
  }

  function atAGlance(reasons) {
    if (reasons.length <= model.mostReasons + 1) return reasons;
    const firsts = [reasons.find((it) => it.part > 0), reasons.find((it) => it.part < 0)];
    const kept = [...new Set([...firsts.filter(Boolean), ...reasons])].slice(0, model.mostReasons);
    const others = reasons.filter((reason) => !kept.includes(reason));
    const rest = { text: `all ${others.length} others`, part: sum(others.map((it) => it.part)) };
    return [...reasons.filter((reason) => kept.includes(reason)), rest];
  }

  // The picture.

  function percent(chance) {
    return chance < 0.01 ? "under 1%" : chance > 0.99 ? "over 99%" : `${Math.round(100 * chance)}%`;
  }

  function draw(card, reasons) {
    const stops = [card.typical ?? card.base];
    for (const reason of reasons) stops.push(stops.at(-1) + reason.part);
    const low = Math.min(...stops, stops[0] - STEADY_SPAN);
    const width = Math.max(...stops, stops[0] + STEADY_SPAN) - low;
    const chart = root.querySelector(".reasons");
    chart.replaceChildren();
    const line = (text, from, to, kind, mark) => {
      const row = element(chart, "div", { className: `reason ${kind}` });
      row.dataset.part = to - from;
      element(row, "span", { textContent: text });
      const bar = element(element(row, "div"), "div", { className: "bar" });
      bar.style.marginLeft = `${(100 * (Math.min(from, to) - low)) / width}%`;
      bar.style.width = `${(100 * Math.abs(to - from)) / width}%`;
      element(row, "span", { textContent: mark + percent(expit(to)) });
    };
    line(card.typical === null ? "Before any rule" : "A typical row", stops[0], stops[0], "stop", "");
    reasons.forEach(({ text, part }, at) => {
      line(text, stops[at], stops[at + 1], part < 0 ? "down" : "up", part < 0 ? "▼ to " : "▲ to ");
    });
    const last = model.positive === null ? "This row, before dividing by the sum" : "This row";
    line(last, stops.at(-1), stops.at(-1), "stop end", "");
  }

  function update() {
    const values = fields.map((field) => field.value());
    const passed = model.tests.map((test) => holds(test, values));
    const chances = model.cards.map((card) => {
      const weights = card.rules.map((it) => (it.tests.every((test) => passed[test]) ? it.weight : 0));
      return expit(sum([card.base, ...weights]));
    });
    const top = chances.indexOf(Math.max(...chances));
    const isBinary = model.positive !== null;
    const chance = isBinary ? chances[0] : chances[top] / sum(chances);
    const spokenOf = isBinary ? model.positive : top;
    const predicted = isBinary && chance < model.threshold ? 1 - spokenOf : spokenOf;
    const output = root.querySelector("output");
    output.textContent = `${(100 * chance).toFixed(1)}%`;
    output.dataset.chance = chance;
    root.querySelector(".chance-of").textContent = model.classes[spokenOf].chanceOf;
    root.querySelector(".verdict").textContent = `The model ${model.classes[predicted].predicts}.`;
    draw(model.cards[top], atAGlance(reasonsOf(model.cards[top], passed, values)));
  }

  const fields = model.fields.map(addField);
  root.addEventListener("input", update);
  update();
}

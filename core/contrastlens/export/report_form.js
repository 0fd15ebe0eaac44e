// The report's "try it" form. report_form.py describes the data, and shapley.py and
// yardsticks.py the arithmetic.
// Users' text reaches the page through textContent only.
globalThis.tryIt = (model, root) => {
  const MICROSECONDS_A_DAY = 864e8;
  const NEGLIGIBLE = 1e-9 * model.scale;
  const STEADY_SPAN = (model.amount ? 0.5 : 1.5) * model.scale; // always in view, so that small edits do not rescale the bars

  const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
  const expit = (score) => 1 / (1 + Math.exp(-score));
  const dayOf = (value) => (value === null ? null : Math.floor(value / MICROSECONDS_A_DAY));
  const daysBetween = (start, end) => (start === null || end === null ? null : end - start);

  const written = (pattern, text) => text.replace(/^([-+]?)(.*)/, (_, sign, rest) => sign + pattern.split("#").join(rest));

  function element(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  // Each field gives its value (null for a blank), and that value in words.

  function choiceField(field, label) {
    const box = element(label, "select");
    for (const text of [...field.options, "(blank)"]) element(box, "option", { textContent: text });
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
      const scale = field.editor === "number" ? field.scale : 1000;
      const read = scale ? Math.round(number * scale) : number;
      return Number.isNaN(read) || field.blanks.includes(read) ? null : read;
    };
    return { value, words: () => written(field.pattern, box.value.replace("T", " ")) };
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
    const own = tally.columns.map((tests) => tests?.every((test) => passed[test]));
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
      own.forEach((_, column) => {
        parts[column] += !theirs[column] ? weight / a : !own[column] ? -weight / b : 0;
      });
    }
  }

  function clause(subject, values) {
    const own = subject.fields.map((field) => values[field]);
    if (own.includes(null)) return `${subject.title} is blank`;
    const number = own.length > 1 ? daysBetween(...own.map(dayOf)) : own[0];
    const words = own.length > 1 ? number : fields[subject.fields[0]].words();
    return `${subject.title} is ${words}${standing(subject, number)}`;
  }

  function standing({ marks, standings }, number) {
    if (!marks.length) return "";
    const passed = [number <= marks[0], number <= marks[1], number >= marks[3], number >= marks[2]];
    const atEnds = marks.slice(4).map((end) => number === end);
    return standings[[...passed, ...atEnds].indexOf(true)] ?? "";
  }

  // Where the scores place a row, and the factors by which their parts add up to that.
  function locate(scores, top) {
    const starts = model.cards.map((card) => card.start);
    if (scores.length === 1) {
      const { low, high } = model.amount ?? { low: -Infinity, high: Infinity };
      const place = Math.min(Math.max(scores[0], low), high);
      return { place, slopes: [place === scores[0] ? 1 : (place - starts[0]) / (scores[0] - starts[0])] };
    }
    const secant = (rise, run, tangent) => (Math.abs(run) < NEGLIGIBLE ? tangent : rise / run);
    const [now, then] = [scores, starts].map((all) => sum(all.filter((_, at) => at !== top).map(expit)));
    const ofSum = secant(Math.log(now / then), now - then, 1 / then);
    const slopes = scores.map((score, at) => {
      const [chance, share, moved] = [expit(score), expit(starts[at]), score - starts[at]];
      if (at === top) return secant(Math.log(chance / share), moved, 1 - share);
      return -ofSum * secant(chance - share, moved, share * (1 - share));
    });
    return { place: Math.log(expit(scores[top]) / now), slopes };
  }

  function byRule(card, passed, rest) {
    const matching = card.rules.filter((rule) => rule.tests.every((test) => passed[test]));
    const closing = Math.abs(rest) > NEGLIGIBLE ? [{ text: card.closing, part: rest }] : [];
    return [...matching.map((rule) => ({ text: rule.text, part: rule.weight })), ...closing];
  }

  function byColumn(slopes, passed, values) {
    const parts = model.subjects.map(() => 0);
    model.cards.forEach((card, at) => {
      for (const rule of card.rules) {
        const own = [...rule.gains];
        for (const tally of rule.tallies) addParts(own, rule, tally, passed, values);
        for (const [column, subject] of rule.subjects.entries()) parts[subject] += slopes[at] * own[column];
      }
    });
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

  const shown = model.amount ? amountText : chanceText;

  // As Unit.format writes it.
  function amountText(value, plus = "") {
    const { is_duration, is_share, isCurrency, pattern } = model.amount;
    const [sign, size] = [value < 0 ? "-" : plus, Math.abs(value)];
    const number = (it) => it.toLocaleString("en", it < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });
    if (is_share) return `${sign}${number(100 * size)}%`;
    if (!is_duration) {
      const hasCents = isCurrency && size >= 1 && number(size).includes(".");
      return written(pattern, sign + (hasCents ? size.toFixed(2) : number(size)));
    }
    for (const [name, long, part, short] of [["day", 86400, "h", 3600], ["h", 3600, "min", 60], ["min", 60, "s", 1]]) {
      const parts = Math.round(size / short);
      const [whole, rest] = [Math.floor((parts * short) / long), parts % (long / short)];
      const plural = name === "day" && whole > 1 ? "s" : "";
      if (whole) return `${sign}${number(whole)} ${name}${plural}${rest ? ` ${rest} ${part}` : ""}`;
    }
    return `${sign}${number(size)} s`;
  }

  function chanceText(place) {
    const doubt = expit(-Math.abs(place));
    if (doubt < 1e-8) return place < 0 ? "under 0.000001%" : "over 99.999999%";
    const decimals = Math.max(-Math.floor(Math.log10(100 * doubt)), (doubt < 0.1) + (doubt < 0.01));
    return `${Number((100 * expit(place)).toFixed(decimals))}%`;
  }

  function draw(place, reasons) {
    const stops = [place - sum(reasons.map((reason) => reason.part))];
    for (const reason of reasons) stops.push(stops.at(-1) + reason.part);
    const low = Math.min(...stops, stops[0] - STEADY_SPAN);
    const width = Math.max(...stops, stops[0] + STEADY_SPAN) - low;
    const chart = root.querySelector(".reasons");
    chart.replaceChildren();
    const line = (text, from, to, kind, label = shown(to)) => {
      const row = element(chart, "div", { className: `reason ${kind}` });
      row.dataset.part = to - from;
      element(row, "span", { textContent: text });
      const bar = element(element(row, "div"), "div", { className: "bar" });
      bar.style.marginLeft = `${(100 * (Math.min(from, to) - low)) / width}%`;
      bar.style.width = `${(100 * Math.abs(to - from)) / width}%`;
      element(row, "span", { textContent: label });
    };
    line(model.byRule ? "Before any rule" : "All rows", stops[0], stops[0], "stop");
    reasons.forEach(({ text, part }, at) => {
      const move = model.amount ? amountText(Number(part.toFixed(model.amount.decimals)), "+") : `to ${shown(stops[at + 1])}`;
      line(text, stops[at], stops[at + 1], part < 0 ? "down" : "up", `${part < 0 ? "▼" : "▲"} ${move}`);
    });
    line("This row", place, place, "stop end");
  }

  function update() {
    const values = fields.map((field) => field.value());
    const passed = model.tests.map((test) => holds(test, values));
    const scores = model.cards.map((card) => {
      const weights = card.rules.map((it) => (it.tests.every((test) => passed[test]) ? it.weight : 0));
      return sum([card.base, ...weights]);
    });
    const top = scores.indexOf(Math.max(...scores));
    const [card, { place, slopes }] = [model.cards[top], locate(scores, top)];
    const predicted = expit(place) < model.threshold ? 1 - model.positive : (model.positive ?? top);
    const output = root.querySelector("output");
    output.textContent = shown(place);
    output.dataset.value = model.amount ? place : expit(place);
    root.querySelector(".chance-of").textContent = card.title;
    const verdict = model.amount ? "" : `The model ${model.verdicts[predicted]}. `;
    const isWithin = model.within.every((test) => passed[test]);
    root.querySelector(".verdict").textContent = verdict + (isWithin ? "" : model.outside);
    if (model.byRule) draw(place, byRule(card, passed, place - scores[top]));
    else draw(place, atAGlance(byColumn(slopes, passed, values)));
  }

  const fields = model.fields.map(addField);
  root.addEventListener("input", update);
  update();
};

// The sortable table of members.
"use strict";

const PRINTED_ROWS = 30; // as in page.css
const collator = new Intl.Collator(undefined, { numeric: true });

// The twin of `usage` in numbers.py.
function utilisationWords(value) {
  if (value === null) return "not checked";
  return value > 99 ? "over 99" : Math.max(0, Math.ceil(value * 100 - 1e-7) / 100).toFixed(2);
}

class MemberTable {
  constructor() {
    this.order = null;
    follow(["filter", "print-all"], () => this.columns && this.draw());
  }

  show(result) {
    const { names, sections, lengths, stressPerForce } = DATA.memberLists[result.members];
    const { force, state, caption, more = [] } = result.table;
    const units = DATA.units;
    const text = (title, values) => ({ title, values, words: (value) => value });
    const number = (title, values, scale = largest(values)) => ({ title, values, numeric: true, words: (value) => figure(value, scale) });
    this.columns = [
      text("Member", names), text("Section", sections), number(`Length [${units.length}]`, lengths),
      number(`N [${units.force}]`, force), number(`N/A [${units.stress}]`, force.map((value, i) => value * stressPerForce[i])),
      { title: "State at the end", values: state, ranked: true, words: (value) => DATA.states[value] },
      ...more.map(([title, values]) => number(title, values)),
    ];
    if (result.code) {
      const { utilisation, rules, rule } = result.code;
      const bad = utilisation.map((value) => value > 1);
      this.columns.push(
        number(`N at load factor 1 [${units.force}]`, result.code.force),
        { title: "Usage", values: utilisation, numeric: true, bad, words: utilisationWords },
        { ...text("Rule", rule.map((index) => rules[index])), bad },
      );
    }
    byId("code-columns").hidden = !result.code;
    this.critical = result.critical;
    if (!this.columns[this.order?.column]) this.order = result.code ? { column: 7, sign: -1 } : { column: 4, sign: 1 };
    byId("members-caption").textContent = caption;
    byId("member-section").hidden = !names.length;
    byId("members").tHead.rows[0].replaceChildren(...this.columns.map((column, i) => this.heading(column, i)));
    this.draw();
  }

  heading({ title, numeric, ranked }, column) {
    const [cell, button] = [element("th", "", numeric && "number"), element("button", title)];
    button.addEventListener("click", () => {
      this.order = { column, sign: this.order.column === column ? -this.order.sign : numeric || ranked ? -1 : 1 };
      this.draw();
    });
    cell.append(button);
    return cell;
  }

  sortedRows() {
    const { values } = this.columns[this.order.column];
    const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
    return [...values.keys()]
      .sort((i, j) => (values[i] === null) - (values[j] === null) || this.order.sign * compare(values[i], values[j]));
  }

  draw() {
    const [table, rows, body] = [byId("members"), this.sortedRows(), document.createElement("tbody")];
    for (const i of rows) {
      const row = body.appendChild(element("tr", "", i === this.critical && "marked"));
      for (const { values, words, numeric, bad } of this.columns) {
        const text = words(values[i]);
        const kind = numeric ? "number" : text.length <= 16 && "word"; // as in parts.html
        row.append(element("td", text, [kind, bad?.[i] && "bad"].filter(Boolean).join(" ")));
      }
    }
    table.tBodies[0].replaceWith(body);
    filterRows(table, byId("filter"), 2);
    [...table.tHead.rows[0].cells].forEach((cell, i) => {
      cell.ariaSort = i !== this.order.column ? null : this.order.sign > 0 ? "ascending" : "descending";
    });
    const cut = table.classList.toggle("excerpt", !byId("print-all").checked) && rows.length > PRINTED_ROWS;
    const critical = rows.indexOf(this.critical) >= PRINTED_ROWS ? ", and the critical one" : "";
    byId("excerpt-note").textContent = cut ? `The first ${PRINTED_ROWS} of ${rows.length} members in this order${critical}.` : "";
  }
}

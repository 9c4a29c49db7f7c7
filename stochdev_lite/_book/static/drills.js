// Marks a drill's answer. The notebook has worked every variant: this only compares numbers.
(() => {
  const KEY = "stochdev-lite-drill:";
  const NUMBER = /^([-+]?)\$?([-+]?)((?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)(%?)$/;

  // What a typed answer may mean, in the drill's unit. 0.125 serves for 12.5%, and the reverse.
  function readings(text, unit) {
    const found = NUMBER.exec(text.replace(/\s/g, "").replace(/[−–]/g, "-"));
    if (!found) return [];
    const value = Number(found[3].replaceAll(",", "")) * (found[1] + found[2] === "-" ? -1 : 1);
    if (unit === "%") return found[4] ? [value] : [value, 100 * value];
    return [found[4] ? value / 100 : value];
  }

  function mark(text, variant, { places, unit }) {
    const values = readings(text, unit);
    const near = (target, steps) => values.some((x) => Math.abs(x - target) <= steps * 10 ** -places);
    if (!values.length) return ["unread", "Type one number, such as 1,234.5 or 12.5%."];
    if (near(variant.answer, 0.5)) return ["right", "✓ Right."];
    const mistake = Object.keys(variant.mistakes).find((words) => near(variant.mistakes[words], 1));
    if (mistake) return ["wrong", `✗ Not right. ${mistake}`];
    if (near(variant.answer, 2) || values.some((x) => Math.abs(x / variant.answer - 1) < 0.005))
      return ["wrong", "✗ Not quite. Keep more digits in your steps, and round only at the end."];
    return ["wrong", "✗ Not right. Try again, or open the worked solution."];
  }

  function start(box, number) {
    const drill = JSON.parse(box.dataset.drill);
    const name = box.dataset.name;
    const [question, asked, solution] = box.children;
    const form = document.createElement("form");
    form.innerHTML = `<label>Your answer <input type="text" autocomplete="off" size="12"></label>
      <button>Check</button> <button type="button">New numbers</button>
      <p class="drill-verdict" role="status"></p><p class="drill-done"></p>`;
    asked.after(form);
    asked.id = `drill-asked-${number}`;
    const [input, , dealButton] = form.elements;
    const [verdict, done] = form.querySelectorAll("p");
    box.setAttribute("role", "group");
    box.setAttribute("aria-label", `Drill ${name}`);
    input.setAttribute("aria-describedby", asked.id);
    question.setAttribute("aria-live", "polite");
    // A phone's number pad has no minus sign.
    if (drill.variants.every((variant) => variant.answer > 0)) input.inputMode = "decimal";
    solution.open = false;

    const showDone = () => (done.textContent = "✓ You have had this drill right.");
    // Some browsers refuse storage to a page that is opened as a file.
    try {
      if (localStorage.getItem(KEY + name)) showDone();
    } catch {}

    let [variant, ...unseen] = drill.variants;
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      [box.dataset.verdict, verdict.textContent] = mark(input.value, variant, drill);
      if (box.dataset.verdict !== "right") return;
      showDone();
      try {
        localStorage.setItem(KEY + name, "right");
      } catch {}
    });
    dealButton.addEventListener("click", () => {
      if (!unseen.length) unseen = drill.variants.filter((other) => other !== variant);
      [variant] = unseen.splice(Math.floor(Math.random() * unseen.length), 1);
      question.innerHTML = variant.question;
      solution.lastElementChild.innerHTML = variant.solution;
      solution.open = false;
      input.value = verdict.textContent = box.dataset.verdict = "";
      input.focus();
    });
    addEventListener("beforeprint", () => (solution.open = true));
  }

  document.addEventListener("DOMContentLoaded", () => document.querySelectorAll(".drill").forEach(start));
})();

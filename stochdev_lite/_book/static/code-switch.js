// One switch opens all of a lesson's folded code. The browser remembers it.
document.addEventListener("DOMContentLoaded", () => {
  const folds = document.querySelectorAll("article details.hide:not(.below-input)");
  const title = document.querySelector("article h1");
  if (!folds.length || !title) return;
  const label = document.createElement("label");
  label.className = "code-switch";
  label.innerHTML = '<input type="checkbox" role="switch"> Show all the code';
  const box = label.firstChild;
  const apply = () => folds.forEach((fold) => (fold.open = box.checked));
  // Some browsers refuse storage to a page that is opened as a file.
  try {
    box.checked = localStorage.getItem("stochdev-lite-code") === "shown";
  } catch {}
  apply();
  box.addEventListener("change", () => {
    apply();
    try {
      localStorage.setItem("stochdev-lite-code", box.checked ? "shown" : "folded");
    } catch {}
  });
  title.after(label);
});

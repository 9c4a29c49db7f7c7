// By file://, a page can neither download a file nor fetch one. The build writes both as scripts.
function loadScript(address) {
  return new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement("script"), { src: address, onload, onerror })),
  );
}

function saveNotebook(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a.btn-download-source-button[href$='.ipynb']");
  if (!link) return;
  event.preventDefault();
  loadScript(`${link.href}.js`);
});

// The search fetches each page that it finds, for an excerpt.
if (location.protocol === "file:" && location.pathname.endsWith("/search.html")) {
  const loaded = loadScript("_static/page-texts.js");
  window.fetch = async (address) => {
    await loaded;
    return new Response(`<div role="main">${pageTexts[address.replace(/^\.\//, "")] ?? ""}</div>`);
  };
}

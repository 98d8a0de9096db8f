// Starts the page's islands. Leptos would write this inline, which the content security policy forbids.
import init, * as islands from "/assets/iswc.js";

function start() {
  islands.hydrate();
  for (const element of document.querySelectorAll("leptos-island")) {
    islands[element.dataset.component](element);
  }
  document.documentElement.dataset.islands = "ready";
}

// Leaving the page cuts the download short. The page works without it anyway.
init({ module_or_path: "/assets/iswc_bg.wasm" }).then(start, console.warn);

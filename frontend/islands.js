// Starts the page's islands. Leptos would write this inline, which the content security policy forbids.
import init, * as islands from "/assets/iswc.js";

await init({ module_or_path: "/assets/iswc_bg.wasm" });
islands.hydrate();
for (const element of document.querySelectorAll("leptos-island")) {
  islands[element.dataset.component](element);
}
document.documentElement.dataset.islands = "ready";

// Follows a link to a section. The lessons spell its anchor as the site does, "#what-is-it", and
// JupyterLab would look for "#What-is-it?", and before the cells are drawn.

/** Return the letters and digits outside formulas, on which both spellings of an anchor agree. */
function lettersOf(anchor) {
  const withoutFormulas = anchor.replace(/\$.*?\$/g, "");
  return withoutFormulas.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** Scroll a notebook to the heading that `fragment`, such as "#errata", stands for. */
async function revealSection(tab, fragment) {
  const wanted = lettersOf(decodeURIComponent(fragment));
  await tab.context.ready;
  scrollUntilTouched(tab, () => {
    const headings = [...tab.node.querySelectorAll("[data-jupyter-id]")];
    headings.find((heading) => lettersOf(heading.dataset.jupyterId) === wanted)?.scrollIntoView();
  });
}

// A link to another lesson.
appLoaded.then((app) => {
  app.commands.commandExecuted.connect(async (_registry, { id, args, result }) => {
    if (id === "rendermime:handle-local-link" && args.id && args.path.endsWith(".ipynb")) {
      await result;
      const tabs = [...app.shell.widgets("main")];
      revealSection(tabs.find((tab) => tab.context?.path === args.path), args.id);
    }
  });
});

// A link within a lesson.
onEachFile((tab) => {
  tab.node.addEventListener("click", (event) => {
    const link = event.target.closest(".jp-Notebook a[href^='#']");
    if (link) {
      event.preventDefault();
      revealSection(tab, link.hash);
    }
  });
});

// When a save ends, JupyterLab counts the file as saved, even if it was changed meanwhile. This
// marks such a file as unsaved again, so that the next autosave takes the change.

onEachFile(({ context }) => {
  let changedSinceStart = false;
  context.model.contentChanged.connect(() => {
    changedSinceStart = true;
  });
  context.saveState.connect((_context, state) => {
    if (state === "started") {
      changedSinceStart = false;
    } else if (state === "completed" && changedSinceStart) {
      context.model.dirty = true;
    }
  });
});

// Scrolls to a cell's error. Run All jumps to the end of the notebook, and stays there even if a
// cell far above has stopped the run.

/** Bring the end of a cell's output into view, since that is where a traceback has its message. */
function revealOutput(tab, cell) {
  cell.outputHidden = false;
  const { bottom } = cell.outputArea.node.getBoundingClientRect();
  const view = tab.content.node.getBoundingClientRect();
  if (bottom < view.top || bottom > view.bottom) {
    cell.outputArea.node.scrollIntoView({ block: "end" });
  }
}

onEachFile((tab) => {
  tab.sessionContext?.iopubMessage.connect((_session, message) => {
    if (message.header.msg_type !== "error") {
      return;
    }
    const request = message.parent_header.msg_id;
    const cell = tab.content.widgets.find(
      (candidate) => candidate.outputArea?.future?.msg.header.msg_id === request,
    );
    if (cell) {
      scrollUntilTouched(tab, () => revealOutput(tab, cell));
    }
  });
});
